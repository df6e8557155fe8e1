package vertex

import (
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/opaque"
	"github.com/pregel-go/pregel/internal/engine/core"
)

// Side returns the vertex's side of a bipartite graph, as [graph.Graph.Side] does. If the graph has no sides, the run
// fails. A vertex that an [Editor] has added has [graph.NoSide].
func (v *Vertex[V, M]) Side() graph.Side { return sideOf(v.context()) }

func sideOf(c *core.Context) graph.Side {
	side, bipartite := opaque.Open(c.Run.Loaded).Half(c.ID)
	if !bipartite {
		fault.Throwf("the program asks for a vertex's side, but the graph has no sides; " +
			"read or import it with --bipartite")
	}
	return graph.Side(side)
}
