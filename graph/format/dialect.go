package format

import (
	"bytes"
	"fmt"
	"regexp"
	"slices"
	"strconv"
)

// A dialect is how one table is laid out, as told by its first rows.
type dialect struct {
	separator byte
	preamble  int64    // lines before the first edge
	header    []string // nil if there is none
	width     int      // fields in a row
	strict    bool     // the width is the header's, so a wider row is broken

	columns
	constants  []cell         // of the part's folders
	attribute  *regexp.Regexp // finds the weight among those of NetworkX
	kind       int            // Gephi's column of "Directed" and "Undirected", or -1
	undirected bool
	mark       byte   // decimal; 0 if the first rows do not tell
	labelled   bool   // some id in the first rows is text
	hashtags   bool   // so a row may start with #
	comments   string // as in Options

	rename func(at *lines, from, to []byte) (_, _ []byte)

	promised  uint64 // edges, by a SNAP comment
	firstLine int64  // of an edge that might instead be a line of counts
	firstTo   uint64
}

// A sampleRow is one of the first rows of a table.
type sampleRow struct {
	fields     [][]byte // without empty ones at the end
	cells      int      // with those
	line       []byte
	first, end int64 // lines
}

const sampleRows = 1000

// sampleTable splits the start of a file by a separator, and returns its rows
// and the comments before them.
func sampleTable(t *text, separator byte) (rows, comments []sampleRow) {
	t.quoteAware(separator)
	sample := t.sample()
	t.separator = 0
	for len(sample.rest) > 0 && len(rows) < sampleRows {
		row, split := sampleRow{first: sample.number + 1}, splitter{separator: separator}
		if attempt(func() { row.fields, row.line = split.row(&sample) }) != nil {
			row.fields = [][]byte{[]byte(`"`)}
		}
		row.cells = len(row.fields)
		for n := len(row.fields); n > 0 && len(row.fields[n-1]) == 0; n-- {
			row.fields = row.fields[:n-1]
		}
		row.end = sample.number
		switch {
		case len(row.fields) == 0:
		case !isComment(row.line) || t.loader.Comments == "no":
			if last := len(row.fields) - 1; isNumber(withoutComment(row.fields[last])) {
				row.fields[last] = withoutComment(row.fields[last])
			}
			rows = append(rows, row)
		case len(rows) == 0:
			comments = append(comments, row)
		}
	}
	return rows, comments
}

var (
	excelSeparator = regexp.MustCompile(`^"?sep=(.)"?\r?\n`)
	snapCounts     = regexp.MustCompile(`^#\s*Nodes:\s*\d+\s+Edges:\s*(\d+)`)
	snapUndirected = regexp.MustCompile(`(?i)^#\s*Undirected graph\b`)
	separatorNames = map[byte]string{',': "CSV", ';': "CSV with semicolons", '\t': "TSV", '|': "table with bars", blanks: "edge list"}
)

// chooseSeparator prefers the separator that gives most rows two fields or more.
// Blanks are the last choice, as labels may hold them, unless they give edges of
// plain numbers: in "1 2 0,5" the comma is a decimal mark.
func (l *loader) chooseSeparator(t *text) byte {
	if match := excelSeparator.FindSubmatch(t.carry); match != nil {
		return match[1][0]
	}
	best, most := byte(blanks), 0.0
	for _, separator := range []byte{'\t', ';', '|', ',', blanks} {
		rows, _ := sampleTable(t, separator)
		if separator != blanks && fitHeader(rows) && bytes.IndexByte(rows[0].line, separator) >= 0 {
			return separator
		}
		score := 0.0
		for _, row := range rows {
			if separator == blanks || separates(separator, row.line) || row.end > row.first {
				score += rowScore(row.fields, separator) / float64(len(rows))
			}
		}
		if score > most+1e-9 {
			best, most = separator, score
		}
	}
	return best
}

var quotedWord = regexp.MustCompile(`[ \t]"[^"]*"([ \t]|$)`)

