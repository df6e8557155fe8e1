package format

import (
	"context"
	"fmt"
	"io"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/graph/format/internal/export"
	"github.com/pregel-go/pregel/graph/format/internal/text"
	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/number"
)

// Write writes a graph in one of the [Writable] formats, with its edges in the order of their ends' names. It
// refuses a graph that the format would falsify, and returns a sentence for each lesser thing that the format
// cannot hold.
func Write(ctx context.Context, w io.Writer, g *graph.Graph, format string) (losses []string, err error) {
	defer fault.Catch(&err)
	f := findFormat(func(f *fileFormat) bool { return f.write != nil && f.name == format })
	if f == nil {
		return nil, fmt.Errorf("%q is not a format that can be written", format)
	}
	e := export.New(ctx, w, g, format)
	f.write(e)
	if !f.is(coversTerminals) && len(Terminals(g)) > 0 {
		e.Loses("the terminals are left out")
	}
	if len(g.Columns()) > 0 {
		e.Loses("the columns are left out")
	}
	return e.Finish()
}

// Compress calls write with a writer that compresses into w as the extension of name asks: .gz, .zst or .xz. With
// .bz2 it fails, and with any other extension write is given w itself.
func Compress(w io.Writer, name string, write func(io.Writer) error) (err error) {
	return text.Compress(w, name, write)
}

// AppendNumber appends the shortest form of x that reads back exactly. A whole number has no exponent, and an
// infinite number is "Infinity" or "-Infinity".
func AppendNumber(b []byte, x float64) []byte { return number.Append(b, x) }
