package local

import (
	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
)

// most is the number of vertices and arcs up to which a graph is copied. Beyond it, the RAM may be too short for a
// copy.
const most = 1 << 25

// The names under which checkpoints record the two kinds of method.
const serialName, vertexName = "serial", "vertex"

// Fits reports whether a graph is small enough to be copied for a serial method. The budget has no say, since a result
// must be the same under any budget.
func Fits(g *graph.Graph) bool { return g.Vertices()+Arcs(g) <= most }

// A Choice describes one call of an algorithm that has both a serial method and a vertex program.
type Choice struct {
	Algorithm     string // the name under which checkpoints record the method
	VertexProgram bool   // the caller has asked for the vertex program
	// VertexIsFaster, unless it is nil, reports whether the vertex program is the better even on a graph that fits.
	VertexIsFaster func() bool
}

// Serial reports whether the call must use the serial method, and records the answer by [bsp.ChooseMethod].
func (c Choice) Serial(g *graph.Graph, options []bsp.Option) (bool, error) {
	requested, automatic := "", vertexName
	if c.VertexProgram || bsp.SettingOf(g, options...).Classic {
		requested = vertexName
	} else if Fits(g) && (c.VertexIsFaster == nil || !c.VertexIsFaster()) {
		automatic = serialName
	}
	method, err := bsp.ChooseMethod(options, c.Algorithm, requested, automatic)
	return method == serialName && Fits(g), err
}
