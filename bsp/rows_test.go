package bsp_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"testing"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/testing/testgraph"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/spill"
	"github.com/pregel-go/pregel/vertex"
	"github.com/pregel-go/pregel/vertex/vertextest"
)

// A sighting is the row of a vertex that lists its first few neighbours.
type sighting struct {
	Vertex    vertex.ID
	Superstep int
	Seen      []vertex.ID
}

const sightingSupersteps = 5

// sighter emits ever longer lists of neighbours, from a slice that it keeps overwriting.
type sighter struct {
	rows *vertex.Rows[sighting]
	seen *vertex.Workspace[[]vertex.ID]
}

func (p *sighter) Setup(s *vertex.Setup) {
	p.rows = vertex.NewRows[sighting](s)
	p.seen = vertex.NewWorkspace[[]vertex.ID](s)
}

func (p *sighter) Compute(v *vertex.Vertex[int, int], _ []int) {
	seen := p.seen.Of(v)
	*seen = (*seen)[:0]
	for _, u := range v.Neighbors(graph.Both)[:min(v.Degree(graph.Both), v.Superstep())] {
		*seen = append(*seen, u)
		p.rows.Emit(v, sighting{v.ID(), v.Superstep(), *seen})
	}
	if v.Superstep() == sightingSupersteps-1 {
		v.VoteToHalt()
	}
}

func wantedSightings(g *graph.Graph) (want []string) {
	for v := range g.All() {
		for superstep := range sightingSupersteps {
			for n := range min(g.Degree(v, graph.Both), superstep) {
				want = append(want, fmt.Sprint(sighting{v, superstep, g.Neighbors(v, graph.Both)[:n+1]}))
			}
		}
	}
	return want
}

func sightings(t *testing.T, g *graph.Graph, options ...bsp.Option) (got []string, err error) {
	t.Helper()
	result, err := bsp.Run(t.Context(), g, new(sighter), options...)
	if err != nil {
		return nil, err
	}
	rows := bsp.RowsOf[sighting](result)
	for _, row := range slices.Collect(rows.All()) {
		got = append(got, fmt.Sprint(row))
	}
	if rows.Len() != int64(len(got)) {
		t.Errorf("Len is %d for %d rows", rows.Len(), len(got))
	}
	return got, rows.Close()
}

func TestRowsComeOutOnceAndInOrder(t *testing.T) {
	testkit.Seeds(t, 8, func(t *testing.T, seed int) {
		g, scratch := testgraph.Random(seed, 900).Build(t), t.TempDir()
		want := wantedSightings(g)
		same := func(options ...bsp.Option) error {
			got, err := sightings(t, g, options...)
			if err == nil && !slices.Equal(got, want) {
				err = fmt.Errorf("%d rows differ from the %d that are wanted", len(got), len(want))
			}
			return err
		}
		testkit.Check(t, same(bsp.Workers(1)))
		testkit.Check(t, same(bsp.Workers(3), bsp.Memory(spill.Always(scratch))))
		if left, _ := os.ReadDir(scratch); len(left) > 0 {
			t.Errorf("%v is left", left)
		}

		// Each leg saves once, and then fails a superstep later, so that it has emitted rows that it must forget.
		saved := t.TempDir()
		for leg, ranks := range []int{3, 1, 2} {
			for _, err := range onRanks(ranks, func(_ int, c *bsp.Cluster) error {
				o := bsp.CheckpointOptions{Supersteps: 2, Resume: true, Cluster: c}
				checkpoints, err := bsp.OpenCheckpoints(saved, o)
				if err != nil {
					return err
				}
				defer checkpoints.Close()
				crash := errors.New("crash")
				ctx, cancel := context.WithCancelCause(t.Context())
				defer cancel(nil)
				if leg == 2 {
					return same(bsp.Across(c), bsp.Checkpoint(checkpoints))
				}
				_, err = bsp.Run(ctx, g, new(sighter), bsp.Across(c), bsp.Checkpoint(checkpoints),
					bsp.Observe(func(s bsp.Step) {
						if s.Superstep == 2+leg {
							cancel(crash)
						}
					}))
				return err
			}) {
				if leg == 2 {
					testkit.Check(t, err)
				} else if g.Vertices() > 0 {
					testkit.Fails(t, err, "crash")
				}
			}
		}
	})
}

