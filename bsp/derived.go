package bsp

import (
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/vertex"
)

// NewResult returns a result whose values come from a function, for an algorithm that works them out from several runs
// or without a run. Every vertex counts as visited. Close calls release, unless release is nil.
func NewResult[V any](g *graph.Graph, value func(v vertex.ID) V, release func() error) *Result[V] {
	return &Result[V]{Vertices: g.Vertices(), of: value, rest: outcome{graph: g, release: release}}
}

// Derive returns a result whose value for each vertex is a function of the vertex's value in from. It is for an
// algorithm whose vertices hold more than the answer. The new result is [InParts] if from is, and closing it closes
// from too.
func Derive[V, W any](from *Result[V], value func(vertex.ID, V) W) *Result[W] {
	return &Result[W]{
		Vertices: from.Vertices, Supersteps: from.Supersteps, Messages: from.Messages,
		of:   func(v vertex.ID) W { return value(v, from.Value(v)) },
		rest: outcome{graph: from.rest.graph, result: from.rest.result, release: from.Close},
	}
}
