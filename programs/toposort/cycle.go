package toposort

import (
	"fmt"
	"strings"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/vertex"
)

// A CycleError is a cycle that keeps a graph from having a topological order. Which cycle it is depends only on the
// graph's names and edges.
type CycleError struct {
	Length int // the number of the cycle's vertices
	// Vertices has the names of up to a hundred of the cycle's vertices, in the order of its edges, from the least on.
	Vertices []string
}

const mostNames = 100

// Error names the cycle.
func (e *CycleError) Error() string {
	names := strings.Join(e.Vertices, ", ")
	if e.Length > len(e.Vertices) {
		names += fmt.Sprintf(" and %d more", e.Length-len(e.Vertices))
	}
	return "there is no topological order, as the graph has a cycle: " + names
}

// cycleBefore returns the error for a cycle that leads to a vertex that is still waiting. Each such vertex waits for
// another, so going back from one to the next must come round. The method of Brent (1980) notices that without marks.
func cycleBefore(g *graph.Graph, stuck vertex.ID, result *bsp.Result[state]) (err error) {
	defer graph.Recover(&err)
	before := func(v vertex.ID) vertex.ID {
		least := g.Vertices()
		for _, u := range g.Neighbors(v, graph.In) {
			if result.Value(u).Waiting > 0 {
				least = min(least, g.Ordinal(u))
			}
		}
		return g.AtOrdinal(least)
	}
	mark, v, length, patience := stuck, before(stuck), 1, 1
	least := g.Ordinal(v) // the least ordinal since the mark
	for ; v != mark; length++ {
		if length == patience {
			mark, length, patience, least = v, 0, 2*patience, g.Vertices()
		}
		v = before(v)
		least = min(least, g.Ordinal(v))
	}
	e := &CycleError{Length: length, Vertices: make([]string, min(length, mostNames))}
	v = g.AtOrdinal(least)
	for i := length - 1; i >= 0; i-- {
		v = before(v)
		if i < len(e.Vertices) {
			e.Vertices[i] = g.Name(v)
		}
	}
	return e
}
