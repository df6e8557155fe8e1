package format

import (
	"cmp"
	"context"

	"github.com/pregel-go/pregel/graph/format/internal/table"
	"github.com/pregel-go/pregel/graph/format/internal/text"
	"github.com/pregel-go/pregel/graph/format/internal/vertextable"
	"github.com/pregel-go/pregel/spill"
)

// ReadLines reads a text file, such as a list of vertices, with the compressions, encodings and line endings that
// [Read] accepts. It returns the lines, trimmed, without empty lines and comments. Encoding is as in [Options].
func ReadLines(ctx context.Context, path, encoding string) ([]string, error) {
	return (&Options{Encoding: encoding}).ReadLines(ctx, path)
}

// ReadLines is the function [ReadLines], with the options' encoding and budget.
func (o *Options) ReadLines(ctx context.Context, path string) (list []string, err error) {
	err = o.withFile(ctx, path, func(t *text.File) {
		for line, ok := t.NextLine(); ok; line, ok = t.NextLine() {
			if !table.IsRemark(line) {
				list = append(list, text.AsUTF8(line))
			}
		}
	})
	return list, err
}

// ReadRows is [ReadLines] for a table, whose separator it detects. An error from
// visit is returned with the file and line.
func ReadRows(ctx context.Context, path, encoding string, visit func(fields []string) error) error {
	return (&Options{Encoding: encoding}).ReadRows(ctx, path, visit)
}

// ReadRows is the function [ReadRows], with the options' encoding and budget.
func (o *Options) ReadRows(ctx context.Context, path string, visit func(fields []string) error) error {
	return o.withFile(ctx, path, func(t *text.File) {
		for rows := table.Delimited(t, table.ChooseSeparator(t)).Rows(); rows.NextFilled(); {
			if err := visit(table.AllUTF8(rows.Fields)); err != nil {
				rows.At.Fail("%v", err)
			}
		}
	})
}

// A Row is one row of a table of vertices.
type Row struct {
	Line   string   // the row's line, trimmed; it is empty in Parquet and JSON lines
	Fields []string // the fields, without the empty fields at the end
	Header []string // the names of the columns, or nil if there is no header
	ID     int      // the index of the field that holds the vertex
}

// ReadVertices reads a list or table of vertices, in any form that a table of edges may have, and calls visit for
// each row. It finds the titles and the header with the help of known, which reports whether a name is a vertex's.
// An error from visit is returned with the file and line. The warnings describe the guesses that were made.
func (o *Options) ReadVertices(
	ctx context.Context, path string, known func(name string) bool, visit func(Row) error,
) (warnings []string, err error) {
	isKnown := func(name []byte) bool { return known(text.AsUTF8(name)) }
	err = o.withFile(ctx, path, func(t *text.File) {
		vertices := vertextable.Open(t, isKnown, o.Nested...)
		vertices.ChooseID(isKnown, "")
		vertices.Each(func(fields [][]byte, line []byte) {
			row := Row{Line: text.AsUTF8(line), Fields: table.AllUTF8(fields), Header: vertices.Header, ID: vertices.ID}
			if err := visit(row); err != nil {
				vertices.At.Fail("%v", err)
			}
		})
		warnings = vertices.Report.Warnings
	})
	return warnings, err
}

// withFile keeps a file that is not a graph open while it calls read, and returns what read throws.
func (o *Options) withFile(ctx context.Context, path string, read func(*text.File)) error {
	return publicError(text.Attempt(func() {
		t := text.Open(ctx, path, text.Config{Budget: cmp.Or(o.Budget, spill.Default()), Encoding: o.Encoding})
		defer t.Close()
		read(t)
	}))
}
