// Package benchmark reads and writes the formats of benchmark collections, whose vertices are the numbers 1 to n:
// DIMACS, METIS, SteinLib and Matrix Market. It also finds the files of a Graphalytics data set.
package benchmark

import (
	"strings"

	"github.com/pregel-go/pregel/graph"
)

// The names of the notes that the readers leave on a graph. They are kept in stores.
const (
	terminalsNote = "terminals"
	sourceNote    = "source"
	sinkNote      = "sink"
)

// Terminals returns the terminals of a graph read from a SteinLib or PACE file.
func Terminals(g *graph.Graph) (terminals []graph.ID) {
	for name := range strings.FieldsSeq(g.Note(terminalsNote)) {
		if v, found := g.Lookup(name); found {
			terminals = append(terminals, v)
		}
	}
	return terminals
}

// LostTerminals returns the names of the file's terminals, source and sink that are not vertices of g.
func LostTerminals(g *graph.Graph) (names []string) {
	noted := g.Note(terminalsNote) + " " + g.Note(sourceNote) + " " + g.Note(sinkNote)
	for name := range strings.FieldsSeq(noted) {
		if _, found := g.Lookup(name); !found {
			names = append(names, name)
		}
	}
	return names
}

// SourceAndSink returns the ends of a graph read from a DIMACS maximum-flow file.
func SourceAndSink(g *graph.Graph) (source, sink graph.ID, found bool) {
	source, hasSource := g.Lookup(g.Note(sourceNote))
	sink, hasSink := g.Lookup(g.Note(sinkNote))
	return source, sink, hasSource && hasSink
}
