package greedy

import (
	"context"
	"iter"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/programs/internal/results"
	"github.com/pregel-go/pregel/vertex"
)

// A Set is some vertices of a graph.
//
// Deprecated: Use the functions whose names end in Result, which give a [bsp.Result] of whether each vertex is a
// member.
type Set struct {
	members *bsp.Result[bool]
}

func setOf(members *bsp.Result[bool], err error) (*Set, error) {
	if err != nil {
		return nil, err
	}
	return &Set{members}, nil
}

// Has reports whether a vertex is a member.
func (s *Set) Has(v vertex.ID) bool { return s.members.Value(v) }

// All yields the members in the order of their names.
func (s *Set) All() iter.Seq[vertex.ID] {
	return func(yield func(vertex.ID) bool) {
		for v, member := range s.members.All() {
			if member && !yield(v) {
				return
			}
		}
	}
}

// Result returns [Set.Has] for each vertex, and can be [bsp.InParts]. Closing the result or the set closes both.
func (s *Set) Result() *bsp.Result[bool] { return s.members }

// Close releases the set's memory.
func (s *Set) Close() error { return s.members.Close() }

// IndependentSet returns the members of [IndependentSetResult] as a Set.
//
// Deprecated: Use [IndependentSetResult].
func IndependentSet(ctx context.Context, g *graph.Graph, options ...bsp.Option) (*Set, error) {
	return setOf(IndependentSetResult(ctx, g, options...))
}

// VerifyIndependentSet is [VerifyIndependentSetResult] for a Set.
//
// Deprecated: Use [VerifyIndependentSetResult].
func VerifyIndependentSet(g *graph.Graph, s *Set) error {
	return VerifyIndependentSetResult(g, s.members)
}

// DominatingSet returns the members of [DominatingSetResult] as a Set.
//
// Deprecated: Use [DominatingSetResult].
func DominatingSet(ctx context.Context, g *graph.Graph, options ...bsp.Option) (*Set, error) {
	return setOf(DominatingSetResult(ctx, g, options...))
}

// VertexCover returns the members of [VertexCoverResult] as a Set.
//
// Deprecated: Use [VertexCoverResult].
func VertexCover(ctx context.Context, g *graph.Graph, options ...bsp.Option) (*Set, error) {
	return setOf(VertexCoverResult(ctx, g, options...))
}

// VerifyVertexCover is [VerifyVertexCoverResult] for a Set.
//
// Deprecated: Use [VerifyVertexCoverResult].
func VerifyVertexCover(g *graph.Graph, s *Set) error { return VerifyVertexCoverResult(g, s.members) }

// Coloring returns the colours of [ColoringResult] as a slice by ID.
//
// Deprecated: Use [ColoringResult], whose colours can spill to disk.
func Coloring(ctx context.Context, g *graph.Graph, o ColoringOptions, options ...bsp.Option) ([]uint32, error) {
	return colorsInMemory(ctx, g, o, options)
}

// VerifyColoring checks the colours of [Coloring].
//
// Deprecated: Use [VerifyColoringResult].
func VerifyColoring(g *graph.Graph, colors []uint32) error {
	return VerifyColoringResult(g, results.Of(g, colors))
}
