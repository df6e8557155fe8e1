package format

import (
	"bytes"
	"slices"
	"strconv"
	"strings"
)

// maxTitles is how far down a header is looked for.
const maxTitles = 10

// skipPreamble finds the titles and the header, and returns the rows after them.
// Whatever it takes away that could have been an edge, it remarks on.
func (l *loader) skipPreamble(t *text, d *dialect, rows []sampleRow) []sampleRow {
	if len(rows) > 0 && excelSeparator.Match(t.carry) {
		d.preamble, rows = rows[0].end, rows[1:]
	}
	header := -1
	for i := 0; i < min(len(rows), maxTitles) && header < 0 && l.Header != "no"; i++ {
		if l.isHeader(rows[i], rows[i+1:]) {
			header = i
		} else if !isTitle(rows[i], rows[i+1:]) && !slices.ContainsFunc(rows[i+1:min(len(rows), maxTitles)], isSureHeader) {
			break
		}
	}
	skip := header + 1
	for header < 0 && skip < min(len(rows), maxTitles) && isTitle(rows[skip], rows[skip+1:]) {
		skip++
	}
	if l.Header == "yes" && header < 0 && skip < len(rows) {
		header, skip = skip, skip+1
	}
	for i, row := range rows[:skip] {
		d.preamble = row.end
		switch {
		case i != header:
			l.remark("line %d, %s, was skipped as a title", row.first, show(row.line))
			continue
		case !slices.ContainsFunc(row.fields, isNumber) || len(row.fields[0]) == 0 || l.Columns != nil:
			d.header = asStrings(row.fields)
		}
		if below := rows[skip:]; l.Header == "" && l.table == nil && !isSureHeader(row) && len(row.fields[0]) > 0 && !l.namesColumns(d.header) && (!standsOut(row, below) || recurs(row.fields, below)) {
			l.warn("line %d, %s, was read as a header; confirm with --header yes, or use --header no", row.first, show(row.line))
		} else {
			l.remark("line %d, %s, was read as a header (see --header)", row.first, show(row.line))
		}
	}
	return rows[skip:]
}

// isSureHeader recognizes full names such as "source" and "target".
func isSureHeader(row sampleRow) bool {
	names := asStrings(row.fields)
	source, target := findEnds(names)
	return source >= 0 && target >= 0 && len(names[source]) > 1
}

func (l *loader) isHeader(row sampleRow, below []sampleRow) bool {
	f, names := row.fields, asStrings(row.fields)
	switch {
	case len(f) < 2:
		return false
	case l.table != nil:
		return slices.Equal(names, l.table.header) || l.table.header != nil && isSureHeader(row)
	case isSureHeader(row) && (!recurs(f, below) && !resembles(f, below) || names[0] == "source" && names[1] == "target"), l.namesColumns(names):
		return true
	case len(below) > 0 && isSureHeader(below[0]):
		return false // the upper of two rows of headings
	case len(f[0]) == 0 && len(f) > 2 && len(below) > 0 && len(below[0].fields[0]) > 0:
		return true // pandas leaves the name of its index empty
	case countsColumns(f) && len(below) > 0 && len(f) == commonWidth(below):
		return mostly(below, 0, isWording) && mostly(below, 1, isWording) // pandas numbers the columns that have no names
	case len(below) == 0 || len(f) < commonWidth(below) || slices.ContainsFunc(f, isValue):
		return false
	case len(f) > commonWidth(below) && isTitle(row, below):
		return false
	case standsOut(row, below):
		return true
	case recurs(f, below) || resembles(f, below):
		return false
	}
	plainer := len(below) > 2 && !slices.ContainsFunc(f[:2], hasDigit) &&
		!slices.ContainsFunc(below, func(r sampleRow) bool { return len(r.fields) < 2 || !hasDigit(r.fields[0]) || !hasDigit(r.fields[1]) })
	return recognizable(names) && len(below) > 1 || len(findTwins(names)) > 0 && len(f[0]) > 2 || namesIDs(names[0]) && namesIDs(names[1]) && numbered(below) || plainer
}

