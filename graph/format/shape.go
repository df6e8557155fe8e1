package format

import (
	"fmt"
	"slices"
	"strconv"
)

// doubtShape looks at a table without a header for signs that its rows are not edges
// in the first two columns. What it advises must be true, so it says so when it cannot tell.
func (l *loader) doubtShape(t *text, d *dialect, all []column, rows []sampleRow) {
	if len(rows) == 0 {
		return
	}
	odd, usual := oddRow(rows)
	widest := slices.MaxFunc(rows, func(a, b sampleRow) int { return len(a.fields) - len(b.fields) })
	words := slices.ContainsFunc(rows, func(r sampleRow) bool { return len(r.fields) > 2 && kindOf(r.fields[2]) == wording })
	lists := len(all[0].distinct()) == len(rows) && mostlyIDs(rows)
	at := lines{file: t.file, number: odd.first}
	switch ragged := odd.first > 0; {
	case ragged && words && all[0].kind == wording && d.separator == blanks:
		at.fail("the row has %d words, and line %d has %d; names with spaces need quotes, or tabs or commas between them; for lists of neighbours, use --format adjacency",
			len(odd.fields), usual.first, len(usual.fields))
	case ragged && d.separator == blanks && len(widest.fields) > 3 && d.width > 3, ragged && words && lists && odd.cells != usual.cells:
		at.fail("the row has %d fields, and line %d has %d; for an adjacency list, use --format adjacency", len(odd.fields), usual.first, len(usual.fields))
	case ragged && d.separator == blanks && lists && len(widest.fields) == 3 && l.Weight == "":
		l.warn("rows differ in length, and were read as edges with weights; if each is a vertex and its neighbours, use --format adjacency, and otherwise confirm with --weight 3")
	case len(all) > 2 && all[2].kind == wording && all[0].kind != date && all[1].kind != date && l.Weight == "":
		first := slices.IndexFunc(rows, func(r sampleRow) bool { return len(r.fields) > 2 && kindOf(r.fields[2]) == wording })
		at.number = rows[first].first
		at.fail("weight %s is not a number; %s", show(rows[first].fields[2]), adviseEnds(all, d.separator))
	case d.separator != blanks && l.Header == "" && len(rows) > 2 && countsColumns(rows[0].fields) && !recurs(rows[0].fields, rows[1:]):
		l.warn("line %d, %s, was read as an edge; if it is the header that pandas writes, use --header yes, and otherwise confirm with --header no", rows[0].first, show(rows[0].line))
	case len(all) > 3 && len(all) == len(rows) && t.ended && all[0].kind.numeric():
		l.warn("the table is square, and its rows were read as edges; if it is a matrix, use --format matrix")
	}
}

// oddRow returns the first row that differs in length from most, or from the first if there is no majority.
func oddRow(rows []sampleRow) (odd, usual sampleRow) {
	width, count := commonWidth(rows), 0
	for _, row := range slices.Backward(rows) {
		if len(row.fields) == width {
			usual, count = row, count+1
		}
	}
	if 2*count <= len(rows) {
		usual = rows[0]
	}
	if i := slices.IndexFunc(rows, func(r sampleRow) bool { return len(r.fields) != len(usual.fields) }); i >= 0 {
		odd = rows[i]
	}
	return odd, usual
}

// mostlyIDs reports whether most fields after the second of a row could be vertices like those before.
func mostlyIDs(rows []sampleRow) bool {
	known, greatest := map[string]bool{}, uint64(0)
	for _, row := range rows {
		for _, field := range row.fields[:min(2, len(row.fields))] {
			id, _ := parseID(field)
			known[string(field)], greatest = true, max(greatest, id)
		}
	}
	balance := 0
	for _, row := range rows {
		for _, field := range row.fields[min(2, len(row.fields)):] {
			if id, numbered := parseID(field); known[string(field)] || numbered && id <= greatest {
				balance++
			} else {
				balance--
			}
		}
	}
	return balance > 0
}

// adviseEnds says how to read a table whose third column is text.
func adviseEnds(all []column, separator byte) string {
	source, target, shared := likelyEnds(all, []int{0, 1, 2})
	switch {
	case all[0].kind.numeric() && all[1].kind.numeric():
	case !shared && (len(all[0].distinct()) == len(all[1].distinct()) && len(all[1].distinct()) == len(all[2].distinct()) || separator == blanks && len(all) > 3):
		spaces := map[bool]string{true: "; names with spaces need quotes, or tabs or commas between them"}[separator == blanks]
		return "pick the source and the target with --columns, of which there are " + strconv.Itoa(len(all)) + spaces
	case source != 0 || target != 1:
		return fmt.Sprintf("the ends seem to be in columns %d and %d, as in a triple; if so, use --columns %[1]d,%[2]d", source+1, target+1)
	}
	return "if the column is not a weight, leave it out with --columns 1,2"
}
