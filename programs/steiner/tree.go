package steiner

import (
	"cmp"
	"errors"
	"fmt"
	"sort"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/programs/internal/edges"
	"github.com/pregel-go/pregel/programs/internal/forest"
	"github.com/pregel-go/pregel/vertex"
)

// A numbering numbers a few vertices densely, in the order in which it meets them.
type numbering struct {
	numbers  map[vertex.ID]vertex.ID
	vertices []vertex.ID
}

func newNumbering(first []vertex.ID) *numbering {
	n := &numbering{numbers: map[vertex.ID]vertex.ID{}}
	for _, v := range first {
		n.of(v)
	}
	return n
}

func (n *numbering) of(v vertex.ID) vertex.ID {
	number, known := n.numbers[v]
	if !known {
		number = vertex.ID(len(n.vertices))
		n.numbers[v] = number
		n.vertices = append(n.vertices, v)
	}
	return number
}

// A link is two vertices that are neighbours.
type link struct{ u, v vertex.ID }

// assemble makes a tree of links that join the terminals: it takes their minimum
// spanning tree, and prunes the leaves that are not terminals.
func (p *problem) assemble(links []link) (*Tree, error) {
	local := newNumbering(p.terminals)
	candidates := make([]graph.Edge, len(links))
	for i, l := range links {
		candidates[i] = graph.Edge{From: local.of(l.u), To: local.of(l.v), Weight: edges.Lightest(p.graph, l.u, l.v)}
	}
	n := len(local.vertices)
	spanning := forest.Kruskal(n, candidates)

	// The exclusive or of a leaf's neighbours is its one neighbour.
	sets := forest.New(n)
	degrees := make([]int32, n)
	neighbors := make([]vertex.ID, n)
	for _, e := range spanning {
		sets.Join(e.From, e.To)
		degrees[e.From], degrees[e.To] = degrees[e.From]+1, degrees[e.To]+1
		neighbors[e.From], neighbors[e.To] = neighbors[e.From]^e.To, neighbors[e.To]^e.From
	}
	for i, terminal := range p.terminals {
		if sets.Find(vertex.ID(i)) != 0 {
			return nil, p.apart(p.terminals[0], terminal)
		}
	}
	for start := range vertex.ID(n) {
		for v := start; int(v) >= len(p.terminals) && degrees[v] == 1; v = neighbors[v] {
			degrees[v] = 0
			degrees[neighbors[v]]--
			neighbors[neighbors[v]] ^= v
		}
	}

	tree := new(Tree)
	for _, e := range spanning {
		if degrees[e.From] > 0 && degrees[e.To] > 0 {
			e.From, e.To = local.vertices[e.From], local.vertices[e.To]
			tree.Edges = append(tree.Edges, edges.Oriented(p.graph, e))
			tree.Weight += e.Weight
		}
	}
	sort.Slice(tree.Edges, func(i, j int) bool {
		a, b := tree.Edges[i], tree.Edges[j]
		return cmp.Or(p.graph.Ordinal(a.From)-p.graph.Ordinal(b.From), p.graph.Ordinal(a.To)-p.graph.Ordinal(b.To)) < 0
	})
	return tree, nil
}

// Verify checks that a tree is made of edges of the graph, has no cycle, is in
// one piece that holds every terminal, and weighs what it says.
func Verify(g *graph.Graph, terminals []vertex.ID, tree *Tree) error {
	local := newNumbering(terminals)
	weight := 0.0
	sets := forest.New(len(terminals) + 2*len(tree.Edges))
	for _, e := range tree.Edges {
		if edges.Lightest(g, e.From, e.To) != e.Weight {
			return fmt.Errorf("the graph has no edge %s %s of weight %v", g.Name(e.From), g.Name(e.To), e.Weight)
		}
		if !sets.Join(local.of(e.From), local.of(e.To)) {
			return fmt.Errorf("the edge %s %s closes a cycle", g.Name(e.From), g.Name(e.To))
		}
		weight += e.Weight
	}
	for number, v := range local.vertices {
		if sets.Find(vertex.ID(number)) != 0 {
			return fmt.Errorf("the tree does not join %s to %s", g.Name(v), g.Name(local.vertices[0]))
		}
	}
	if tree.Weight < weight*(1-1e-9) || tree.Weight > weight*(1+1e-9) {
		return errors.New("the tree's weight is not the sum of its edges")
	}
	return nil
}
