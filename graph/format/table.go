package format

import (
	"bytes"
	"cmp"
	"regexp"
	"strconv"

	typed "github.com/pregel-go/pregel/internal/storage/column"
)

// readTable reads one edge from each row: an edge list, CSV or TSV.
func readTable(l *loader, t *text) {
	if l.needsFolders() {
		l.readPartitioned(t)
		return
	}
	d := l.inspectTable(t)
	if l.table == nil {
		l.table = d
	}
	d.constants = nil
	for _, k := range l.keepColumns(l.folders, true) {
		d.constants = append(d.constants, cell{field: k.field, text: l.folders[k.index].value()})
	}
	before := l.edgesRead()
	d.readRows(t)
	d.compareCounts(l, l.edgesRead()-before)
}

func (d *dialect) readRows(t *text) {
	t.quoteAware(d.separator)
	for t.more() && t.number < d.preamble {
		t.next()
		t.loader.findings.Skipped++
	}
	plain := d.source == 0 && d.target == 1 && (d.weight == 2 && d.width <= 3 || d.weight < 0 && d.width == 2) &&
		d.kind < 0 && d.rename == nil && d.attribute == nil && t.loader.Missing == nil && d.kept == nil && d.constants == nil
	t.inParallel(func(s *sink, chunk *lines) {
		rows := splitter{separator: d.separator}
		for len(chunk.rest) > 0 {
			if plain {
				d.readPlain(s, chunk)
			}
			if len(chunk.rest) > 0 {
				fields, line := rows.row(chunk)
				d.readRow(s, chunk, fields, line)
			}
		}
	})
}

func (d *dialect) readRow(s *sink, at *lines, fields [][]byte, line []byte) {
	filled := len(fields)
	for filled > 0 && len(fields[filled-1]) == 0 {
		filled--
	}
	if comment := filled > 0 && d.isComment(fields, line); filled == 0 || comment || d.repeatsHeader(fields) {
		s.skipped++
		if comment && d.labelled && d.comments == "" && line[0] == '#' && d.looksLikeRow(fields, line) {
			s.seen[hashtag].note(at, line)
		}
		return
	}
	if d.separator != blanks && d.comments != "no" {
		fields, filled = d.dropComment(fields, filled)
	}
	switch need := max(d.source, d.target) + 1; {
	case len(fields) < need:
		at.fail("expected a source and a target, not %s", show(line))
	case d.strict && (len(fields) < d.width && d.separator != '\t' && len(fields) <= d.weight && filled > need || filled > d.width):
		at.fail("the row has %d fields and the header %d: %s", len(fields), d.width, show(line))
	case filled > max(d.width, 3):
		at.fail("the row has %d fields and the first rows %d: %s%s", filled, d.width, show(line), d.raggedHint())
	}
	from, to := fields[d.source], fields[d.target]
	if d.rename != nil {
		from, to = d.rename(at, from, to)
	}
	d.takeCells(s, fields)
	d.addEdge(s, at, from, to, d.weightField(fields), fieldAt(fields, d.reverse))
	if d.kind >= 0 && d.kind < len(fields) {
		d.checkKind(at, fields[d.kind])
	}
}

func fieldAt(fields [][]byte, i int) []byte {
	if i < 0 || i >= len(fields) {
		return nil
	}
	return fields[i]
}

// addEdge adds what the picked fields of a row say.
func (d *dialect) addEdge(s *sink, at *lines, from, to, weight, reverse []byte) {
	parse := func(field []byte, otherwise float64) (_ float64, present bool) {
		if len(field) == 0 || !isDigit(field[0]) && isMissing(field) {
			return otherwise, false
		}
		return d.parseWeight(at, field), true
	}
	if d.reverse < 0 {
		w, present := parse(weight, 1)
		s.row(at, from, to, w, present)
		return
	}
	there, _ := parse(weight, -1)
	back, _ := parse(reverse, -1)
	s.street(at, [2][]byte{from, to}, [2]float64{there, back})
}

