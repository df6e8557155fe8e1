package bsp

import (
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/vertex"
)

// NewResult returns a result whose values come from a function, for an algorithm that works them out from several runs.
// Every vertex counts as visited. Release, unless it is nil, is called by Close.
func NewResult[V any](g *graph.Graph, value func(v vertex.ID) V, release func() error) *Result[V] {
	return &Result[V]{Vertices: g.Vertices(), of: value, rest: outcome{graph: g, release: release}}
}

// Derive returns a result in which each value is a function of that in another, for an algorithm whose vertices
// hold more than the answer. It is [InParts] if the other is, and closing it closes that too.
func Derive[V, W any](from *Result[V], value func(vertex.ID, V) W) *Result[W] {
	return &Result[W]{
		Vertices: from.Vertices, Supersteps: from.Supersteps, Messages: from.Messages,
		of:   func(v vertex.ID) W { return value(v, from.Value(v)) },
		rest: outcome{graph: from.rest.graph, result: from.rest.result, release: from.Close},
	}
}
