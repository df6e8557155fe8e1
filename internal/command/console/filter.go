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

// An edgeFilter is the expression of --where, compiled for one graph.
type edgeFilter struct {
	test where.PageTest[graph.Arc]
	// bothWays is set if the graph is undirected and the expression reads the ends of an edge. Such a graph does
	// not know which end its file named first, so each edge is also tested the other way round.
	bothWays bool
	oneSided atomic.Int64 // the number of edges that pass only one way round
}

// newEdgeFilter compiles an expression for a graph whose edges are about to get the weights that w gives.
func newEdgeFilter(e *where.Expression, g *graph.Graph, w *reweighting) *edgeFilter {
	reads := func(name string) bool { return slices.Contains(e.Names, name) && inner(g).ColumnIndex(name, true) < 0 }
	weights := where.Weights{Of: w.peek, Single: w.single}
	if strings.HasSuffix(strings.ToLower(format.Describe(g).Weights), `"weight"`) && reads("weight") {
		// The file has a column of that name, of which only the weights are left.
		if g.Note(csr.WeightlessNote) != "" {
			fault.Throwf("%s: the edges that had no weight were given 1, and can no longer be told from the others; "+
				"import the file again with --keep all,weight", e.Flag)
		}
		weights.Of = func(a graph.Arc) float64 { return a.Weight }
		weights.Single = g.Note(csr.SingleWeightsNote) != ""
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
	var failure error // ignored, because the reversed edge is not in the file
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
		log.Warnf("--where: without direction, source is the end of lesser id and not the one that "+
			"the file names first, which decides the fate of %s; "+
			"test both ends, as in 'source == 5 || target == 5', or filter with --directed",
			Count(f.oneSided.Load(), "edge", "edges"))
	}
}

// vertexFilterNote returns the note that lists the filters which a graph's vertices have been through, extended by
// e.
func vertexFilterNote(g *graph.Graph, e *where.Expression) string {
	own := fmt.Sprintf("%s '%s'", e.Flag, e.Text)
	if earlier := g.Note(csr.VertexFilterNote); earlier != "" {
		return earlier + " or " + own
	}
	return own
}

// warnOfLostTerminals warns if a filter has removed any of the terminals that the graph's file names.
func warnOfLostTerminals(log *Log, before, after *graph.Graph) {
	if lost := format.LostTerminals(after); len(lost) > len(format.LostTerminals(before)) {
		log.Warnf("--where-vertex has removed %s of the file, such as %s",
			Count(len(lost), "terminal", "terminals"), lost[0])
	}
}
