// Package pajek reads the networks of Pajek, which are sections of lines.
package pajek

import (
	"bytes"
	"cmp"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/graph/format/internal/attr"
	"github.com/pregel-go/pregel/graph/format/internal/document"
	"github.com/pregel-go/pregel/graph/format/internal/settings"
	"github.com/pregel-go/pregel/graph/format/internal/sink"
	"github.com/pregel-go/pregel/graph/format/internal/text"
)

var pajekStart = regexp.MustCompile(`(?i)^(\s|([%#]|\*network\b)[^\r\n]*[\r\n])*\*vertices\s+\d`)

// Is reports whether a file starts as a Pajek network does.
func Is(t *text.File, _ *settings.Options) bool { return t.StartsAs(pajekStart, ".net", ".paj") }

var (
	networkSections = []string{"*network", "*arcs", "*edges", "*arcslist", "*edgeslist", "*matrix"}
	// projectSections follow the network in a project file, and are passed over.
	projectSections = []string{"*partition", "*vector", "*permutation", "*cluster", "*hierarchy"}
)

type parser struct {
	*text.File
	out      *sink.Graph
	doc      *document.Document
	section  string // the heading of the current section, in lower case
	vertices uint64
	first    uint64 // the number of vertices of the first mode, if there are two modes
	listed   bool   // the vertices that have no line of their own have been added
	row      uint64 // the number of rows of a matrix so far
	relation string // the relation of the section's edges, in a network with several relations
}

// Read reads the first network of a file. The vertices are named by their labels if each has a label of its own.
func Read(out *sink.Graph, t *text.File) {
	p := &parser{File: t, out: out, doc: document.New(out, t, document.Config{NameBy: "label"})}
	t.MaxLine = text.MaxRowLine
	out.Undirected = true
	for line, ok := t.NextLine(); ok; line, ok = t.NextLine() {
		switch fields := pajekWords(line); {
		case len(line) == 0 || text.IsComment(line):
		case line[0] != '*':
			p.entry(fields)
		case bytes.EqualFold(fields[0], []byte("*network")) && p.vertices > 0:
			out.Report.Warn("the file has several networks, and only the first was read")
			p.finish()
			return
		default:
			p.begin(fields)
		}
	}
	p.finish()
}

// pajekWords splits a line at its blanks, except for blanks between quotes.
func pajekWords(line []byte) (fields [][]byte) {
	for field, rest := text.CutWord(line); len(field) > 0; field, rest = text.CutWord(rest) {
		if field[0] == '"' {
			field, rest, _ = bytes.Cut(line[len(line)-len(rest)-len(field)+1:], []byte(`"`))
		}
		fields = append(fields, field)
	}
	return fields
}

func (p *parser) endSection() {
	if p.section == "*matrix" && p.row != cmp.Or(p.first, p.vertices) {
		p.Fail("the matrix has %d rows of %d; the file may be cut short", p.row, cmp.Or(p.first, p.vertices))
	}
}

// begin reads the heading of a section.
func (p *parser) begin(fields [][]byte) {
	p.endSection()
	project := slices.Contains(projectSections, p.section)
	switch section := strings.ToLower(string(fields[0])); {
	case section == "*vertices" && project: // A partition or a vector repeats this heading.
	case section == "*vertices" && (len(fields) < 2 || p.vertices > 0):
		p.Fail("expected one line *Vertices with their number")
	case section == "*vertices":
		p.section = section
		p.vertices = p.Count(fields[1], "the number of vertices")
		if p.vertices > graph.MaxVertices {
			p.Fail("%d vertices are more than the limit of %d", p.vertices, uint64(graph.MaxVertices))
		}
		if len(fields) > 2 {
			p.first = min(p.Count(fields[2], "the size of the first mode"), p.vertices)
		}
	case slices.Contains(networkSections, section) || slices.Contains(projectSections, section):
		p.section = section
		p.row = 0
		p.relation = ""
		// A heading may name a relation, as in *Arcs :1 "likes".
		if number, found := bytes.CutPrefix(text.FieldAt(fields, 1), []byte(":")); found {
			p.relation = cmp.Or(string(text.FieldAt(fields, 2)), string(number))
		}
	default:
		p.Fail("%s is not a section of a Pajek network", text.Show(fields[0]))
	}
}

func (p *parser) id(field []byte) string { return text.Itoa(p.Vertex(field, p.vertices)) }

// bothWaysIf returns the direction of an edge, given whether it is undirected.
func bothWaysIf(undirected bool) document.Direction {
	if undirected {
		return document.BothWays
	}
	return document.OneWay
}

// entry reads a line within a section.
func (p *parser) entry(fields [][]byte) {
	direction := bothWaysIf(strings.HasPrefix(p.section, "*edges"))
	number, related := bytes.CutSuffix(fields[0], []byte(":"))
	if related && len(fields) > 1 && text.IsID(number) { // A line may start with its relation, as in 1: 3 4.
		defer func(relation string) { p.relation = relation }(p.relation)
		p.relation = string(number)
		fields = fields[1:]
	}
	switch p.section {
	case "*vertices":
		p.doc.Vertex(p.id(fields[0]), []attr.Attribute{{Name: "label", Value: string(text.FieldAt(fields, 1))}})
	case "*arcs", "*edges":
		if len(fields) < 2 {
			p.Fail("expected a source and a target, not %s", text.Show(fields[0]))
		}
		// A third field that starts with a letter or a bracket says how or when the edge is drawn.
		var weight []attr.Attribute
		if field := text.FieldAt(fields, 2); len(field) > 0 && !unicode.IsLetter(rune(field[0])) && field[0] != '[' {
			weight = []attr.Attribute{{Name: "weight", Value: string(field)}}
		}
		p.edge(p.id(fields[0]), p.id(fields[1]), direction, weight)
	case "*arcslist", "*edgeslist":
		for _, field := range fields[1:] {
			p.edge(p.id(fields[0]), p.id(bytes.TrimPrefix(field, []byte("-"))), direction, nil)
		}
	case "*matrix":
		p.matrixRow(fields)
	case "", "*network":
		p.out.Report.Remark("line %d was skipped as a title", p.Number)
	}
}

func (p *parser) matrixRow(fields [][]byte) {
	p.row++
	if uint64(len(fields)) != p.vertices-p.first || p.row > cmp.Or(p.first, p.vertices) {
		p.Fail("expected %d rows of %d entries", cmp.Or(p.first, p.vertices), p.vertices-p.first)
	}
	for i, field := range fields {
		if p.Weight(field) != 0 {
			weight := []attr.Attribute{{Name: "weight", Value: string(field)}}
			p.edge(text.Itoa(p.row), text.Itoa(p.first+uint64(i)+1), bothWaysIf(p.first > 0), weight)
		}
	}
}

func (p *parser) edge(from, to string, h document.Direction, attributes []attr.Attribute) {
	p.listVertices()
	if p.relation != "" {
		attributes = append(attributes, attr.Attribute{Name: "relation", Value: p.relation})
	}
	p.doc.Edge(from, to, h, attributes)
}

// listVertices adds the vertices that have no line of their own. If there are any, labels cannot name the vertices.
func (p *parser) listVertices() {
	if p.listed {
		return
	}
	p.listed = true
	p.doc.Seal()
	if uint64(p.doc.Vertices()) < p.vertices {
		p.out.AddRange(1, p.vertices)
		p.doc.Unnamed("some vertices have no label")
	}
}

func (p *parser) finish() {
	if p.section == "" || p.section == "*network" {
		p.FailFile("there is no line *Vertices")
	}
	p.endSection()
	p.listVertices()
	p.doc.Finish()
}
