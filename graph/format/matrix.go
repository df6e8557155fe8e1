package format

import (
	"bytes"
	"math"
	"slices"
)

// isMatrix recognizes a matrix by its extension, or by having the labels of its columns down its side.
func isMatrix(t *text) bool {
	l := t.loader
	if ForFile(t.file) == "matrix" || l.Columns != nil || l.Weight != "" && l.Weight != noWeight || l.Header == "no" {
		return ForFile(t.file) == "matrix"
	}
	first := t.sample()
	line, _ := first.next()
	if second, _ := first.next(); len(second) == 0 || isComment(line) || !bytes.Contains(line, bytes.TrimRight(second[:1], "\"")) {
		return false // without the cost of finding the separator
	}
	rows, _ := sampleTable(t, l.chooseSeparator(t))
	if len(rows) < 2 {
		return false
	}
	labels := rows[0].fields[min(max(len(rows[0].fields)+1-rows[1].cells, 0), 1):]
	for i, row := range rows[1:] {
		if i >= len(labels) || row.cells != len(labels)+1 || !bytes.Equal(row.fields[0], labels[i]) || slices.ContainsFunc(row.fields[1:], isWording) {
			return false
		}
	}
	// Pandas writes a few edges in the same way, if its columns have no names.
	complete := len(rows) == len(labels)+1 || !t.ended || len(rows) == sampleRows
	return complete && len(labels) > 1 && (len(labels) > 3 || !isNumber(labels[0]))
}

// readMatrix reads a square of numbers, perhaps with labels along the top and down the side.
// With Bipartite, its rows and columns are two kinds of vertex. An entry that is 0, empty or infinite is no edge.
func readMatrix(l *loader, t *text) {
	t.maxLine = maxRowLine
	d := &dialect{separator: l.chooseSeparator(t), mark: l.decimalMark()}
	t.quoteAware(d.separator)
	if l.Bipartite {
		l.separate("row", "column")
	}
	s, split := l.sinks[0], splitter{separator: d.separator}
	var names [][]byte
	var row int
	for t.more() {
		fields, line := split.row(&t.lines)
		switch {
		case len(line) == 0 || isComment(line) || !slices.ContainsFunc(fields, func(f []byte) bool { return len(f) > 0 }) && names == nil:
			s.skipped++
			continue
		case names == nil:
			var labelled bool
			if names, labelled = l.matrixNames(t, fields); labelled {
				continue
			}
		case row == len(names) && !l.Bipartite:
			t.fail("the matrix has more rows than its %d columns; if they are two kinds of vertex, use --bipartite", len(names))
		}
		if len(fields) == len(names) && row == 0 && l.findings.Skipped > 0 && len(names) > 1 &&
			(isWording(fields[0]) || isWording(names[0]) && !isWording(names[1])) {
			names = names[1:] // the corner has a name too
		}
		from := []byte(itoa(uint64(row)))
		if !l.Bipartite {
			from = names[row]
		}
		if len(fields) == len(names)+1 && l.findings.Skipped > 0 {
			from, fields = fields[0], fields[1:]
			if !l.Bipartite && !bytes.Equal(from, names[row]) && !slices.ContainsFunc(names, func(name []byte) bool { return bytes.Equal(name, from) }) {
				t.fail("the row %s has no column of that name; if rows and columns are two kinds of vertex, use --bipartite", show(from))
			}
		}
		s.namedVertex(&t.lines, from, 0)
		row++
		if len(fields) != len(names) {
			t.fail("the row has %d entries, and the matrix %d columns", len(fields), len(names))
		}
		for column, field := range fields {
			if w, ok := parseReal(field); len(field) > 0 && !math.IsInf(w, 1) && (!ok || w != 0) {
				if weight := d.parseWeight(&t.lines, field); weight != 0 {
					s.namedEdge(&t.lines, from, names[column], weight)
				}
			}
		}
	}
	l.findings.Weights = "the entries"
	if row != len(names) && !l.Bipartite {
		t.failFile("the matrix has %d columns and %d rows; if they are two kinds of vertex, use --bipartite", len(names), row)
	}
	for _, name := range names {
		s.namedVertex(&t.lines, name, 1)
	}
}

// matrixNames returns the names of the columns, and whether the first row gives
// them. Otherwise they count from 0.
func (l *loader) matrixNames(t *text, first [][]byte) (names [][]byte, labelled bool) {
	isLabel := func(f []byte) bool { _, ok := parseReal(f); return len(f) > 0 && !ok && !isNumber(f) }
	corner := len(first[0]) == 0 && !slices.ContainsFunc(first[1:], func(f []byte) bool { return len(f) == 0 })
	if labelled = l.Header == "yes" || l.Header == "" && (corner || slices.ContainsFunc(first, isLabel)); labelled {
		l.findings.Skipped++
		l.remark("line %d was read as the labels (see --header)", t.number)
	}
	if labelled && corner {
		first = first[1:]
	}
	for i, name := range first {
		if !labelled {
			name = []byte(itoa(uint64(i)))
		}
		names = append(names, bytes.Clone(name))
	}
	return names, labelled
}
