package format

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/storage/csr"
)

// The names of the notes that readers leave on a graph. They are kept in stores.
const (
	findingsNote  = csr.DescriptionNote
	terminalsNote = "terminals"
	sourceNote    = "source"
	sinkNote      = "sink"
)

// A Description is what was understood of a graph's file.
type Description struct {
	Format      string `json:"format"`
	Compression string `json:"compression,omitempty"`
	Encoding    string `json:"encoding,omitempty"` // if not UTF-8
	Parts       int    `json:"parts,omitempty"`    // files, if more than one
	// Weights says where the weights came from. It is empty if there are none.
	Weights string `json:"weights,omitempty"`
	// Skipped counts the comments, titles, headers and empty rows.
	Skipped int64 `json:"rows_skipped"`
	// Remarks are guesses and oddities that the user should know of.
	Remarks []string `json:"remarks,omitempty"`
	// Warnings are those of them that may mean a wrong graph. Each names a flag that settles it.
	Warnings []string `json:"warnings,omitempty"`
	// Columns are the names in a table's header, or those of the edges' numeric attributes.
	Columns []string `json:"columns,omitempty"`
	// Sides are the two kinds of vertex, if they were kept apart. Each name then begins with one and a colon.
	Sides []string `json:"sides,omitempty"`
	// FirstEdges are the first few, as they were understood.
	FirstEdges []FirstEdge `json:"first_edges,omitempty"`
}

// A FirstEdge is one of the first edges of a file. Long names are abridged.
type FirstEdge struct {
	Line   int64   `json:"line"`
	From   string  `json:"from"`
	To     string  `json:"to"`
	Weight float64 `json:"weight"`
}

type findings = Description

// Describe returns what [Read] understood of the file that g came from, even by
// way of a store. For a graph that was not read, it is zero.
func Describe(g *graph.Graph) (d Description) {
	_ = json.Unmarshal([]byte(g.Note(findingsNote)), &d) // stays zero without a note
	return d
}

// Terminals returns the terminals of a graph read from a SteinLib or PACE file.
func Terminals(g *graph.Graph) (terminals []graph.ID) {
	for name := range strings.FieldsSeq(g.Note(terminalsNote)) {
		if v, found := g.Lookup(name); found {
			terminals = append(terminals, v)
		}
	}
	return terminals
}

// LostTerminals returns the names of the file's terminals, source and sink that a filter has since removed.
func LostTerminals(g *graph.Graph) (names []string) {
	for name := range strings.FieldsSeq(g.Note(terminalsNote) + " " + g.Note(sourceNote) + " " + g.Note(sinkNote)) {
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

// mostRemarks keeps a thousand part files from each having their say.
const mostRemarks = 10

func (l *loader) remark(format string, args ...any) {
	if text := fmt.Sprintf(format, args...); len(l.findings.Remarks) < mostRemarks+len(l.findings.Warnings) && !slices.Contains(l.findings.Remarks, text) {
		l.findings.Remarks = append(l.findings.Remarks, text)
	}
}

func (l *loader) warn(format string, args ...any) {
	if text := fmt.Sprintf(format, args...); len(l.findings.Warnings) < 2*mostRemarks && !slices.Contains(l.findings.Warnings, text) {
		l.findings.Remarks, l.findings.Warnings = append(l.findings.Remarks, text), append(l.findings.Warnings, text)
	}
}

// adopt passes on the remarks and warnings about another file.
func (l *loader) adopt(other *Description) {
	for _, remark := range other.Remarks {
		if slices.Contains(other.Warnings, remark) {
			l.warn("%s", remark)
		} else {
			l.remark("%s", remark)
		}
	}
}

func (l *loader) noteColumns(names []string) {
	l.findings.Columns = nil
	for _, name := range names[:min(len(names), 100)] {
		l.findings.Columns = append(l.findings.Columns, abridge([]byte(name)))
	}
}
