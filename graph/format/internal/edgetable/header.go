package edgetable

import (
	"bytes"
	"slices"
	"strconv"
	"strings"

	"github.com/pregel-go/pregel/graph/format/internal/roles"
	"github.com/pregel-go/pregel/graph/format/internal/scalar"
	"github.com/pregel-go/pregel/graph/format/internal/table"
	"github.com/pregel-go/pregel/graph/format/internal/text"
)

// skipPreamble finds the titles and the header, and returns the rows after them. It remarks on every row that it
// takes away and that could have been an edge.
func (in *inspector) skipPreamble(d *dialect, rows []table.SampleRow) []table.SampleRow {
	if len(rows) > 0 && table.DeclaresSeparator(in.file) {
		d.preamble, rows = rows[0].End, rows[1:]
	}
	header := -1
	for i := 0; i < min(len(rows), table.MaxTitles) && header < 0 && in.options.Header != "no"; i++ {
		if in.isHeader(rows[i], rows[i+1:]) {
			header = i
		} else if !isTitle(rows[i], rows[i+1:]) &&
			!slices.ContainsFunc(rows[i+1:min(len(rows), table.MaxTitles)], table.IsSureHeader) {
			break
		}
	}
	skip := header + 1
	for header < 0 && skip < min(len(rows), table.MaxTitles) && isTitle(rows[skip], rows[skip+1:]) {
		skip++
	}
	if in.options.Header == "yes" && header < 0 && skip < len(rows) {
		header = skip
		skip++
	}
	for i, row := range rows[:skip] {
		d.preamble = row.End
		switch {
		case i != header:
			in.report.Remark("line %d, %s, was skipped as a title", row.First, text.Show(row.Line))
			continue
		case !slices.ContainsFunc(row.Fields, text.IsNumber) || len(row.Fields[0]) == 0 ||
			in.options.Columns != nil:
			d.header = table.AsStrings(row.Fields)
		}
		below := rows[skip:]
		guessed := in.options.Header == "" && in.first == nil && !table.IsSureHeader(row) &&
			len(row.Fields[0]) > 0 && !roles.NamesColumns(in.options, d.header)
		if guessed && (!table.StandsOut(row, below) || table.Recurs(row.Fields, below)) {
			in.report.Warn("line %d, %s, was read as a header; confirm with --header yes, or use --header no",
				row.First, text.Show(row.Line))
		} else {
			in.report.Remark("line %d, %s, was read as a header (see --header)", row.First, text.Show(row.Line))
		}
	}
	return rows[skip:]
}

// isHeader reports whether a row is the header of the rows below it.
func (in *inspector) isHeader(row table.SampleRow, below []table.SampleRow) bool {
	f := row.Fields
	names := table.AsStrings(row.Fields)
	switch {
	case len(f) < 2:
		return false
	case in.first != nil:
		return slices.Equal(names, in.first.header) || in.first.header != nil && table.IsSureHeader(row)
	case table.IsSureHeader(row) &&
		(!table.Recurs(f, below) && !resembles(f, below) || names[0] == "source" && names[1] == "target"):
		return true
	case roles.NamesColumns(in.options, names):
		return true
	case len(below) > 0 && table.IsSureHeader(below[0]):
		return false // The row is the upper of two rows of headings.
	case len(f[0]) == 0 && len(f) > 2 && len(below) > 0 && len(below[0].Fields[0]) > 0:
		return true // Pandas leaves the name of its index empty.
	case countsColumns(f) && len(below) > 0 && len(f) == table.CommonWidth(below):
		// Pandas numbers the columns that have no names.
		return table.Mostly(below, 0, scalar.IsWording) && table.Mostly(below, 1, scalar.IsWording)
	case len(below) == 0 || len(f) < table.CommonWidth(below) || slices.ContainsFunc(f, scalar.IsValue):
		return false
	case len(f) > table.CommonWidth(below) && isTitle(row, below):
		return false
	case table.StandsOut(row, below):
		return true
	case table.Recurs(f, below) || resembles(f, below):
		return false
	}
	plainer := len(below) > 2 && !slices.ContainsFunc(f[:2], scalar.HasDigit) &&
		!slices.ContainsFunc(below, func(r table.SampleRow) bool {
			return len(r.Fields) < 2 || !scalar.HasDigit(r.Fields[0]) || !scalar.HasDigit(r.Fields[1])
		})
	return roles.Recognizable(names) && len(below) > 1 || len(roles.FindTwins(names)) > 0 && len(f[0]) > 2 ||
		roles.NamesIDs(names[0]) && roles.NamesIDs(names[1]) && table.Numbered(below) || plainer
}

// mayBeHeader reports whether the first row is plain words, none of which is in the sample again.
func mayBeHeader(rows []table.SampleRow) bool {
	return !slices.ContainsFunc(rows[0].Fields, func(name []byte) bool {
		return scalar.IsValue(name) || scalar.HasDigit(name) ||
			slices.ContainsFunc(rows[1:], func(r table.SampleRow) bool {
				return slices.ContainsFunc(r.Fields, func(field []byte) bool { return bytes.Equal(field, name) })
			})
	})
}

// countsColumns reports whether the fields are 0, 1, 2 and so on.
func countsColumns(fields [][]byte) bool {
	for i, field := range fields {
		if string(field) != strconv.Itoa(i) {
			return false
		}
	}
	return true
}

// resembles reports whether a row starts as other rows do, except for its last digits or letter, as "node1 node2"
// does above "node3 node4".
func resembles(fields [][]byte, below []table.SampleRow) bool {
	stem := func(field []byte) string {
		if stem := strings.TrimRight(string(field), "0123456789"); len(stem) < len(field) || len(field) == 0 {
			return stem
		}
		return string(field[:len(field)-1])
	}
	first := stem(fields[0])
	return first != "" && first == stem(fields[1]) && slices.ContainsFunc(below, func(r table.SampleRow) bool {
		return stem(r.Fields[0]) == first && !bytes.Equal(r.Fields[0], fields[0])
	})
}

// isTitle recognizes a row of words that does not have the shape of the edges below.
func isTitle(row table.SampleRow, below []table.SampleRow) bool {
	f := row.Fields
	switch {
	case len(below) == 0 || text.IsNumber(f[0]) ||
		len(f) > 1 && len(f) == table.CommonWidth(below) && scalar.IsValue(f[0]) && !table.IsSureHeader(below[0]):
		return false
	case len(f) == 1:
		return !table.Recurs(f, below)
	case table.Recurs(f[:2], below):
		return false
	case !tabbed(row) && !slices.ContainsFunc(f, text.IsNumber) &&
		!slices.ContainsFunc(below[min(1, len(below)-1):], func(r table.SampleRow) bool { return !tabbed(r) }):
		return true
	}
	misfit := len(f) != table.CommonWidth(below) || len(f) > 2 && !text.IsNumber(f[2]) || table.IsSureHeader(below[0])
	return misfit && (table.Numbered(below[min(1, len(below)-1):]) && !text.IsNumber(f[1]) ||
		table.IsSureHeader(below[0]))
}

func tabbed(row table.SampleRow) bool { return bytes.IndexByte(row.Line, '\t') >= 0 }