// isComment tells a comment from a row whose first label is a #hashtag.
func (d *dialect) isComment(fields [][]byte, line []byte) bool {
	return isComment(line) && d.comments != "no" && (d.comments == "yes" || !d.hashtags || !d.looksLikeRow(fields, line))
}

func (d *dialect) looksLikeRow(fields [][]byte, line []byte) bool {
	return len(fields) == d.width && len(line) > 1 && !isBlank(line[1]) && line[1] != line[0]
}

// repeatsHeader recognizes the header of a file that was joined to the end of another.
func (d *dialect) repeatsHeader(fields [][]byte) bool {
	if len(d.header) == 0 || len(fields) != len(d.header) || d.weight < 0 && d.labelled && !d.named {
		return false
	}
	for i, name := range d.header {
		if string(fields[i]) != name {
			return false
		}
	}
	return true
}

// dropComment removes a comment after the last column. A label may hold a " #",
// so in a label only one that is followed by a blank counts.
func (d *dialect) dropComment(fields [][]byte, filled int) ([][]byte, int) {
	last := min(filled, d.width) - 1
	cut := withoutComment(fields[last])
	switch {
	case len(cut) < len(fields[last]) && (isNumber(cut) || last == d.weight):
		fields[last] = cut
		return fields[:last+1], last + 1
	case filled > last+1 && isComment(fields[last+1]):
		return fields[:last+1], last + 1
	}
	return fields, filled
}

func (d *dialect) raggedHint() string {
	if d.separator == blanks {
		return "; for an adjacency list, use --format adjacency"
	}
	return ""
}

var attributeName = regexp.MustCompile(`['"]([^'"]+)['"]\s*:\s*(?:np\.\w+\()?('(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|\[[^\]]*\]|[^,})]+)`)

func attributePattern(name string) *regexp.Regexp {
	return regexp.MustCompile(`['"]` + regexp.QuoteMeta(name) + `['"]\s*:\s*(?:np\.\w+\()?([^,})]+)`)
}

var weightAttribute = attributePattern("weight")

// pythonAttributes returns those in a dictionary as NetworkX writes it.
func pythonAttributes(field []byte) (all []attribute) {
	for _, match := range attributeName.FindAllSubmatch(field, mostAttributes) {
		a := attribute{name: asUTF8(match[1]), value: string(trim(match[2]))}
		if n := len(a.value); n > 1 && a.value[0] == a.value[n-1] && (a.value[0] == '"' || a.value[0] == '\'') {
			a.value, a.spelling = pythonEscapes.Replace(a.value[1:n-1]), typed.Quoted
		}
		all = append(all, a)
	}
	return all
}

// chooseAttribute returns what finds the weight among those.
func (l *loader) chooseAttribute(t *text, cells [][]byte) *regexp.Regexp {
	var sample []attribute
	for _, cell := range cells {
		sample = append(sample, pythonAttributes(cell)...)
	}
	name := cmp.Or(l.pickAttribute(t, sample, ""), "weight")
	l.expectAttributes(sample, name)
	l.findings.Weights = "attribute " + strconv.Quote(name)
	return attributePattern(name)
}

func (d *dialect) weightField(fields [][]byte) []byte {
	field := fieldAt(fields, d.weight)
	if bytes.HasPrefix(field, []byte("{")) && bytes.HasSuffix(withoutComment(field), []byte("}")) {
		if match := cmp.Or(d.attribute, weightAttribute).FindSubmatch(field); match != nil {
			return trim(match[1])
		}
		return nil
	}
	return field
}

// checkKind refuses a table from Gephi that mixes directed and undirected edges.
func (d *dialect) checkKind(at *lines, kind []byte) {
	if bytes.EqualFold(kind, []byte("undirected")) != d.undirected {
		at.fail("the edge is %s and the first was not; choose --directed or --undirected for all", show(kind))
	}
}