// standsOut reports whether a row has words above a column of numbers or dates, which do not come up again as ids.
func standsOut(row sampleRow, below []sampleRow) bool {
	for column, field := range row.fields {
		if !isValue(field) && mostly(below, column, isValue) && (column >= 2 || !recurs(row.fields, below) && len(below) > 1 && (numbered(below) || !mostly(below, column, isNumber))) {
			return true
		}
	}
	return false
}

// mayBeHeader reports whether the first row is plain words, none of which is in the sample again.
func mayBeHeader(rows []sampleRow) bool {
	return !slices.ContainsFunc(rows[0].fields, func(name []byte) bool {
		return isValue(name) || hasDigit(name) || slices.ContainsFunc(rows[1:], func(r sampleRow) bool {
			return slices.ContainsFunc(r.fields, func(field []byte) bool { return bytes.Equal(field, name) })
		})
	})
}

// hasDigit also takes an address for no heading.
func hasDigit(field []byte) bool { return bytes.ContainsAny(field, "0123456789@") }

func isWording(field []byte) bool { return kindOf(field) == wording }

func countsColumns(fields [][]byte) bool {
	for i, field := range fields {
		if string(field) != strconv.Itoa(i) {
			return false
		}
	}
	return true
}

// resembles reports whether a row starts as others do but for its last digits or letter, as "node1 node2" above "node3 node4".
func resembles(fields [][]byte, below []sampleRow) bool {
	stem := func(field []byte) string {
		if stem := strings.TrimRight(string(field), "0123456789"); len(stem) < len(field) || len(field) == 0 {
			return stem
		}
		return string(field[:len(field)-1])
	}
	first := stem(fields[0])
	return first != "" && first == stem(fields[1]) && slices.ContainsFunc(below, func(r sampleRow) bool {
		return stem(r.fields[0]) == first && !bytes.Equal(r.fields[0], fields[0])
	})
}

// isTitle recognizes a row of words that does not have the shape of the edges below.
func isTitle(row sampleRow, below []sampleRow) bool {
	f := row.fields
	switch {
	case len(below) == 0 || isNumber(f[0]) || len(f) > 1 && len(f) == commonWidth(below) && isValue(f[0]) && !isSureHeader(below[0]):
		return false
	case len(f) == 1:
		return !recurs(f, below)
	case recurs(f[:2], below):
		return false
	case !tabbed(row) && !slices.ContainsFunc(f, isNumber) && !slices.ContainsFunc(below[min(1, len(below)-1):], func(r sampleRow) bool { return !tabbed(r) }):
		return true
	}
	misfit := len(f) != commonWidth(below) || len(f) > 2 && !isNumber(f[2]) || isSureHeader(below[0])
	return misfit && (numbered(below[min(1, len(below)-1):]) && !isNumber(f[1]) || isSureHeader(below[0]))
}

func tabbed(row sampleRow) bool { return bytes.IndexByte(row.line, '\t') >= 0 }

// numbered reports whether all rows start with two numbers.
func numbered(rows []sampleRow) bool {
	return !slices.ContainsFunc(rows, func(r sampleRow) bool {
		return len(r.fields) < 2 || !isNumberOrMissing(r.fields[0]) || !isNumberOrMissing(r.fields[1])
	})
}

// mostly reports whether over half of the rows pass a test in a column.
func mostly(rows []sampleRow, column int, test func([]byte) bool) bool {
	passed := 0
	for _, row := range rows {
		if column < len(row.fields) && test(row.fields[column]) {
			passed++
		}
	}
	return 2*passed > len(rows)
}

// recurs reports whether one of the first two fields comes up again in a row
// that is not just the same row repeated.
func recurs(fields [][]byte, below []sampleRow) bool {
	names := asStrings(fields)
	for _, row := range below {
		again := asStrings(row.fields)
		for _, name := range again[:min(2, len(again))] {
			if name != "" && slices.Contains(names[:min(2, len(names))], name) && !slices.Equal(names, again) {
				return true
			}
		}
	}
	return false
}
