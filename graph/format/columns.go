package format

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// The names that columns go by, as normalize leaves them, surest first.
var (
	endNames = [][2]string{
		{"source", "target"}, {"src", "dst"}, {"from", "to"}, {"source", "destination"}, {"source", "dest"},
		{"src", "dest"}, {"src", "tgt"}, {"src", "trg"}, {"src", "target"}, {"source", "dst"}, {"source", "sink"},
		{"origin", "destination"}, {"origin", "dest"}, {"start", "end"}, {"tail", "head"}, {"parent", "child"},
		{"sender", "receiver"}, {"sender", "recipient"}, {"1", "2"}, {"u", "v"}, {"i", "j"},
	}
	weightNames = []string{"weight", "weights", "w", "wt", "cost", "distance", "dist", "length", "capacity", "value"}
	// Numbers that nobody means as a weight.
	otherNames = []string{"", "index", "indexlevel0", "idx", "key", "row", "label", "type", "time", "timestamp", "ts", "date", "datetime", "year", "unnamed0"}
)

// normalize makes "Source Node ID", "source_id" and ":SOURCE" all "source".
func normalize(name string) string {
	name = strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, name)
	for _, filler := range []string{"id", "node", "vertex", "edge"} {
		name = strings.TrimPrefix(strings.TrimSuffix(name, filler), filler)
	}
	return name
}

func findName(names []string, want string) int {
	return slices.IndexFunc(names, func(name string) bool { return normalize(name) == want && !isNumber([]byte(name)) })
}

// findEnds returns the columns named as source and target, or -1.
func findEnds(names []string) (source, target int) {
	for _, pair := range endNames {
		if source, target = findName(names, pair[0]), findName(names, pair[1]); source >= 0 && target >= 0 {
			return source, target
		}
	}
	return -1, -1
}

func recognizable(names []string) bool {
	source, _ := findEnds(names)
	return source >= 0
}

// findColumn returns the column that the user means, or -1.
func findColumn(names []string, want string) int {
	if i := slices.IndexFunc(names, func(name string) bool {
		return strings.EqualFold(name, want) || strings.EqualFold(string(decodeLegacy([]byte(name))), want)
	}); i >= 0 && !isNumber([]byte(want)) {
		return i
	}
	if n, err := strconv.Atoi(want); err == nil && n >= 1 {
		return n - 1
	}
	return -1
}

// namesColumns reports whether a row holds all the names that the user has picked.
func (l *loader) namesColumns(names []string) bool {
	return slices.ContainsFunc(l.Columns, func(want string) bool { return !isNumber([]byte(want)) }) &&
		!slices.ContainsFunc(l.Columns, func(want string) bool { return findColumn(names, want) < 0 })
}

// columns is which fields of a row make an edge. Weight is -1 if none is one.
type columns struct{ source, target, weight int }

// pickColumns chooses among so many columns, with these names if they have any.
// It reports whether the names or the user settled the ends.
func (l *loader) pickColumns(t *text, names []string, width int, numeric func(column int) bool) (c columns, named bool) {
	if l.Columns != nil {
		picked := []int{-1, -1, -1}
		for i, want := range l.Columns {
			if picked[i] = findColumn(names, want); picked[i] < 0 || picked[i] >= max(width, 3) {
				t.failFile("there is no column %q; %s", want, listColumns(names, width))
			}
		}
		return columns{picked[0], picked[1], picked[2]}, true
	}
	if names == nil {
		return columns{0, 1, 2}, false
	}
	var rest []int // columns that might be part of an edge
	for i, name := range names {
		if !slices.Contains(otherNames, normalize(name)) {
			rest = append(rest, i)
		}
	}
	c.weight = -1
	for _, name := range slices.Backward(weightNames) {
		if i := findName(names, name); i >= 0 {
			c.weight = i
		}
	}
	rest = slices.DeleteFunc(rest, func(i int) bool { return i == c.weight })
	c.source, c.target = findEnds(names)
	switch named = c.source >= 0; {
	case named:
	case len(names) == 2:
		c = columns{0, 1, -1}
	case len(rest) == 2 || len(rest) == 3 && c.weight < 0:
		c.source, c.target = rest[0], rest[1]
	default:
		t.failFile("the header does not say which columns are the source and the target; pick them with --columns; %s",
			listColumns(names, width))
	}
	rest = slices.DeleteFunc(rest, func(i int) bool { return i == c.source || i == c.target || !numeric(i) })
	if c.weight < 0 && len(rest) == 1 {
		c.weight = rest[0]
	} else if c.weight < 0 && len(rest) > 1 {
		l.remark("no column is named as the weight, so none is used (see --columns)")
	}
	return c, named
}

func listColumns(names []string, width int) string {
	if names == nil {
		return fmt.Sprintf("the file has %d columns and no header", width)
	}
	return fmt.Sprintf("the columns are %q", names)
}

// describeColumns notes the choice in the findings.
func (l *loader) describeColumns(c columns, names []string) {
	title := func(column int) string {
		if column < len(names) && names[column] != "" {
			return "column " + strconv.Quote(strings.ToValidUTF8(names[column], "?"))
		}
		return "column " + strconv.Itoa(column+1)
	}
	if l.findings.Weights = ""; c.weight >= 0 {
		l.findings.Weights = title(c.weight)
	}
	if c.source != 0 || c.target != 1 {
		l.remark("edges go from %s to %s", title(c.source), title(c.target))
	}
}

func (l *loader) chooseColumns(t *text, d *dialect, names []string, rows []sampleRow) {
	if d.hasRowNames(rows) {
		names = append([]string{""}, names...)
	}
	c, named := l.pickColumns(t, names, d.width, func(column int) bool { return mostly(rows, column, isNumber) })
	if len(names) == 2 && d.width == 3 && l.Columns == nil {
		c.weight = 2
	}
	d.source, d.target, d.weight, d.named = c.source, c.target, c.weight, named
	l.describeColumns(c, names)
	if i := findName(names, "type"); i >= 0 && mostly(rows, i, func(f []byte) bool { return bytes.HasSuffix(bytes.ToLower(f), []byte("directed")) }) {
		d.kind = i
	}
}

// hasRowNames reports whether the rows begin with 1, 2, 3... under no heading, as
// R writes them. Between commas they must be quoted, or the extra field could be
// the work of a decimal comma.
func (d *dialect) hasRowNames(rows []sampleRow) bool {
	for i, row := range rows {
		if len(row.fields) != len(d.header)+1 || string(row.fields[0]) != strconv.Itoa(i+1) || d.separator == ',' && row.line[0] != '"' {
			return false
		}
	}
	return len(rows) > 1 && d.header != nil
}
