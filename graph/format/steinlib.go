package format

import (
	"bytes"
	"slices"
	"strings"
)

// isSteinLib looks for SteinLib's first line, or for a section as PACE starts with.
func isSteinLib(t *text) bool {
	sample := t.sample()
	for line, ok := sample.next(); ok; line, ok = sample.next() {
		if f := words(nil, bytes.ToLower(line)); len(f) > 0 && !isComment(line) {
			return string(f[0]) == "33d32945" || len(f) >= 2 && string(f[0]) == "section" &&
				slices.Contains([]string{"graph", "comment", "comments", "terminals"}, string(f[1]))
		}
	}
	return false
}

// otherProblems are the keywords of files that pose something other than the
// Steiner tree problem in an undirected graph.
var otherProblems = map[string]string{
	"a": "directed", "arcs": "directed", "root": "rooted", "rootp": "prize-collecting", "tp": "prize-collecting",
	"nw": "node-weighted", "obstacles": "obstacle-avoiding",
}

type steinLib struct {
	*text
	section                    string
	vertices, edges, terminals *uint64 // as declared
	names                      []string
}

func readSteinLib(l *loader, t *text) {
	l.undirected, l.findings.Format, l.findings.Weights = true, "PACE Steiner", "the edge lines"
	s := &steinLib{text: t}
	var f [][]byte
	for line, ok := t.nextLine(); ok; line, ok = t.nextLine() {
		line, _, _ = bytes.Cut(line, []byte("#"))
		if f = words(f, line); len(f) == 0 {
			continue
		}
		switch keyword := strings.ToLower(string(f[0])); {
		case s.section != "":
			s.inSection(keyword, f[1:])
		case keyword == "section" && len(f) > 1:
			s.section = strings.ToLower(string(f[1]))
		case keyword == "33d32945":
			l.findings.Format = "SteinLib"
		case keyword != "eof":
			t.fail("expected a SECTION or EOF, not %s", show(line))
		}
	}
	s.finish()
}

func (s *steinLib) inSection(keyword string, f [][]byte) {
	declared := func(what string) *uint64 {
		n := s.count(s.only(f, what), what)
		return &n
	}
	switch graph, terminals := s.section == "graph", s.section == "terminals"; {
	case keyword == "end":
		s.section = ""
	case (graph || terminals || s.section == "nodeweights") && otherProblems[keyword] != "":
		s.fail("%s belongs to the %s Steiner problem, which is not supported", strings.ToUpper(keyword), otherProblems[keyword])
	case !graph && !terminals:
		s.loader.findings.Skipped++
	case graph && keyword == "nodes" && s.vertices == nil:
		n := s.loader.declareVertices(&s.lines, s.only(f, "the number of nodes"))
		s.vertices = &n
	case graph && keyword == "edges":
		s.edges = declared("the number of edges")
	case terminals && keyword == "terminals":
		s.terminals = declared("the number of terminals")
	case s.vertices == nil:
		s.fail("the number of Nodes must come first")
	case graph && keyword == "e" && len(f) == 3:
		s.loader.sinks[0].edge(&s.lines, s.vertex(f[0], *s.vertices), s.vertex(f[1], *s.vertices), s.weight(f[2]))
	case terminals && keyword == "t":
		s.names = append(s.names, itoa(s.vertex(s.only(f, "a terminal"), *s.vertices)))
	default:
		s.fail("%s with %d more fields is not a line of the %s section", show([]byte(strings.ToUpper(keyword))), len(f), s.section)
	}
}

func (s *steinLib) only(f [][]byte, what string) []byte {
	if len(f) != 1 {
		s.fail("%s must be one number", what)
	}
	return f[0]
}

func (s *steinLib) finish() {
	l := s.loader
	if s.edges != nil {
		l.expectEdges(s.text, *s.edges, l.edgesRead(), "edges")
	}
	if s.terminals != nil {
		l.expectEdges(s.text, *s.terminals, uint64(len(s.names)), "terminals")
	}
	switch {
	case s.section != "":
		s.failFile("the %s section has no END; the file may be cut short", s.section)
	case s.vertices == nil:
		s.failFile("there is no Graph section")
	}
	l.builder.SetNote(terminalsNote, strings.Join(s.names, " "))
}
