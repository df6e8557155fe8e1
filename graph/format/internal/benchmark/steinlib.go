package benchmark

import (
	"bytes"
	"slices"
	"strings"

	"github.com/pregel-go/pregel/graph/format/internal/export"
	"github.com/pregel-go/pregel/graph/format/internal/settings"
	"github.com/pregel-go/pregel/graph/format/internal/sink"
	"github.com/pregel-go/pregel/graph/format/internal/text"
)

// IsSteinLib reports whether a file starts with SteinLib's first line, or with a section as the files of PACE do.
func IsSteinLib(t *text.File, _ *settings.Options) bool {
	sample := t.Sample()
	for line, ok := sample.Next(); ok; line, ok = sample.Next() {
		if f := text.Words(nil, bytes.ToLower(line)); len(f) > 0 && !text.IsComment(line) {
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
	*text.File
	out                        *sink.Graph
	section                    string
	vertices, edges, terminals *uint64  // the declared counts, or nil
	names                      []string // the terminals
}

// ReadSteinLib reads a Steiner tree problem of SteinLib or PACE, and notes its terminals on the graph.
func ReadSteinLib(out *sink.Graph, t *text.File) {
	out.Undirected = true
	out.Report.Format = "PACE Steiner"
	out.Report.Weights = "the edge lines"
	s := &steinLib{File: t, out: out}
	var f [][]byte
	for line, ok := t.NextLine(); ok; line, ok = t.NextLine() {
		line, _, _ = bytes.Cut(line, []byte("#"))
		if f = text.Words(f, line); len(f) == 0 {
			continue
		}
		switch keyword := strings.ToLower(string(f[0])); {
		case s.section != "":
			s.inSection(keyword, f[1:])
		case keyword == "section" && len(f) > 1:
			s.section = strings.ToLower(string(f[1]))
		case keyword == "33d32945":
			out.Report.Format = "SteinLib"
		case keyword != "eof":
			t.Fail("expected a SECTION or EOF, not %s", text.Show(line))
		}
	}
	s.finish()
}

func (s *steinLib) inSection(keyword string, f [][]byte) {
	declared := func(what string) *uint64 {
		n := s.Count(s.only(f, what), what)
		return &n
	}
	switch graph, terminals := s.section == "graph", s.section == "terminals"; {
	case keyword == "end":
		s.section = ""
	case (graph || terminals || s.section == "nodeweights") && otherProblems[keyword] != "":
		s.Fail("%s belongs to the %s Steiner problem, which is not supported", strings.ToUpper(keyword),
			otherProblems[keyword])
	case !graph && !terminals:
		s.out.Report.Skipped++
	case graph && keyword == "nodes" && s.vertices == nil:
		n := s.out.DeclareVertices(&s.Lines, s.only(f, "the number of nodes"))
		s.vertices = &n
	case graph && keyword == "edges":
		s.edges = declared("the number of edges")
	case terminals && keyword == "terminals":
		s.terminals = declared("the number of terminals")
	case s.vertices == nil:
		s.Fail("the number of Nodes must come first")
	case graph && keyword == "e" && len(f) == 3:
		s.out.Serial().Edge(&s.Lines, s.Vertex(f[0], *s.vertices), s.Vertex(f[1], *s.vertices), s.Weight(f[2]))
	case terminals && keyword == "t":
		s.names = append(s.names, text.Itoa(s.Vertex(s.only(f, "a terminal"), *s.vertices)))
	default:
		s.Fail("%s with %d more fields is not a line of the %s section", text.Show([]byte(strings.ToUpper(keyword))),
			len(f), s.section)
	}
}

func (s *steinLib) only(f [][]byte, what string) []byte {
	if len(f) != 1 {
		s.Fail("%s must be one number", what)
	}
	return f[0]
}

func (s *steinLib) finish() {
	out := s.out
	if s.edges != nil {
		s.ExpectCount(*s.edges, out.EdgesRead(), "edges")
	}
	if s.terminals != nil {
		s.ExpectCount(*s.terminals, uint64(len(s.names)), "terminals")
	}
	switch {
	case s.section != "":
		s.FailFile("the %s section has no END; the file may be cut short", s.section)
	case s.vertices == nil:
		s.FailFile("there is no Graph section")
	}
	out.SetNote(terminalsNote, strings.Join(s.names, " "))
}

// WriteSteinLib writes an undirected graph and its terminals as a SteinLib file.
func WriteSteinLib(e *export.Writer) {
	e.RefuseIf(e.Graph.Directed(), "it is directed; read it with --undirected")
	renumber(e)
	e.Printf("33D32945 STP File, STP Format Version 1.0\n\nSECTION Graph\nNodes %d\nEdges %d\n", e.Graph.Vertices(),
		e.Graph.Edges())
	for edge := range e.Edges(false) {
		edgeLine(e, "E ", edge.From, edge.To, edge.Weight, true)
	}
	terminals := Terminals(e.Graph)
	e.Printf("END\n\nSECTION Terminals\nTerminals %d\n", len(terminals))
	for _, v := range terminals {
		e.Printf("T %d\n", numberOf(e, v))
	}
	e.Printf("END\n\nEOF\n")
}