// separates reports whether a line has a separator, other than inside a quoted word between blanks.
func separates(separator byte, line []byte) bool {
	if bytes.IndexByte(line, '"') >= 0 && separator != '\t' {
		line = quotedWord.ReplaceAll(quotedWord.ReplaceAll(line, []byte(" ")), nil) // two such words share a blank
	}
	return bytes.IndexByte(line, separator) >= 0
}

// fitHeader reports whether the first row is a header that the others fit, which
// shows that their empty fields are cells rather than alignment.
func fitHeader(rows []sampleRow) bool {
	return len(rows) > 1 && isSureHeader(rows[0]) && !slices.ContainsFunc(rows[1:], func(r sampleRow) bool {
		return len(r.fields) < 2 || len(r.fields) > len(rows[0].fields)
	})
}

func rowScore(f [][]byte, separator byte) float64 {
	if len(f) < 2 {
		return 0
	}
	counts := func(field []byte) bool { _, ok := parseCount(field); return ok }
	holdsSeparator := func(field []byte) bool { return bytes.ContainsAny(field, ",;|") }
	switch {
	case counts(f[0]) && counts(f[1]):
		return 1.5
	case separator != blanks && len(f[1]) == 0:
		return 0.25 // tabs that only align
	case separator != blanks:
		return 1
	case holdsSeparator(f[0]) || holdsSeparator(f[1]):
		return 0.25
	case len(f) == 3 && (f[2][0] == '{' || isNumber(f[2])):
		return 1.1
	}
	return 0.6
}

// inspectTable works out a file's dialect, and says what it has guessed.
func (l *loader) inspectTable(t *text) *dialect {
	d := &dialect{kind: -1, comments: l.Comments}
	d.separator = l.chooseSeparator(t)
	if l.table != nil {
		d.separator = l.table.separator
	}
	rows, comments := sampleTable(t, d.separator)
	// Names in a comment leave no doubt that the first row is an edge.
	names := l.readComments(d, comments, commonWidth(rows))
	if names == nil || l.Header == "yes" || len(rows) > 0 && slices.Equal(asStrings(rows[0].fields), names) {
		rows = l.skipPreamble(t, d, rows)
	}
	if l.table != nil && d.header == nil {
		// A part without a header goes on where the one before left off.
		same := *l.table
		same.preamble, same.promised, same.firstLine = d.preamble, 0, 0
		return &same
	}
	d.width = max(commonWidth(rows), len(d.header), 2)
	if d.header == nil && d.separator != blanks && len(rows) > 0 { // an empty last column is still one
		d.width = max(d.width, slices.MinFunc(rows, func(a, b sampleRow) int { return a.cells - b.cells }).cells)
	}
	d.strict = d.header != nil
	if len(d.header) > 2 && !d.hasRowNames(rows) {
		d.width = len(d.header)
	}
	l.findings.Format = separatorNames[d.separator]
	if l.findings.Format == "" {
		l.findings.Format = fmt.Sprintf("table separated by %q", d.separator)
	}
	if d.promised > 0 {
		l.findings.Format = "SNAP edge list"
	}
	if d.header != nil {
		names = d.header
	}
	l.chooseColumns(t, d, names, rows)
	l.inspectValues(d, rows)
	return d
}

// commonWidth returns the number of fields that most rows have.
func commonWidth(rows []sampleRow) (width int) {
	counts := map[int]int{}
	for _, row := range rows {
		n := len(row.fields)
		counts[n]++
		if counts[n] > counts[width] || counts[n] == counts[width] && n > width {
			width = n
		}
	}
	return width
}

// readComments finds SNAP's counts, and returns the names of the columns if the
// last comment gives them.
func (l *loader) readComments(d *dialect, comments []sampleRow, width int) []string {
	for _, c := range comments {
		if match := snapCounts.FindSubmatch(c.line); match != nil {
			d.promised, _ = parseCount(match[1])
		}
	}
	if len(comments) == 0 {
		return nil
	}
	if snapUndirected.Match(comments[0].line) {
		l.undirected = true
	}
	last := lines{rest: bytes.TrimLeft(comments[len(comments)-1].line, "#%/ \t")}
	var fields [][]byte
	_ = attempt(func() { fields, _ = (&splitter{separator: d.separator}).row(&last) }) // then it is only a comment
	if names := asStrings(fields); len(names) == width && (recognizable(names) || len(findTwins(names)) == 1 && width <= 3) {
		d.preamble = comments[len(comments)-1].end
		return names
	}
	return nil
}

