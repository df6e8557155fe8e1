package format

import (
	"encoding/json"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/graph/format/internal/benchmark"
	"github.com/pregel-go/pregel/graph/format/internal/report"
	"github.com/pregel-go/pregel/internal/storage/csr"
)

// A Description says what was understood of a graph's file.
type Description struct {
	// Format is the title of the format, such as "CSV" or "GraphML".
	Format string `json:"format"`
	// Compression names the compression, if there was any.
	Compression string `json:"compression,omitempty"`
	// Encoding names the encoding, unless it was UTF-8.
	Encoding string `json:"encoding,omitempty"`
	// Parts is the number of files, if there was more than one.
	Parts int `json:"parts,omitempty"`
	// Weights says where the weights came from. It is empty if there are none.
	Weights string `json:"weights,omitempty"`
	// Skipped counts the comments, titles, headers and empty rows.
	Skipped int64 `json:"rows_skipped"`
	// Remarks are the guesses that were made, and anything unusual that the user should know of.
	Remarks []string `json:"remarks,omitempty"`
	// Warnings are the remarks that may mean a wrong graph. Each names a flag that settles the doubt.
	Warnings []string `json:"warnings,omitempty"`
	// Columns are the names in a table's header, or the names of the edges' numeric attributes.
	Columns []string `json:"columns,omitempty"`
	// Sides are the two kinds of vertex, if they were kept apart. Each vertex's name then begins with its kind and
	// a colon.
	Sides []string `json:"sides,omitempty"`
	// FirstEdges are the first few edges of the file, as they were understood.
	FirstEdges []FirstEdge `json:"first_edges,omitempty"`
}

// A FirstEdge is one of the first edges of a file. Long names are abridged.
type FirstEdge struct {
	Line   int64   `json:"line"`
	From   string  `json:"from"`
	To     string  `json:"to"`
	Weight float64 `json:"weight"`
}

// descriptionNote returns a report as the note that [Describe] reads.
func descriptionNote(r *report.Report) string {
	d := Description{
		Format: r.Format, Compression: r.Compression, Encoding: r.Encoding, Parts: r.Parts, Weights: r.Weights,
		Skipped: r.Skipped, Remarks: r.Remarks, Warnings: r.Warnings, Columns: r.Columns, Sides: r.Sides,
	}
	for _, e := range r.FirstEdges {
		d.FirstEdges = append(d.FirstEdges, FirstEdge(e))
	}
	note, _ := json.Marshal(d) // Strings and finite numbers cannot fail.
	return string(note)
}

// Describe returns what [Read] understood of the file that g came from, even by way of a store. For a graph that
// was not read from a file, it returns the zero Description.
func Describe(g *graph.Graph) (d Description) {
	_ = json.Unmarshal([]byte(g.Note(csr.DescriptionNote)), &d) // Without a note, d stays zero.
	return d
}

// Terminals returns the terminals of a graph that was read from a SteinLib or PACE file.
func Terminals(g *graph.Graph) (terminals []graph.ID) { return benchmark.Terminals(g) }

// LostTerminals returns the names of the file's terminals, source and sink that a filter has since removed.
func LostTerminals(g *graph.Graph) (names []string) { return benchmark.LostTerminals(g) }

// SourceAndSink returns the source and the sink of a graph that was read from a DIMACS maximum-flow file, and
// whether the graph has both.
func SourceAndSink(g *graph.Graph) (source, sink graph.ID, found bool) {
	return benchmark.SourceAndSink(g)
}
