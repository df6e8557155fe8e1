package vertextable

import (
	"bytes"
	"slices"

	"github.com/pregel-go/pregel/graph/format/internal/roles"
	"github.com/pregel-go/pregel/graph/format/internal/scalar"
	"github.com/pregel-go/pregel/graph/format/internal/table"
	"github.com/pregel-go/pregel/graph/format/internal/text"
)

// findHeader finds the header of delimited text and its column of ids. It returns the last line that is not data.
func (r *Table) findHeader() (end int64) {
	rows, _ := table.Sample(r.file, r.separator)
	if len(rows) > 0 && table.DeclaresSeparator(r.file) {
		end, rows = rows[0].End, rows[1:]
	}
	for i, row := range rows[:min(len(rows), table.MaxTitles)] {
		below := rows[i+1:]
		id := roles.FindVertexName(table.AsStrings(row.Fields))
		isHeader := func(next table.SampleRow) bool { return followsTitle(row, next) }
		switch {
		case id >= 0 && r.isHeading(row, id, below):
			r.Header = table.AllUTF8(row.Fields)
			r.ID = id
			return row.End
		case len(row.Fields) > 1 && len(row.Fields[0]) == 0 && len(below) > 0 && len(below[0].Fields[0]) > 0:
			// Pandas writes its index under an empty heading.
			r.Header = table.AllUTF8(row.Fields)
			r.ID = 1
			return row.End
		case r.isVertex(row.Fields[0]) || len(below) == 0:
			return end
		case i < table.MaxTitles-1 && r.isHeaderBelow(row, below):
		case !slices.ContainsFunc(row.Fields, scalar.IsValue) &&
			(scalar.IsWhole(below[0].Fields[0]) && table.Mostly(below, 0, scalar.IsWhole) ||
				table.StandsOut(row, below)):
			r.Report.Warn("line %d of %s, %s, was read as a header; name its column of vertices id to confirm that",
				row.First, r.file.Name, text.Show(row.Line))
			r.Header = table.AllUTF8(row.Fields)
			return row.End
		case i == table.MaxTitles-1 || !slices.ContainsFunc(below[:min(len(below), 3)], isHeader):
			return end
		}
	}
	return end
}

// isHeaderBelow reports whether the next row is a header with a column of ids, which makes the given row a title.
func (r *Table) isHeaderBelow(row table.SampleRow, below []table.SampleRow) bool {
	id := roles.FindVertexName(table.AsStrings(below[0].Fields))
	return id >= 0 && followsTitle(row, below[0]) && r.isHeading(below[0], id, below[1:])
}

// followsTitle reports whether the row next looks like a header under the row title.
func followsTitle(title, next table.SampleRow) bool {
	id := roles.FindVertexName(table.AsStrings(next.Fields))
	return id >= 0 && (len(next.Fields) > len(title.Fields) || roles.Letters(string(next.Fields[id])) == "id")
}

func (r *Table) isVertex(field []byte) bool {
	return len(field) > 0 && (scalar.IsValue(field) || r.known != nil && r.known(field))
}

// isHeading reports whether the field in column id of a row is a heading, and not a vertex such as "Madrid" or "node".
func (r *Table) isHeading(row table.SampleRow, id int, below []table.SampleRow) bool {
	name := string(row.Fields[id])
	switch {
	case slices.ContainsFunc(row.Fields, scalar.IsValue):
		return false
	case r.known != nil && r.known(row.Fields[id]):
		return len(row.Fields) > 1 && roles.Letters(name) == "id" && table.StandsOut(row, below)
	}
	return roles.IsVertexHeading(name) || len(below) > 0 && table.Mostly(below, id, scalar.IsWhole)
}

// blanksSeparate reports whether the blanks in some rows are more likely to be between columns than inside names.
func (r *Table) blanksSeparate(rows []table.SampleRow) bool {
	return table.Mostly(rows, 0, scalar.IsWhole) || table.Mostly(rows, 1, scalar.IsValue) && r.known != nil ||
		roles.Letters(string(rows[0].Fields[0])) == "id" || bytes.HasPrefix(rows[0].Line, []byte(`"`))
}

// findHeaderByIDs takes the first row for a header if it holds only words that are not ids, above a column of ids.
func (r *Table) findHeaderByIDs(known func([]byte) bool) {
	if r.Header != nil || len(r.first) < 2 || len(r.first[0].Fields) < 2 || known(r.first[0].Line) {
		return
	}
	top := r.first[0]
	isName := func(cell []byte) bool { return !scalar.IsValue(cell) && !scalar.HasDigit(cell) && !known(cell) }
	for column, cell := range top.Fields {
		if !isName(cell) || column == mostCandidates {
			return
		}
	}
	for column := range top.Fields {
		if !known(r.first[1].Line) && 2*r.fit(column, known).hits >= len(r.first) {
			r.Report.Warn("line %d of %s, %s, was read as a header; name its column of vertices id to confirm that",
				top.Number, r.file.Name, text.Show(top.Line))
			r.Header = table.AllUTF8(top.Fields)
			r.ID = column
			r.first = r.first[1:]
			return
		}
	}
}
