package edgetable

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/pregel-go/pregel/graph/format/internal/roles"
	"github.com/pregel-go/pregel/graph/format/internal/scalar"
	"github.com/pregel-go/pregel/graph/format/internal/table"
	"github.com/pregel-go/pregel/graph/format/internal/text"
)

// doubtShape looks at a table without a header for signs that its rows are not edges in the first two columns. Its
// advice must be true, so it says when it cannot tell.
func (in *inspector) doubtShape(d *dialect, all []roles.Column, rows []table.SampleRow) {
	if len(rows) == 0 {
		return
	}
	odd, usual := oddRow(rows)
	widest := slices.MaxFunc(rows, func(a, b table.SampleRow) int { return len(a.Fields) - len(b.Fields) })
	hasWord := func(r table.SampleRow) bool { return len(r.Fields) > 2 && scalar.IsWording(r.Fields[2]) }
	words := slices.ContainsFunc(rows, hasWord)
	lists := len(all[0].Distinct()) == len(rows) && mostlyIDs(rows)
	at := text.Lines{Name: in.file.Name, Number: odd.First}
	switch ragged := odd.First > 0; {
	case ragged && words && all[0].Kind == scalar.Wording && d.Separator == text.Blanks:
		at.Fail("the row has %d words, and line %d has %d; "+
			"names with spaces need quotes, or tabs or commas between them; "+
			"for lists of neighbours, use --format adjacency",
			len(odd.Fields), usual.First, len(usual.Fields))
	case ragged && d.Separator == text.Blanks && len(widest.Fields) > 3 && d.width > 3,
		ragged && words && lists && odd.Cells != usual.Cells:
		at.Fail("the row has %d fields, and line %d has %d; for an adjacency list, use --format adjacency",
			len(odd.Fields), usual.First, len(usual.Fields))
	case ragged && d.Separator == text.Blanks && lists && len(widest.Fields) == 3 && in.options.Weight == "":
		in.report.Warn("rows differ in length, and were read as edges with weights; " +
			"if each is a vertex and its neighbours, use --format adjacency, and otherwise confirm with --weight 3")
	case len(all) > 2 && all[2].Kind == scalar.Wording && all[0].Kind != scalar.Date && all[1].Kind != scalar.Date &&
		in.options.Weight == "":
		first := slices.IndexFunc(rows, hasWord)
		at.Number = rows[first].First
		at.Fail("weight %s is not a number; %s", text.Show(rows[first].Fields[2]), adviseEnds(all, d.Separator))
	case d.Separator != text.Blanks && in.options.Header == "" && len(rows) > 2 && countsColumns(rows[0].Fields) &&
		!table.Recurs(rows[0].Fields, rows[1:]):
		in.report.Warn("line %d, %s, was read as an edge; "+
			"if it is the header that pandas writes, use --header yes, and otherwise confirm with --header no",
			rows[0].First, text.Show(rows[0].Line))
	case len(all) > 3 && len(all) == len(rows) && in.file.Ended() && all[0].Kind.Numeric():
		in.report.Warn("the table is square, and its rows were read as edges; " +
			"if it is a matrix, use --format matrix")
	}
}

// oddRow returns the first row that differs in length from a usual row, and that usual row. The usual length is the
// majority's, or without a majority the first row's.
func oddRow(rows []table.SampleRow) (odd, usual table.SampleRow) {
	width := table.CommonWidth(rows)
	count := 0
	for _, row := range slices.Backward(rows) {
		if len(row.Fields) == width {
			usual = row
			count++
		}
	}
	if 2*count <= len(rows) {
		usual = rows[0]
	}
	if i := slices.IndexFunc(rows, func(r table.SampleRow) bool { return len(r.Fields) != len(usual.Fields) }); i >= 0 {
		odd = rows[i]
	}
	return odd, usual
}

// mostlyIDs reports whether most fields after the second in each row could be vertices, like the first two fields.
func mostlyIDs(rows []table.SampleRow) bool {
	known := map[string]bool{}
	greatest := uint64(0)
	for _, row := range rows {
		for _, field := range row.Fields[:min(2, len(row.Fields))] {
			id, _ := text.ParseID(field)
			known[string(field)] = true
			greatest = max(greatest, id)
		}
	}
	balance := 0
	for _, row := range rows {
		for _, field := range row.Fields[min(2, len(row.Fields)):] {
			if id, numbered := text.ParseID(field); known[string(field)] || numbered && id <= greatest {
				balance++
			} else {
				balance--
			}
		}
	}
	return balance > 0
}

// adviseEnds says how to read a table whose third column is text.
func adviseEnds(all []roles.Column, separator byte) string {
	distinct := func(i int) int { return len(all[i].Distinct()) }
	source, target, shared := roles.LikelyEnds(all, []int{0, 1, 2})
	switch {
	case all[0].Kind.Numeric() && all[1].Kind.Numeric():
	case !shared && (distinct(0) == distinct(1) && distinct(1) == distinct(2) ||
		separator == text.Blanks && len(all) > 3):
		spaces := ""
		if separator == text.Blanks {
			spaces = "; names with spaces need quotes, or tabs or commas between them"
		}
		return "pick the source and the target with --columns, of which there are " + strconv.Itoa(len(all)) + spaces
	case source != 0 || target != 1:
		return fmt.Sprintf("the ends seem to be in columns %d and %d, as in a triple; if so, use --columns %[1]d,%[2]d",
			source+1, target+1)
	}
	return "if the column is not a weight, leave it out with --columns 1,2"
}
