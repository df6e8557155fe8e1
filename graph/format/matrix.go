package format

import (
	"bytes"
	"math"
	"slices"
)

// readMatrix reads a square of numbers, perhaps with labels along the top and
// down the side. An entry that is 0, empty or infinite is no edge.
func readMatrix(l *loader, t *text) {
	t.maxLine = maxRowLine
	d := &dialect{separator: l.chooseSeparator(t), named: true, mark: map[string]byte{"point": '.', "comma": ','}[l.Decimal]}
	t.quoteAware(d.separator)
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
		case row == len(names):
			t.fail("the matrix has more rows than its %d columns", len(names))
		}
		from := names[row]
		if len(fields) == len(names)+1 && l.findings.Skipped > 0 {
			from, fields = fields[0], fields[1:]
			if !bytes.Equal(from, names[row]) && !slices.ContainsFunc(names, func(name []byte) bool { return bytes.Equal(name, from) }) {
				t.fail("the row %s has no column of that name", show(from))
			}
		}
		if row++; len(fields) != len(names) {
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
	if l.findings.Weights = "the entries"; row != len(names) {
		t.failFile("the matrix has %d columns and %d rows, and only a square one is a graph", len(names), row)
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
		l.sinks[0].namedVertex(&t.lines, name)
	}
	return names, labelled
}
