// Package results gives the answers of the shipped programs their common form.
package results

import (
	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/vertex"
)

// OfSlice returns what makes a result of values by ID, or passes on an error.
func OfSlice[V any](g *graph.Graph) func([]V, error) (*bsp.Result[V], error) {
	return func(values []V, err error) (*bsp.Result[V], error) {
		if err != nil {
			return nil, err
		}
		return bsp.NewResult(g, func(v vertex.ID) V { return values[v] }, nil), nil
	}
}
