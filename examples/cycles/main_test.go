package main

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/cli"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/graph/format"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/vertex/vertextest"
)

const header = "txn_id,sender,receiver,time\n"

func TestOnlyMoneyThatGoesForwardInTimeReturns(t *testing.T) {
	file := testkit.File(t, "transfers.csv", header+`t1,al,bo,2024-03-01
t2,bo,cy,2024-03-02
t3,cy,al,2024-03-03
t4,cy,al,2024-03-02
t5,bo,cy,2024-03-05
`)
	var out strings.Builder
	cmd := cli.Program("cycles", new(cycles)).Cobra()
	cmd.SetArgs([]string{file})
	cmd.SetOut(&out)
	cmd.SetErr(io.Discard)
	testkit.Check(t, cmd.ExecuteContext(t.Context()))
	got := strings.ReplaceAll(out.String(), `"`, "")
	if !strings.HasPrefix(got, "[al bo cy]\t[t1 t2 t3]\t2024-03-03") || strings.Count(got, "\n") != 1 {
		t.Errorf("the output is %q", got)
	}
}

type transfer struct{ from, to, day int }

// closings returns the ids of each cycle that goes on from a chain of transfers, which are given by their indexes.
func closings(all []transfer, chain ...int) (found []string) {
	last := all[chain[len(chain)-1]]
	if last.to == all[chain[0]].from {
		return []string{fmt.Sprint(chain)}
	}
	if len(chain) == 4 || slices.ContainsFunc(chain, func(i int) bool { return all[i].from == last.to }) {
		return nil
	}
	for i, next := range all {
		if next.from == last.to && next.day > last.day {
			found = append(found, closings(all, append(chain, i)...)...)
		}
	}
	return found
}

func TestEveryCycleIsFoundOnce(t *testing.T) {
	r := testkit.Rand(1)
	all, text := make([]transfer, 400), header
	for i := range all {
		all[i] = transfer{r.IntN(1 + r.IntN(150)), r.IntN(1 + r.IntN(150)), r.IntN(30)}
		day := time.Date(2024, 3, 1+all[i].day, 0, 0, 0, 0, time.UTC)
		text += fmt.Sprintf("t%d,%d,%d,%s\n", i, all[i].from, all[i].to, day.Format(time.DateOnly))
	}
	var got, want []string
	for i := range all {
		want = append(want, closings(all, i)...)
	}
	g := testkit.Closing[*graph.Graph](t)(format.Read(t.Context(), testkit.File(t, "transfers.csv", text),
		format.Options{Options: graph.Options{Duplicates: graph.KeepAll}, Keep: []string{format.All}}))
	result := testkit.Closing[*bsp.Result[bool]](t)(bsp.Run(t.Context(), g, new(cycles)))
	for row := range bsp.RowsOf[trail](result).All() {
		got = append(got, strings.ReplaceAll(fmt.Sprint(row.IDs), "t", ""))
	}
	slices.Sort(got)
	slices.Sort(want)
	if len(want) < 10 || !slices.Equal(got, want) {
		t.Errorf("the cycles are %v, and should be %v", got, want)
	}
	vertextest.Check(t, g, new(cycles))
}
