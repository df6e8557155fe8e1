package format

import (
	"context"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/graph/format/internal/export"
	"github.com/pregel-go/pregel/graph/format/internal/text"
	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/number"
	"github.com/pregel-go/pregel/internal/base/opaque"
	"github.com/pregel-go/pregel/internal/storage/csr"
	"github.com/pregel-go/pregel/internal/storage/rows"
)

// Write writes a graph in one of the [Writable] formats, with its edges in the order of their ends' names. It
// refuses a graph that the format would falsify, and returns a sentence for each lesser thing that the format
// cannot hold. It leaves out the graph's columns, which [Options.Write] can write.
func Write(ctx context.Context, w io.Writer, g *graph.Graph, format string) (losses []string, err error) {
	return new(Options).Write(ctx, w, g, format)
}

// Write is the function [Write], but also writes the columns that the options keep, if the format has room for them.
// GraphML and DOT have room for all columns, CSV, TSV and Parquet for those of the edges, and the format "vertices" for
// those of the vertices.
func (o *Options) Write(ctx context.Context, w io.Writer, g *graph.Graph, format string) (losses []string, err error) {
	defer fault.Catch(&err)
	f := findFormat(func(f *fileFormat) bool { return f.write != nil && f.name == format })
	if f == nil {
		return nil, fmt.Errorf("%q is not a format that can be written", format)
	}
	e := export.New(ctx, w, g, format)
	inner := opaque.Open((*csr.Opaque)(g))
	wanted := rows.Keep(inner, o.Keep, Describe(g).Weights)
	if f.is(writesEdgeColumns) {
		e.Kept.OfEdges = wanted.OfEdges
	}
	if f.is(writesVertexColumns) {
		e.Kept.OfVertices = wanted.OfVertices
	}
	f.write(e)
	if !f.is(coversTerminals) && len(Terminals(g)) > 0 {
		e.Loses("the terminals are left out")
	}
	if !f.is(writesEdgeColumns) {
		lacksRoom(e, wanted.OfEdges, "csv, tsv, parquet, graphml and dot")
	}
	if !f.is(writesVertexColumns) {
		lacksRoom(e, wanted.OfVertices, "vertices, graphml and dot")
	}
	// A format without room needs no advice to keep the columns that were not even read.
	if others := wanted.Others(inner); others != "" && f.is(writesColumns) {
		e.Loses("%s", others)
	} else if others != "" && len(g.Columns()) > len(wanted.OfEdges)+len(wanted.OfVertices) {
		e.Loses("the columns are left out")
	}
	return e.Finish()
}

// lacksRoom notes that some columns, all of the edges or all of the vertices, fit only in other formats.
func lacksRoom(e *export.Writer, columns []*csr.Column, otherFormats string) {
	var names []string
	for _, c := range columns {
		names = append(names, strconv.Quote(c.Name))
	}
	if names != nil {
		e.Loses("these columns of the %s are left out, as only the formats %s have room for them: %s",
			csr.Owners(columns[0].OfEdges), otherFormats, strings.Join(names, ", "))
	}
}

// Compress calls write with a writer that compresses into w as the extension of name asks: .gz, .zst or .xz. With
// .bz2 it fails, and with any other extension write is given w itself.
func Compress(w io.Writer, name string, write func(io.Writer) error) (err error) {
	return text.Compress(w, name, write)
}

// AppendNumber appends the shortest form of x that reads back exactly. A whole number has no exponent, and an
// infinite number is "Infinity" or "-Infinity".
func AppendNumber(b []byte, x float64) []byte { return number.Append(b, x) }
