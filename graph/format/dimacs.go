package format

import (
	"bytes"
	"strings"
	"sync"
)

// A dimacsDialect is what a problem line announces.
type dimacsDialect struct {
	title      string
	letter     string // that starts an edge; empty if none does
	undirected bool
	trusted    bool // the count of edges is the count of their lines
}

var dimacsDialects = map[string]dimacsDialect{
	"sp":  {"DIMACS shortest paths", "a", false, true},
	"max": {"DIMACS maximum flow", "a", false, true},
	"tw":  {"PACE treewidth", "", true, true},
	// Some of these list each edge both ways, and count either.
	"edge":  {"DIMACS edges", "e", true, false},
	"edges": {"DIMACS edges", "e", true, false},
	"col":   {"DIMACS edges", "e", true, false},
	"clq":   {"DIMACS edges", "e", true, false},
}

func isDIMACSComment(line []byte) bool {
	return len(line) == 0 || line[0]|0x20 == 'c' || line[0] == '#' || line[0] == '%'
}

// isDIMACS looks for a problem line, or for nothing but arcs.
func isDIMACS(t *text) bool {
	sample := t.sample()
	arcs := 0
	for line, ok := sample.next(); ok && arcs < 20; line, ok = sample.next() {
		f := words(nil, line)
		switch {
		case isDIMACSComment(line):
		case len(f) >= 4 && strings.EqualFold(string(f[0]), "p") && !isNumber(f[1]) && (isNumber(f[2]) || string(f[1]) == "aux"):
			return true
		case len(f) == 4 && string(f[0]) == "a" && isNumber(f[1]) && isNumber(f[2]):
			arcs++
		default:
			return arcs >= 2
		}
	}
	return arcs > 0
}

type dimacs struct {
	dimacsDialect
	loader          *loader
	declared        bool // by a problem line; without one, ids are any numbers
	vertices, edges uint64

	mu   sync.Mutex
	ends map[string]string // source and sink
}

func readDIMACS(l *loader, t *text) {
	d := &dimacs{loader: l, dimacsDialect: dimacsDialect{title: "DIMACS arcs without a problem line", letter: "a"}, ends: map[string]string{}}
	for t.more() {
		before := t.lines
		line, _ := t.next()
		if isDIMACSComment(line) {
			l.findings.Skipped++
			continue
		}
		if line[0]|0x20 == 'p' {
			d.problem(t, words(nil, line))
		} else {
			t.lines = before
		}
		break
	}
	l.findings.Format, l.findings.Weights, l.undirected = d.title, "the arc lines", d.undirected
	t.inParallel(d.parse)

	switch found := l.edgesRead(); {
	case d.trusted && d.undirected:
		l.expectEdges(t, d.edges, found, "edges")
	case d.trusted:
		l.expectEdges(t, d.edges, found, "arcs")
	case d.declared && found != d.edges && 2*found != d.edges && found != 2*d.edges:
		l.remark("%d edges were declared and %d found", d.edges, found)
	}
	for note, id := range d.ends {
		l.builder.SetNote(note, id)
	}
}

func (d *dimacs) problem(t *text, f [][]byte) {
	if len(f) < 4 {
		t.fail("the problem line must be \"p KIND VERTICES EDGES\"")
	}
	kind := strings.ToLower(string(f[1]))
	d.dimacsDialect, d.declared = dimacsDialects[kind]
	if !d.declared {
		t.fail("DIMACS problems of kind %q are not supported; sp, max, edge, col and tw are", kind)
	}
	d.edges = t.count(f[3], "the number of edges")
	d.vertices = d.loader.declareVertices(&t.lines, f[2])
}

func (d *dimacs) parse(s *sink, chunk *lines) {
	for line, ok := chunk.next(); ok; line, ok = chunk.next() {
		if isDIMACSComment(line) {
			s.skipped++
			continue
		}
		switch f := s.words(line); {
		case d.letter == "" && isDigit(line[0]):
			d.edge(s, chunk, f)
		case len(f[0]) == 1 && d.letter != "" && f[0][0]|0x20 == d.letter[0]:
			d.edge(s, chunk, f[1:])
		case string(f[0]) == "n" && d.letter == "e":
			s.skipped++ // the weight of a vertex
		case string(f[0]) == "n":
			d.end(chunk, f)
		case string(f[0]) == "p":
			chunk.fail("a problem line must come once, before the edges")
		default:
			chunk.fail("%s is not a line of %s", show(line), d.title)
		}
	}
}

func (d *dimacs) edge(s *sink, at *lines, f [][]byte) {
	if len(f) != 3 && (len(f) != 2 || d.letter == "a") {
		want := "two vertices and an optional weight"
		if d.letter == "a" {
			want = "two vertices and a weight"
		}
		at.fail("expected %s, not %s", want, show(bytes.Join(f, []byte(" "))))
	}
	var from, to uint64
	if d.declared {
		from, to = at.vertex(f[0], d.vertices), at.vertex(f[1], d.vertices)
	} else {
		from, to = at.count(f[0], "vertex"), at.count(f[1], "vertex")
	}
	weight := 1.0
	if len(f) == 3 {
		weight = at.weight(f[2])
	} else {
		s.weightless++
	}
	s.edge(at, from, to, weight)
}

// end reads "n ID s" or "n ID t".
func (d *dimacs) end(at *lines, f [][]byte) {
	note := ""
	if len(f) == 3 {
		note = map[string]string{"s": sourceNote, "t": sinkNote}[string(f[2])]
	}
	if note == "" {
		at.fail("a node line must be \"n ID s\" or \"n ID t\"")
	}
	id := itoa(at.vertex(f[1], d.vertices))
	d.mu.Lock()
	defer d.mu.Unlock()
	if other, seen := d.ends[note]; seen && other != id {
		at.fail("there is more than one %s", note)
	}
	d.ends[note] = id
}
