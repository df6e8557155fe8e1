package vertex_test

import (
	"errors"
	"fmt"
	"runtime"
	"testing"
	"time"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/testing/testgraph"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/spill"
	"github.com/pregel-go/pregel/vertex"
	"github.com/pregel-go/pregel/vertex/vertextest"
)

// auditor adds up the serial numbers of a vertex's edges, weighted by their places, and checks their other cells.
type auditor struct {
	serial *vertex.EdgeColumn[int32]
	when   *vertex.EdgeColumn[time.Time]
	kind   *vertex.EdgeColumn[string]
	memo   *vertex.EdgeColumn[string]
	vector *vertex.EdgeColumn[[]float32]
	own    *graph.VertexColumn[int]
	quiet  bool
}

func (p *auditor) Setup(s *vertex.Setup) {
	p.serial = vertex.NewEdgeColumn[int32](s, "serial")
	p.when = vertex.NewEdgeColumn[time.Time](s, "when")
	p.own = vertex.NewVertexColumn[int](s, "serial")
	p.kind = vertex.NewEdgeColumn[string](s, "kind")
	p.memo = vertex.NewEdgeColumn[string](s, "memo")
	p.vector = vertex.NewEdgeColumn[[]float32](s, "vector")
}

func (p *auditor) Compute(v *vertex.Vertex[int, int], _ []int) {
	d := graph.Direction(1 + v.Superstep()%3)
	out := p.serial.Of(v, graph.Out)
	when, kind, vector := p.when.Of(v, d), p.kind.Of(v, d), p.vector.Of(v, d)
	memo, has := p.memo.Of(v, d), p.memo.Has(v, d)
	*v.Value() += len(out) + p.own.Of(v.ID())
	for i, serial := range p.serial.Of(v, d) {
		*v.Value() += (i + 1) * int(serial)
		if p.quiet {
			continue
		}
		want := testgraph.Row{Serial: int64(serial)}.Cells()
		if when[i] != want.When || kind[i] != want.Kind || memo[i] != want.Memo ||
			has[i] != (memo[i] != "") || fmt.Sprint(vector[i]) != fmt.Sprint(want.Vector) {
			v.Fail(fmt.Errorf("edge %d has %v, %q, %q and %v, want %v", i, when[i], kind[i], memo[i], vector[i], want))
		}
	}
	if v.Superstep() >= 2 && !p.quiet || v.Superstep() == 20 {
		v.VoteToHalt()
	}
}

func TestAProgramReadsColumnsBesideTheNeighbours(t *testing.T) {
	testkit.Seeds(t, 8, func(t *testing.T, seed int) {
		o := graph.Options{Duplicates: graph.KeepAll}
		if seed%4 == 0 {
			o.Budget = spill.Always(t.TempDir())
		}
		g := testgraph.RandomTable(seed, 300, 1200).Build(t, o)
		serial, err := graph.OpenEdgeColumn[int](g, "serial")
		testkit.Check(t, err)
		own, err := graph.OpenVertexColumn[int](g, "serial")
		testkit.Check(t, err)
		for name, got := range vertextest.Check(t, g, new(auditor)) {
			v := vertextest.ID(t, g, name)
			want := 3 * (g.Degree(v, graph.Out) + own.Of(v))
			for _, d := range []graph.Direction{graph.Out, graph.In, graph.Both} {
				place := 0
				for a := range g.Arcs(v, d) {
					place++
					want += place * serial.Of(a)
				}
			}
			if got != want {
				t.Fatalf("vertex %s has %d, want %d", name, got, want)
			}
		}
	})
}

func TestReadingAColumnDoesNotAllocate(t *testing.T) {
	for _, store := range []string{"", t.TempDir()} {
		g := testgraph.RandomTable(0, 3000, 6000).Build(t, graph.Options{Store: store})
		var at [21]runtime.MemStats
		testkit.Closing[*bsp.Result[int]](t)(bsp.Run(t.Context(), g, &auditor{quiet: true},
			bsp.Workers(1), bsp.Observe(func(s bsp.Step) { runtime.ReadMemStats(&at[s.Superstep]) })))
		// Slices, and text from a store, are cut from blocks of 32 KiB. Under the race detector, a pool drops some.
		if each := float64(at[20].Mallocs-at[5].Mallocs) / 15 / float64(g.Vertices()); each > 0.02 && !testkit.Race {
			t.Errorf("a call makes %v allocations", each)
		}
	}
}

type choosy struct {
	name   string
	edits  bool
	amount *vertex.EdgeColumn[float64]
}

var errChoosy = errors.New("no name was given")

func (p *choosy) Setup(s *vertex.Setup) error {
	if p.name == "" {
		return errChoosy
	}
	p.amount = vertex.NewEdgeColumn[float64](s, p.name)
	if p.edits {
		vertex.NewEditor(s, 70)
	}
	return nil
}

func (p *choosy) Compute(v *vertex.Vertex[int, int], _ []int) {
	*v.Value() = len(p.amount.Of(v, graph.Both))
	if v.Superstep() == 3 {
		v.VoteToHalt()
	}
}

func TestMisusesOfColumnsAreErrors(t *testing.T) {
	table := testgraph.RandomTable(0, 30, 100)
	g := table.Build(t, graph.Options{})
	if _, err := bsp.Run(t.Context(), g, new(choosy)); !errors.Is(err, errChoosy) {
		t.Errorf("Setup's error became %v", err)
	}
	_, err := bsp.Run(t.Context(), g, &choosy{name: "kind"})
	testkit.Fails(t, err, `"kind" cannot be read as float64: it is text`, `"amount" (float)`)
	_, err = bsp.Run(t.Context(), g, &choosy{name: "amount", edits: true})
	testkit.Fails(t, err, "only in superstep 0")

	// A checkpoint belongs to the cells that its program reads.
	dir := t.TempDir()
	resume := func(g *graph.Graph) error {
		checkpoints := testkit.Closing[*bsp.Checkpoints](t)(bsp.OpenCheckpoints(dir,
			bsp.CheckpointOptions{Resume: true}))
		checkpoints.Suspend()
		_, err := bsp.Run(t.Context(), g, &choosy{name: "amount"}, bsp.Checkpoint(checkpoints))
		return errors.Join(err, checkpoints.Close())
	}
	if err := resume(g); !errors.Is(err, bsp.ErrSuspended) {
		t.Fatal(err)
	}
	for i := range table.Edges {
		table.Edges[i].Serial++
	}
	testkit.Fails(t, resume(table.Build(t, graph.Options{})), `column "amount" of the edges`)
}
