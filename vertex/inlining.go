package vertex

import (
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/base/bitset"
	"github.com/pregel-go/pregel/internal/engine/kernel"
	"github.com/pregel-go/pregel/internal/storage/csr"
)

// The kernel's generic loops are compiled in the package that runs a program. The compiler can inline a helper
// into those loops only if a directly imported package has itself inlined that helper. Every program imports
// package vertex, so this function, which is never called, instantiates the loops here. Without this function,
// the loops would make a call for every edge.
var _ = func(v *Vertex[int, int], _ bitset.Set) {
	for u := range v.Edges(graph.Out) {
		v.Send(u, v.Degree(graph.Out))
	}
	for _, c := range []kernel.Combiner[int]{kernel.First[int](), kernel.Sum[int](), kernel.Improve[int]()} {
		kernel.New(c, nil, csr.WeightStats{})
	}
}
