// Package results gives the answers of the shipped programs their common form.
package results

import (
	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/vertex"
)

// Of returns a result whose values are the elements of a slice by ID.
func Of[V any](g *graph.Graph, values []V) *bsp.Result[V] {
	return bsp.NewResult(g, func(v vertex.ID) V { return values[v] }, nil)
}

// OrError is [Of] for the outcome of a function that can fail. It returns no result if err is not nil.
func OrError[V any](g *graph.Graph, values []V, err error) (*bsp.Result[V], error) {
	if err != nil {
		return nil, err
	}
	return Of(g, values), nil
}