func TestRowsOfTheWrongTypeAreRefused(t *testing.T) {
	g := testgraph.Path(3).Build(t)
	result := testkit.Closing[*bsp.Result[int]](t)(bsp.Run(t.Context(), g, new(sighter)))
	testkit.Fails(t, func() (err error) {
		defer graph.Recover(&err)
		bsp.RowsOf[string](result)
		return nil
	}(), "bsp_test.sighting", "string")
}

// thinner removes the edges of weight 2 and the vertex 5, adds a vertex, and gives each edge ten times its weight.
type thinner struct {
	listValues bool
	editor     *vertex.Editor
	marks      *vertex.EdgeValues[float64]
}

func (p *thinner) Setup(s *vertex.Setup) {
	p.editor = vertex.NewEditor(s, 2)
	p.marks = vertex.NewEdgeValues[float64](s)
	if p.listValues {
		p.marks.AsResult(s)
	} else {
		p.editor.AsResult(s)
	}
}

func (p *thinner) Compute(v *vertex.Vertex[int, int], _ []int) {
	v.VoteToHalt()
	if v.Superstep() > 0 {
		return
	}
	for i := range v.Degree(graph.Out) {
		a := v.Arc(graph.Out, i)
		p.marks.Of(v)[i] = 10 * a.Weight
		if a.Weight == 2 {
			p.editor.RemoveEdge(v, a.From, a.To)
		}
	}
	if v.Graph().Name(v.ID()) == "5" {
		p.editor.RemoveVertex(v, v.ID())
		p.editor.AddVertex(v, p.editor.Spare(0))
		p.editor.AddEdge(v, p.editor.Spare(0), v.Graph().AtOrdinal(0), 7)
	}
}

func TestEdgeValuesAndEditedGraphsAreResults(t *testing.T) {
	for _, undirected := range []bool{false, true} {
		b := graph.NewBuilder(graph.Options{Undirected: undirected, Duplicates: graph.KeepAll})
		serial := b.EdgeField("serial")
		for i, e := range [][3]uint64{{1, 2, 3}, {1, 2, 3}, {2, 3, 2}, {4, 1, 4}, {4, 5, 1}, {4, 4, 6}} {
			b.AddEdge(e[0], e[1], float64(e[2]))
			b.SetInt(serial, int64(i+1))
		}
		g := testkit.Closing[*graph.Graph](t)(b.Build(t.Context()))
		serials, err := graph.OpenEdgeColumn[int](g, "serial")
		testkit.Check(t, err)
		vertextest.Check(t, g, &thinner{listValues: true})

		var got []string
		result := testkit.Closing[*bsp.Result[int]](t)(bsp.Run(t.Context(), g, &thinner{listValues: true}))
		for row := range bsp.RowsOf[vertex.EdgeRow[float64]](result).All() {
			got = append(got, fmt.Sprintf("%s-%s %v #%d", g.Name(row.Edge.From), g.Name(row.Edge.To), row.Value,
				serials.Of(row.Edge)))
		}
		want := []string{"1-2 30 #1", "1-2 30 #2", "4-1 40 #4", "4-4 60 #6", "6-1 0 #0"}
		if undirected {
			want = []string{"1-2 30 #1", "1-2 30 #2", "1-4 40 #4", "1-6 0 #0", "4-4 60 #6"}
		}
		if !slices.Equal(got, want) {
			t.Errorf("the edges' values are %q, not %q", got, want)
		}
		_, err = bsp.EditedGraph(t.Context(), result, graph.Options{})
		testkit.Fails(t, err, "AsResult")

		result = testkit.Closing[*bsp.Result[int]](t)(bsp.Run(t.Context(), g, new(thinner)))
		edited := testkit.Closing[*graph.Graph](t)(bsp.EditedGraph(t.Context(), result, graph.Options{}))
		var names []string
		for v := range edited.All() {
			names = append(names, edited.Name(v))
		}
		weight, _ := edited.Weight(vertextest.ID(t, edited, "6"), vertextest.ID(t, edited, "1"))
		if !slices.Equal(names, []string{"1", "2", "3", "4", "6"}) || edited.Edges() != 5 || weight != 7 ||
			edited.Directed() == undirected {
			t.Errorf("the edited graph has the vertices %v and %d edges", names, edited.Edges())
		}
	}
}
