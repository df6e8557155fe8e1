// Package components splits a graph into its connected parts. [Weak] ignores direction, and [Strong] follows it;
// [StrongBy] is Strong with a choice of method. Each returns a [Partition], which has the number of components and a
// result for every vertex.
package components

import (
	"fmt"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/vertex"
)

// A Partition says which component each vertex is in.
type Partition struct {
	Count int // the number of components

	firsts *bsp.Result[vertex.ID]
}

// Of returns the vertex with the least name in the component of v.
func (p *Partition) Of(v vertex.ID) vertex.ID { return p.firsts.Value(v) }

// Result returns [Partition.Of] for each vertex. Closing the result or the partition closes both.
func (p *Partition) Result() *bsp.Result[vertex.ID] { return p.firsts }

// Close releases the partition's memory.
func (p *Partition) Close() error { return p.firsts.Close() }

// compare checks the partition against a function that gives the first vertex of each vertex's component.
func (p *Partition) compare(g *graph.Graph, first func(vertex.ID) vertex.ID) error {
	count := 0
	for v := range g.All() {
		want := first(v)
		if p.Of(v) != want {
			return fmt.Errorf("vertex %s is put with %s, and belongs with %s", g.Name(v), g.Name(p.Of(v)), g.Name(want))
		}
		if want == v {
			count++
		}
	}
	if p.Count != count {
		return fmt.Errorf("%d components were counted, and there are %d", p.Count, count)
	}
	return nil
}
