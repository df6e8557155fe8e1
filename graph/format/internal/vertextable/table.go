// Package vertextable reads lists and tables of vertices. It finds their header and their column of ids, and adds
// their rows to a graph that is being read.
package vertextable

import (
	"bytes"
	"slices"

	"github.com/pregel-go/pregel/graph/format/internal/jsontext"
	"github.com/pregel-go/pregel/graph/format/internal/report"
	"github.com/pregel-go/pregel/graph/format/internal/roles"
	"github.com/pregel-go/pregel/graph/format/internal/table"
	"github.com/pregel-go/pregel/graph/format/internal/text"
	typed "github.com/pregel-go/pregel/internal/storage/column"
	"github.com/pregel-go/pregel/internal/storage/respell"
)

// A Table is an open list or table of vertices. It is valid until its file is closed.
type Table struct {
	Header []string      // the names of the columns, or nil if there is no header
	ID     int           // the column that holds the ids
	At     text.Lines    // the position of the row that [Table.Each] is showing
	Report report.Report // the guesses that were made about this table

	file      *text.File
	known     func(name []byte) bool // reports whether a name is a vertex; nil while the graph is being read
	source    *table.Table
	rows      *table.Rows
	separator byte             // the separator of delimited text, or 0 for JSON and Parquet
	spellings []typed.Spelling // what the file says of the types in the row that is being shown

	first  []row        // the rows that have been read ahead, by which the column of ids is chosen
	chosen bool         // the column of ids was not chosen by its name or place
	way    *respell.Way // how the ids are respelled to match the graph's ids, or nil
	hits   int          // how many distinct ids in the first rows match the graph's ids
}

// A row is one row below the header.
type row struct {
	Fields    [][]byte
	Line      []byte
	Number    int64
	spellings []typed.Spelling
}

// Open finds the header of a file, and reads its first rows. If the graph is already known, known reports whether a
// name is one of its vertices. Otherwise known is nil. See [table.Table.SelectAll] for nested.
func Open(t *text.File, known func(name []byte) bool, nested ...string) *Table {
	r := &Table{At: text.Lines{Name: t.Name}, file: t, known: known}
	var headerEnd int64
	switch {
	case t.Parquet:
		r.openNamed(table.Parquet(t, nil), nested)
	case jsontext.FirstLine(t) != nil:
		r.openNamed(table.JSONLines(t, nil), nested)
	default:
		r.separator = table.ChooseListSeparator(t, r.blanksSeparate)
		headerEnd = r.findHeader()
		r.source = table.Delimited(t, r.separator)
	}
	r.rows = r.source.Rows()
	for size := 0; len(r.first) < table.SampleRows && size < 4*text.ChunkSize; {
		next, ok := r.next()
		if !ok {
			break
		}
		if next.Number <= headerEnd {
			continue
		}
		ahead := row{slices.Clone(next.Fields), bytes.Clone(next.Line), next.Number, slices.Clone(next.spellings)}
		for i, field := range ahead.Fields {
			ahead.Fields[i] = bytes.Clone(field)
			size += len(field) + 24
		}
		r.first = append(r.first, ahead)
	}
	return r
}

// openNamed takes the header from a format that names its columns.
func (r *Table) openNamed(source *table.Table, nested []string) {
	source.SelectAll(nested...)
	r.source = source
	r.Header = source.Header()
	r.ID = roles.FindVertexName(r.Header)
	if index := source.IndexName(); r.ID < 0 && index != "" {
		r.ID = slices.Index(r.Header, index)
	}
	r.ID = max(r.ID, 0)
}

// next takes a row from the file.
func (r *Table) next() (row, bool) {
	if r.rows == nil || !r.rows.NextFilled() {
		r.rows = nil
		return row{}, false
	}
	if r.separator == 0 {
		r.Header = r.source.Header()
	}
	return row{r.rows.Fields, r.rows.Line, r.rows.At.Number, r.rows.Spellings}, true
}

// Each calls visit for every row below the header, without the empty fields at the row's end. The line is nil in
// JSON and Parquet.
func (r *Table) Each(visit func(fields [][]byte, line []byte)) {
	unnamed := 0
	show := func(current row) {
		fields := table.TrimEmpty(current.Fields)
		r.At.Number = current.Number
		r.spellings = current.spellings
		switch {
		case len(text.FieldAt(fields, r.ID)) > 0:
			visit(fields, current.Line)
		case r.chosen:
			unnamed++
		default:
			r.At.Fail("a vertex has an empty id")
		}
	}
	for _, ahead := range r.first {
		show(ahead)
	}
	for next, ok := r.next(); ok; next, ok = r.next() {
		show(next)
	}
	if unnamed > 0 {
		r.Report.Warn("%d rows of %s have no id in column %d, and were left out", unnamed, r.file.Name, r.ID+1)
	}
}
