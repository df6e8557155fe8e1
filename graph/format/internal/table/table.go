// Package table reads rows of fields from delimited text, JSON lines, arrays of JSON objects and Parquet. It is the
// one reader for every use of a table: edges, vertices, values and lists.
//
// A [Table] is made by the function for its format. Its user selects the columns that it needs, and then takes the
// rows from [Rows], which is the same concrete type for all formats, so that a row of text costs no dynamic call.
package table

import (
	"slices"
	"strings"

	"github.com/pregel-go/pregel/graph/format/internal/jsontext"
	"github.com/pregel-go/pregel/graph/format/internal/roles"
	"github.com/pregel-go/pregel/graph/format/internal/text"
	typed "github.com/pregel-go/pregel/internal/storage/column"
)

// A Table is one open file of rows. It is valid until the file is closed.
type Table struct {
	file      *text.File
	separator byte    // the separator of delimited text
	decoder   decoder // nil for delimited text
}

// A decoder reads a format whose columns have names and are decoded only on demand.
type decoder interface {
	columns() []roles.Column
	selectColumns(keys, cells []int) (fields []int)
	selectAll(nested []string)
	header() []string
	// next fills r with the following row, and reports whether there was one.
	next(r *Rows) bool
}

// Delimited returns the table of the lines that remain in t. All fields of each row are read. A header is a row
// like any other, because only the table's user can tell it from data: see [Sample].
func Delimited(t *text.File, separator byte) *Table {
	t.QuoteAware(separator)
	return &Table{file: t, separator: separator}
}

// Columns describes the columns of JSON or Parquet, followed by the columns of the file's folders. It must be
// called before any row is read.
func (t *Table) Columns() []roles.Column { return t.decoder.columns() }

// Select says which of the [Table.Columns] to decode. Column i of cells is then field i of each row. Keys are the
// columns that give ids and weights, for which Parquet gives a time as a number and not as a date. Select returns
// the field of each key, or -1 for a key of -1.
func (t *Table) Select(keys, cells []int) (fields []int) { return t.decoder.selectColumns(keys, cells) }

// SelectAll has the rows of JSON or Parquet hold every plain column of the file, in the order of [Table.Header],
// with its spelling. The columns that nested names, in any case, are given as JSON, and so may hold records and maps.
func (t *Table) SelectAll(nested ...string) { t.decoder.selectAll(nested) }

func isAmong(name string, names []string) bool {
	return slices.ContainsFunc(names, func(other string) bool { return strings.EqualFold(name, other) })
}

// Header returns the names of the fields after [Table.SelectAll]. In JSON it grows as rows bring new members.
func (t *Table) Header() []string { return t.decoder.header() }

// Divisible reports whether the file is lines, whose chunks [Table.Chunk] can read in parallel.
func (t *Table) Divisible() bool {
	objects, isJSON := t.decoder.(*jsonDecoder)
	return t.decoder == nil || isJSON && objects.array == nil
}

// Rows returns all rows that remain in the file.
func (t *Table) Rows() *Rows {
	rows := t.Chunk(&t.file.Lines)
	rows.whole = t.file
	return rows
}

// Chunk returns the rows in one chunk of a divisible file. Chunks may be read concurrently, unless
// [Table.SelectAll] has been called.
func (t *Table) Chunk(chunk *text.Lines) *Rows {
	return &Rows{At: chunk, decoder: t.decoder, splitter: text.Splitter{Separator: t.separator}}
}

// Rows is a cursor over rows. Its fields describe the current row, and are valid until the next row is taken.
type Rows struct {
	At        *text.Lines       // the row's position; in Parquet and JSON arrays, the line is the row's number
	Fields    [][]byte          // the cells, trimmed and unquoted
	Line      []byte            // the row's first line, in delimited text
	Members   []jsontext.Member // all members of the row's object, in JSON
	Spellings []typed.Spelling  // what the file says of each field's type, after [Table.SelectAll]

	whole    *text.File // the file that gives further chunks, or nil if the rows are one chunk
	decoder  decoder
	splitter text.Splitter
}

// Next takes a row, and reports whether there was one. In delimited text, comments and blank lines are rows too.
func (r *Rows) Next() bool {
	if r.decoder != nil {
		return r.decoder.next(r)
	}
	if !r.moreLines() {
		return false
	}
	r.Fields, r.Line = r.splitter.Row(r.At)
	return true
}

func (r *Rows) moreLines() bool { return len(r.At.Rest) > 0 || r.whole != nil && r.whole.More() }

// NextFilled is [Rows.Next], but in delimited text it passes over empty rows and lines that [IsRemark] accepts.
func (r *Rows) NextFilled() bool {
	for r.Next() {
		if r.decoder != nil || !IsRemark(r.Line) && len(TrimEmpty(r.Fields)) > 0 {
			return true
		}
	}
	return false
}

// IsRemark reports whether a line of a list is blank or a comment. It is stricter than [text.IsComment], since a
// name in a list may be a #hashtag.
func IsRemark(line []byte) bool {
	mark, _ := text.CutWord(line)
	return len(mark) == 0 || string(mark) == "#"
}

// TrimEmpty returns the fields without the empty fields at their end.
func TrimEmpty(fields [][]byte) [][]byte {
	for len(fields) > 0 && len(fields[len(fields)-1]) == 0 {
		fields = fields[:len(fields)-1]
	}
	return fields
}

// AsStrings returns the fields as strings, byte for byte.
func AsStrings(fields [][]byte) (names []string) {
	for _, f := range fields {
		names = append(names, string(f))
	}
	return names
}

// AllUTF8 returns the fields as strings in UTF-8.
func AllUTF8(fields [][]byte) []string {
	row := make([]string, len(fields))
	for i, field := range fields {
		row[i] = text.AsUTF8(field)
	}
	return row
}