// chooseColumns picks those of the edges.
func (l *loader) chooseColumns(t *text, d *dialect, names []string, rows []sampleRow) {
	if d.hasRowNames(rows) {
		names = append([]string{""}, names...)
	}
	width := max(d.width, len(names))
	if names == nil {
		for _, row := range rows {
			width = max(width, min(len(row.fields), max(d.width, 3)))
		}
	}
	all := columnsOf(rows, names, width)
	if names == nil && l.Columns == nil {
		l.doubtShape(t, d, all, rows)
	}
	if len(names) == 2 && width == 3 { // only the ends have names
		all[2].name = map[bool]string{true: "weight"}[all[2].kind != date]
	}
	d.columns = l.pickColumns(t, all, names != nil)
	if len(names) == 2 && d.weight == 2 {
		l.findings.Weights, l.findings.Columns = "column 3", l.findings.Columns[:2]
	}
	if d.weight >= 0 && d.weight < width && all[d.weight].kind == attributes {
		d.attribute = l.chooseAttribute(t, all[d.weight].cells)
	}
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

// inspectValues learns from the first edges what their fields look like.
func (l *loader) inspectValues(d *dialect, rows []sampleRow) {
	d.mark = l.decimalMark()
	for _, row := range rows {
		if len(row.fields) <= max(d.source, d.target) {
			continue
		}
		d.labelled = d.labelled || !isNumberOrMissing(row.fields[d.source]) || !isNumberOrMissing(row.fields[d.target])
		if d.mark == 0 {
			d.mark = markOf(d.weightField(row.fields))
		}
	}
	if d.mark == ',' {
		l.remark("decimal commas")
	}
	if ambiguous := func(f []byte) bool { return bytes.Contains(f, []byte(".")) }; d.mark == 0 && d.separator == ';' && d.weight >= 0 &&
		slices.ContainsFunc(rows, func(r sampleRow) bool { return ambiguous(d.weightField(r.fields)) }) {
		l.warn("a point in a weight was read as a decimal point; confirm with --decimal point, or use --decimal comma")
	}
	d.hashtags = d.separator != blanks && (d.labelled || len(rows) == 0 && d.header != nil)
	if len(rows) == 0 {
		return
	}
	first := rows[0]
	if d.kind >= 0 && d.kind < len(first.fields) && !l.Directed && !l.Undirected {
		d.undirected = bytes.EqualFold(first.fields[d.kind], []byte("undirected"))
		l.undirected = d.undirected
	} else {
		d.kind = -1
	}
	if d.header == nil && len(first.fields) == 2 && l.Header == "" {
		d.firstLine = first.first
		d.firstTo, _ = parseCount(first.fields[1])
	}
	if d.header == nil && d.preamble == 0 && l.Header == "" && l.part == 0 && len(first.fields) > max(d.source, d.target) && mayBeHeader(rows) {
		l.ids.suspect, l.ids.suspectLine = [2]string{asUTF8(first.fields[d.source]), asUTF8(first.fields[d.target])}, first.first
	}
}

// compareCounts remarks on counts that are only hints.
func (d *dialect) compareCounts(l *loader, edges uint64) {
	if d.promised > 0 && l.findings.Parts == 0 && edges != d.promised && edges != 2*d.promised {
		l.warn("a comment says %d edges and %d were found; the file may be cut short", d.promised, edges)
	}
	if d.firstLine > 0 && edges > 3 && d.firstTo == edges-1 {
		l.warn("line %d was read as an edge; if it counts vertices and edges, use --header yes, and otherwise confirm with --header no", d.firstLine)
	}
}

func asStrings(fields [][]byte) (names []string) {
	for _, f := range fields {
		names = append(names, string(f))
	}
	return names
}
