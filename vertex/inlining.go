package vertex

import (
	"github.com/pregel-go/pregel/graph"
)

// This lets programs inline what the generic code calls: see bsp/inlining.go.
var _ = func(v *Vertex[int, int], a *Aggregator[int], b *Board[int]) []Combiner[int] {
	for u := range v.Edges(graph.Out) {
		v.Send(u, b.Read(v.Sender()))
	}
	a.Add(v, v.Degree(graph.Out))
	b.Post(v, len(v.Neighbors(graph.Out)))
	return []Combiner[int]{First[int](), Sum[int](), Min[int](), Improving[int]()}
}
