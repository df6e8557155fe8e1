package table

import (
	"slices"

	"github.com/pregel-go/pregel/graph/format/internal/roles"
	"github.com/pregel-go/pregel/graph/format/internal/scalar"
	"github.com/pregel-go/pregel/graph/format/internal/text"
)

// This file samples the start of delimited text, so that a table's user can find its separator and header.

// A SampleRow is one of the first rows of delimited text.
type SampleRow struct {
	Fields     [][]byte // the fields, without the empty fields at the end
	Cells      int      // the number of fields, including the empty fields at the end
	Line       []byte   // the row's first line
	First, End int64    // the numbers of the row's first and last lines
}

const (
	// SampleRows is the most rows that a sample has.
	SampleRows = 1000
	// MaxTitles is how many rows down a header is looked for.
	MaxTitles = 10
)

// Sample splits the start of a file by a separator without consuming it. It returns the first rows, and the
// comments that come before them.
func Sample(t *text.File, separator byte) (rows, comments []SampleRow) {
	t.QuoteAware(separator)
	sample := t.Sample()
	t.QuoteAware(0)
	for len(sample.Rest) > 0 && len(rows) < SampleRows {
		row := SampleRow{First: sample.Number + 1}
		split := text.Splitter{Separator: separator}
		if text.Attempt(func() { row.Fields, row.Line = split.Row(&sample) }) != nil {
			row.Fields = [][]byte{[]byte(`"`)}
		}
		row.Cells = len(row.Fields)
		row.Fields = TrimEmpty(row.Fields)
		row.End = sample.Number
		switch {
		case len(row.Fields) == 0:
		case !text.IsComment(row.Line) || !t.HasComments():
			if last := len(row.Fields) - 1; text.IsNumber(text.WithoutComment(row.Fields[last])) {
				row.Fields[last] = text.WithoutComment(row.Fields[last])
			}
			rows = append(rows, row)
		case len(rows) == 0:
			comments = append(comments, row)
		}
	}
	return rows, comments
}

// ColumnsOf describes the first width columns of a sample. The names may be fewer than the columns.
func ColumnsOf(rows []SampleRow, names []string, width int) (all []roles.Column) {
	names = append(slices.Clone(names), make([]string, width)...)
	for i := range width {
		var cells [][]byte
		for _, row := range rows {
			if i < len(row.Fields) {
				cells = append(cells, row.Fields[i])
			}
		}
		all = append(all, roles.NewColumn(names[i], cells))
	}
	return all
}

// CommonWidth returns the number of fields that most rows have.
func CommonWidth(rows []SampleRow) (width int) {
	counts := map[int]int{}
	for _, row := range rows {
		n := len(row.Fields)
		counts[n]++
		if counts[n] > counts[width] || counts[n] == counts[width] && n > width {
			width = n
		}
	}
	return width
}

// Mostly reports whether the field in a column passes a test in over half of the rows.
func Mostly(rows []SampleRow, column int, test func([]byte) bool) bool {
	passed := 0
	for _, row := range rows {
		if column < len(row.Fields) && test(row.Fields[column]) {
			passed++
		}
	}
	return 2*passed > len(rows)
}

// Numbered reports whether all rows start with two numbers.
func Numbered(rows []SampleRow) bool {
	return !slices.ContainsFunc(rows, func(r SampleRow) bool {
		return len(r.Fields) < 2 || !scalar.IsNumberOrMissing(r.Fields[0]) || !scalar.IsNumberOrMissing(r.Fields[1])
	})
}

// Recurs reports whether one of the first two fields comes up again in a row
// that is not just the same row repeated.
func Recurs(fields [][]byte, below []SampleRow) bool {
	names := AsStrings(fields)
	for _, row := range below {
		again := AsStrings(row.Fields)
		for _, name := range again[:min(2, len(again))] {
			if name != "" && slices.Contains(names[:min(2, len(names))], name) && !slices.Equal(names, again) {
				return true
			}
		}
	}
	return false
}

// StandsOut reports whether a row has words above a column of numbers or dates, and the words do not come up again
// as ids.
func StandsOut(row SampleRow, below []SampleRow) bool {
	for column, field := range row.Fields {
		if scalar.IsValue(field) || !Mostly(below, column, scalar.IsValue) {
			continue
		}
		if column >= 2 || !Recurs(row.Fields, below) && len(below) > 1 &&
			(Numbered(below) || !Mostly(below, column, text.IsNumber)) {
			return true
		}
	}
	return false
}
