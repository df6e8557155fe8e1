package vertex_test

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"testing"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/testing/testgraph"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/vertex"
	"github.com/pregel-go/pregel/vertex/vertextest"
)

type op int

const (
	removeEdge op = iota
	removeVertex
	addVertex
	addEdge
)

type edit struct {
	op       op
	from, to vertex.ID
	weight   float64
}

// scripted has vertex 0 ask for a list of edits in each superstep. Every vertex
// counts on its edges how long they have lived, and notes all that it sees.
type scripted struct {
	script [][]edit
	spare  int
	editor *vertex.Editor
	ages   *vertex.EdgeValues[int]
}

func (p *scripted) Setup(s *vertex.Setup) {
	p.ages, p.editor = vertex.NewEdgeValues[int](s), vertex.NewEditor(s, p.spare)
}

func (p *scripted) Compute(v *vertex.Vertex[string, vertex.ID], messages []vertex.ID) {
	var out []string
	for u, weight := range v.Edges(graph.Out) {
		p.ages.Of(v)[len(out)]++
		out = append(out, fmt.Sprint(u, weight, p.ages.Of(v)[len(out)]))
	}
	*v.Value() = fmt.Sprint(out, v.Neighbors(graph.In), messages)
	if v.Superstep() == len(p.script) {
		v.VoteToHalt()
		return
	}
	v.Broadcast(v.ID())
	for i := 0; v.ID() == 0 && i < len(p.script[v.Superstep()]); i++ {
		switch e := p.script[v.Superstep()][i]; e.op {
		case removeEdge:
			p.editor.RemoveEdge(v, e.from, e.to)
		case removeVertex:
			p.editor.RemoveVertex(v, e.from)
		case addVertex:
			p.editor.AddVertex(v, e.from)
		case addEdge:
			p.editor.AddEdge(v, e.from, e.to, e.weight)
		}
	}
}

// A model is the rules of the editor, on maps.
type model struct {
	directed bool
	present  map[vertex.ID]bool
	arcs     map[[2]vertex.ID]*arc
}

type arc struct {
	weight float64
	age    int
}

func (m *model) apply(edits []edit) {
	slices.SortFunc(edits, func(a, b edit) int { return 10000*int(a.op-b.op) + int(4*(a.weight-b.weight)) })
	for _, e := range edits {
		arcs := [][2]vertex.ID{{e.from, e.to}}
		if !m.directed {
			arcs = append(arcs, [2]vertex.ID{e.to, e.from})
		}
		for _, ends := range arcs {
			switch {
			case e.op == removeEdge:
				delete(m.arcs, ends)
			case e.op == removeVertex:
				delete(m.present, e.from)
				maps.DeleteFunc(m.arcs, func(ends [2]vertex.ID, _ *arc) bool {
					return slices.Contains(ends[:], e.from)
				})
			case e.op == addVertex:
				m.present[e.from] = true
			case m.arcs[ends] == nil && m.present[e.from] && m.present[e.to]:
				m.arcs[ends] = &arc{weight: e.weight}
			}
		}
	}
}

func (m *model) sortedArcs() [][2]vertex.ID {
	return slices.SortedFunc(maps.Keys(m.arcs), func(a, b [2]vertex.ID) int { return slices.Compare(a[:], b[:]) })
}

func TestEditsAndEdgeValuesMatchAModel(t *testing.T) {
	testkit.Seeds(t, 12, func(t *testing.T, seed int) {
		t.Parallel()
		g, r := testgraph.Random(seed, 200).Build(t), testkit.Rand(seed)
		m := &model{g.Directed(), map[vertex.ID]bool{}, map[[2]vertex.ID]*arc{}}
		for v := range g.All() {
			m.present[v] = true
			for u, weight := range g.EdgesOf(v, graph.Out) {
				m.arcs[[2]vertex.ID{v, u}] = &arc{weight, 1}
			}
		}
		p := &scripted{spare: r.IntN(2) * 100}
		var sent [][2]vertex.ID
		for range 4 {
			var edits []edit
			sent = m.sortedArcs()
			for range r.IntN(3) * 100 {
				e := edit{
					op(r.IntN(6)), vertex.ID(r.IntN(g.Vertices() + p.spare)),
					vertex.ID(r.IntN(g.Vertices() + p.spare)), float64(r.IntN(2000)) / 4,
				}
				if len(sent) > 0 && r.IntN(2) == 0 {
					ends := sent[r.IntN(len(sent))]
					e.from, e.to = ends[0], ends[1]
				}
				e.op = min(e.op, addEdge)
				if e.op != removeVertex || e.from != 0 && r.IntN(3) == 0 {
					edits = append(edits, e)
				}
			}
			p.script = append(p.script, slices.Clone(edits))
			m.apply(edits)
			for _, a := range m.arcs {
				a.age++
			}
		}

		out := map[vertex.ID][]string{}
		in := map[vertex.ID][]vertex.ID{}
		heard := map[vertex.ID][]vertex.ID{}
		want := map[string]string{}
		for _, ends := range m.sortedArcs() {
			out[ends[0]] = append(out[ends[0]], fmt.Sprint(ends[1], m.arcs[ends].weight, m.arcs[ends].age))
			in[ends[1]] = append(in[ends[1]], ends[0])
		}
		for _, ends := range sent {
			heard[ends[1]] = append(heard[ends[1]], ends[0])
		}
		for v := range m.present {
			want[g.Name(v)] = fmt.Sprint(out[v], in[v], heard[v])
		}
		if got := vertextest.Check(t, g, p); !maps.Equal(got, want) {
			t.Errorf("got  %v\nwant %v", got, want)
		}
	})
}

// inDegree counts the edges into each vertex.
type inDegree struct{}

func (inDegree) Combiner() vertex.Combiner[int] { return vertex.Sum[int]() }

func (inDegree) Compute(v *vertex.Vertex[int, int], messages []int) {
	if v.Superstep() == 0 {
		v.Broadcast(1)
	} else {
		*v.Value() = messages[0]
	}
	v.VoteToHalt()
}

func Example() {
	b := graph.NewBuilder(graph.Options{})
	b.AddEdge(1, 3, 1)
	b.AddEdge(2, 3, 1)
	g, _ := b.Build(context.Background())

	result, _ := bsp.Run(context.Background(), g, inDegree{})
	defer result.Close()
	for v, degree := range result.All() {
		fmt.Println(g.Name(v), degree)
	}
	// Output:
	// 1 0
	// 2 0
	// 3 2
}
