package console

import (
	"fmt"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/graph/format"
	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/command/where"
	"github.com/pregel-go/pregel/internal/storage/csr"
)

// This file applies --where and --where-vertex to a graph that has been read.

// An edgeFilter is --where on one graph.
type edgeFilter struct {
	test where.PageTest[graph.Arc]
	// An undirected graph does not know which end of an edge its file named first. If the expression reads the ends,
	// each edge is also tried the other way round, and those for which that matters are counted.
	bothWays bool
	oneSided atomic.Int64
}

// newEdgeFilter compiles an expression for a graph whose edges are about to get some weights.
func newEdgeFilter(e *where.Expression, g *graph.Graph, w *weighing) *edgeFilter {
	reads := func(name string) bool { return slices.Contains(e.Names, name) && inner(g).ColumnIndex(name, true) < 0 }
	weights := where.Weights{Of: w.peek, Single: w.single}
	if strings.HasSuffix(strings.ToLower(format.Describe(g).Weights), `"weight"`) && reads("weight") {
		// The file has a column of that name, of which only the weights are left.
		if g.Note(csr.WeightlessNote) != "" {
			fault.Throwf("%s: the edges that had no weight were given 1, and can no longer be told from the others; "+
				"import the file again with --keep all,weight", e.Flag)
		}
		weights = where.Weights{Of: func(a graph.Arc) float64 { return a.Weight }, Single: g.Note(csr.SingleWeightsNote) != ""}
	}
	test, err := e.Edges(g, weights)
	fault.Check(err)
	return &edgeFilter{test: test, bothWays: !g.Directed() && (reads("source") || reads("target"))}
}

func (f *edgeFilter) page(arcs []graph.Arc, keep []bool) {
	f.test(arcs, keep)
	if !f.bothWays {
		return
	}
	turned, keepTurned := slices.Clone(arcs), make([]bool, len(arcs))
	for i := range turned {
		turned[i].From, turned[i].To = turned[i].To, turned[i].From
	}
	var failure error // of an edge that is not there, and so only a sign that the ends matter
	func() {
		defer fault.Catch(&failure)
		f.test(turned, keepTurned)
	}()
	for i := range keep {
		if keep[i] != keepTurned[i] {
			f.oneSided.Add(1)
		}
	}
}

func (f *edgeFilter) warn(log *Log) {
	if f != nil && f.oneSided.Load() > 0 {
		log.Warnf("--where: without direction, source is the end of lesser id and not the one that the file names first, "+
			"which decides the fate of %s; test both ends, as in 'source == 5 || target == 5', or filter with --directed",
			Count(f.oneSided.Load(), "edge", "edges"))
	}
}

// vertexFilterNote lists the filters that a graph's vertices have been through, with one more.
func vertexFilterNote(g *graph.Graph, e *where.Expression) string {
	own := fmt.Sprintf("%s '%s'", e.Flag, e.Text)
	if earlier := g.Note(csr.VertexFilterNote); earlier != "" {
		return earlier + " or " + own
	}
	return own
}

// warnOfLostTerminals says which of the vertices that a file singles out a filter has removed.
func warnOfLostTerminals(log *Log, before, after *graph.Graph) {
	if lost := format.LostTerminals(after); len(lost) > len(format.LostTerminals(before)) {
		log.Warnf("--where-vertex has removed %s of the file, such as %s", Count(len(lost), "terminal", "terminals"), lost[0])
	}
}
