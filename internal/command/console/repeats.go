package console

import (
	"strings"

	"github.com/pregel-go/pregel/graph"
)

// repeatWarnings returns a warning if the treatment of a graph's repeated edges may not be what the user meant.
func (in *Input) repeatWarnings(g *graph.Graph, format string) []string {
	info := g.Info()
	listsArcs := strings.HasPrefix(format, "DIMACS") && format != "DIMACS edges"
	switch {
	case info.UnequalRepeats > 0 && !in.DuplicatesGiven():
		return []string{Count(info.UnequalRepeats, "repeated edge has", "repeated edges have") +
			" another weight than the lightest, which alone was kept; --duplicates sum adds the weights up, " +
			"--duplicates keep keeps each edge, and --duplicates min confirms this"}
	case listsArcs && !g.Directed() && info.Repeats > 0 && info.Duplicates != graph.KeepLightest:
		return []string{"DIMACS lists a two-way edge as two arcs, so with --undirected such an edge counts twice; " +
			"--duplicates min counts it once"}
	}
	return nil
}
