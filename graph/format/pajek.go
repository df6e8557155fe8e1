package format

import (
	"bytes"
	"cmp"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/pregel-go/pregel/graph"
)

var pajekStart = regexp.MustCompile(`(?i)^(\s|([%#]|\*network\b)[^\r\n]*[\r\n])*\*vertices\s+\d`)

// pajek reads a network of Pajek, which is sections of lines. Its vertices are named by their labels, if all have their own.
type pajek struct {
	*text
	document *document
	section  string
	vertices uint64
	first    uint64 // vertices of the first mode, if there are two
	listed   bool   // those without a line have been added
	row      uint64 // of a matrix
	relation string // of the section's edges, in a network with several relations
}

func readPajek(l *loader, t *text) {
	p := &pajek{text: t, document: newDocument(t, "label")}
	t.maxLine, l.undirected = maxRowLine, true
	for line, ok := t.nextLine(); ok; line, ok = t.nextLine() {
		switch fields := pajekWords(line); {
		case len(line) == 0 || isComment(line):
		case line[0] != '*':
			p.entry(fields)
		case bytes.EqualFold(fields[0], []byte("*network")) && p.vertices > 0:
			l.warn("the file has several networks, and only the first was read")
			p.finish()
			return
		default:
			p.begin(fields)
		}
	}
	p.finish()
}

// pajekWords is [words], with quotes around those that hold blanks.
func pajekWords(line []byte) (fields [][]byte) {
	for field, rest := cutWord(line); len(field) > 0; field, rest = cutWord(rest) {
		if field[0] == '"' {
			field, rest, _ = bytes.Cut(line[len(line)-len(rest)-len(field)+1:], []byte(`"`))
		}
		fields = append(fields, field)
	}
	return fields
}

func (p *pajek) endSection() {
	if p.section == "*matrix" && p.row != cmp.Or(p.first, p.vertices) {
		p.fail("the matrix has %d rows of %d; the file may be cut short", p.row, cmp.Or(p.first, p.vertices))
	}
}

func (p *pajek) begin(fields [][]byte) {
	p.endSection()
	project := slices.Contains([]string{"*partition", "*vector", "*permutation", "*cluster", "*hierarchy"}, p.section)
	switch section := strings.ToLower(string(fields[0])); {
	case section == "*vertices" && project: // of the partition or vector, which is passed over
	case section == "*vertices" && (len(fields) < 2 || p.vertices > 0):
		p.fail("expected one line *Vertices with their number")
	case section == "*vertices":
		p.section, p.vertices = section, p.count(fields[1], "the number of vertices")
		if p.vertices > graph.MaxVertices {
			p.fail("%d vertices are more than the limit of %d", p.vertices, uint64(graph.MaxVertices))
		}
		if len(fields) > 2 {
			p.first = min(p.count(fields[2], "the size of the first mode"), p.vertices)
		}
	case slices.Contains([]string{"*network", "*arcs", "*edges", "*arcslist", "*edgeslist", "*matrix", "*partition", "*vector", "*permutation", "*cluster", "*hierarchy"}, section):
		p.section, p.row, p.relation = section, 0, ""
		if number, found := bytes.CutPrefix(fieldAt(fields, 1), []byte(":")); found { // as in *Arcs :1 "likes"
			p.relation = cmp.Or(string(fieldAt(fields, 2)), string(number))
		}
	default:
		p.fail("%s is not a section of a Pajek network", show(fields[0]))
	}
}

func (p *pajek) id(field []byte) string { return itoa(p.vertex(field, p.vertices)) }

func (p *pajek) entry(fields [][]byte) {
	heading := map[bool]heading{true: bothWays, false: oneWay}[strings.HasPrefix(p.section, "*edges")]
	number, related := bytes.CutSuffix(fields[0], []byte(":"))
	if related && len(fields) > 1 && isID(number) { // as in 1: 3 4
		defer func(relation string) { p.relation = relation }(p.relation)
		p.relation, fields = string(number), fields[1:]
	}
	switch p.section {
	case "*vertices":
		p.document.vertex(p.id(fields[0]), []attribute{{name: "label", value: string(fieldAt(fields, 1))}})
	case "*arcs", "*edges":
		if len(fields) < 2 {
			p.fail("expected a source and a target, not %s", show(fields[0]))
		}
		var weight []attribute
		if field := fieldAt(fields, 2); len(field) > 0 && !unicode.IsLetter(rune(field[0])) && field[0] != '[' { // or it says how or when it is drawn
			weight = []attribute{{name: "weight", value: string(field)}}
		}
		p.edge(p.id(fields[0]), p.id(fields[1]), heading, weight)
	case "*arcslist", "*edgeslist":
		for _, field := range fields[1:] {
			p.edge(p.id(fields[0]), p.id(bytes.TrimPrefix(field, []byte("-"))), heading, nil)
		}
	case "*matrix":
		p.matrixRow(fields)
	case "", "*network":
		p.loader.remark("line %d was skipped as a title", p.number)
	}
}

func (p *pajek) matrixRow(fields [][]byte) {
	p.row++
	if uint64(len(fields)) != p.vertices-p.first || p.row > cmp.Or(p.first, p.vertices) {
		p.fail("expected %d rows of %d entries", cmp.Or(p.first, p.vertices), p.vertices-p.first)
	}
	for i, field := range fields {
		if p.weight(field) != 0 {
			p.edge(itoa(p.row), itoa(p.first+uint64(i)+1), map[bool]heading{true: bothWays, false: oneWay}[p.first > 0], []attribute{{name: "weight", value: string(field)}})
		}
	}
}

func (p *pajek) edge(from, to string, h heading, attributes []attribute) {
	p.listVertices()
	if p.relation != "" {
		attributes = append(attributes, attribute{name: "relation", value: p.relation})
	}
	p.document.edge(from, to, h, attributes)
}

// listVertices adds those that have no line. Labels then cannot name them.
func (p *pajek) listVertices() {
	d := p.document
	if p.listed {
		return
	}
	p.listed, d.sealed = true, true
	if uint64(d.vertices.Len()) < p.vertices {
		p.loader.builder.AddRange(1, p.vertices)
		if d.by != "" {
			d.problem = "some vertices have no label"
		}
	}
}

func (p *pajek) finish() {
	if p.section == "" || p.section == "*network" {
		p.failFile("there is no line *Vertices")
	}
	p.endSection()
	p.listVertices()
	p.document.finish()
}
