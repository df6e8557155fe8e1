package emitted_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/engine/emitted"
	"github.com/pregel-go/pregel/internal/engine/exchange"
	"github.com/pregel-go/pregel/internal/testing/testrun"
	"github.com/pregel-go/pregel/vertex"
)

const supersteps, rowsEach = 3, 2

// emitAll emits some rows for each vertex of a rank, from another worker in each superstep.
func emitAll(r *testrun.Run) *emitted.Rows {
	rows := emitted.New(r.Run, mem.TypeFor[string](), 0)
	for r.Superstep = range supersteps {
		for lo, hi := range r.Ranges(r.Owned) {
			for i := rowsEach * lo; i < rowsEach*hi; i++ {
				row := fmt.Sprint(r.Public.Name(vertex.ID(i/rowsEach)), r.Superstep, i%rowsEach)
				rows.Add(testrun.Workers-1-r.Superstep, uint32(i/rowsEach), mem.One(&row))
			}
		}
	}
	return rows
}

func TestRowsAreListedByNameWhereverTheyAreSent(t *testing.T) {
	for seed := range 4 {
		g := testrun.Graph(t, seed)
		var want []string
		for v := range g.All() {
			for i := range supersteps * rowsEach {
				want = append(want, fmt.Sprint(g.Name(v), i/rowsEach, i%rowsEach))
			}
		}
		for _, to := range []int{0, exchange.Others} {
			testrun.OnRanks(t, g, 3, func(r *testrun.Run) {
				rows := emitAll(r)
				defer rows.Close()
				rows.Send(r.Cluster, to)
				rows.Freeze()
				var got []string
				rows.Each(func(row mem.Slice) bool {
					got = append(got, mem.Typed[string](row)[0])
					return true
				})
				if receives := to == exchange.Others || r.Cluster.Leads(); receives && !slices.Equal(got, want) ||
					!receives && got != nil {
					t.Errorf("sent to %d, rank %d has %d rows of %d", to, r.Cluster.Rank, len(got), len(want))
				}
			})
		}
	}
}
