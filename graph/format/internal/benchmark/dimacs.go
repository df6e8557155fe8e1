package benchmark

import (
	"bytes"
	"strings"
	"sync"

	"github.com/pregel-go/pregel/graph/format/internal/export"
	"github.com/pregel-go/pregel/graph/format/internal/settings"
	"github.com/pregel-go/pregel/graph/format/internal/sink"
	"github.com/pregel-go/pregel/graph/format/internal/text"
)

// A dimacsDialect is what a problem line announces.
type dimacsDialect struct {
	title      string
	letter     string // the letter that starts an edge's line, or "" if there is none
	undirected bool
	trusted    bool // the declared number of edges must equal the number of their lines
}

var dimacsDialects = map[string]dimacsDialect{
	"sp":  {"DIMACS shortest paths", "a", false, true},
	"max": {"DIMACS maximum flow", "a", false, true},
	"tw":  {"PACE treewidth", "", true, true},
	// Some such files list each edge both ways, and may count edges or lines.
	"edge":  {"DIMACS edges", "e", true, false},
	"edges": {"DIMACS edges", "e", true, false},
	"col":   {"DIMACS edges", "e", true, false},
	"clq":   {"DIMACS edges", "e", true, false},
}

func isDIMACSComment(line []byte) bool {
	return len(line) == 0 || line[0]|0x20 == 'c' || line[0] == '#' || line[0] == '%'
}

// IsDIMACS reports whether a file starts with a problem line, or with nothing but arcs.
func IsDIMACS(t *text.File, _ *settings.Options) bool {
	sample := t.Sample()
	arcs := 0
	for line, ok := sample.Next(); ok && arcs < 20; line, ok = sample.Next() {
		f := text.Words(nil, line)
		switch {
		case isDIMACSComment(line):
		case len(f) >= 4 && strings.EqualFold(string(f[0]), "p") && !text.IsNumber(f[1]) &&
			(text.IsNumber(f[2]) || string(f[1]) == "aux"):
			return true
		case len(f) == 4 && string(f[0]) == "a" && text.IsNumber(f[1]) && text.IsNumber(f[2]):
			arcs++
		default:
			return arcs >= 2
		}
	}
	return arcs > 0
}

type dimacs struct {
	dimacsDialect
	out             *sink.Graph
	declared        bool // there is a problem line; without it, the ids may be any numbers
	vertices, edges uint64

	mu   sync.Mutex
	ends map[string]string // the source and the sink, by the names of their notes
}

// ReadDIMACS reads the formats of the DIMACS challenges, and the treewidth format of PACE.
func ReadDIMACS(out *sink.Graph, t *text.File) {
	d := &dimacs{
		out:           out,
		dimacsDialect: dimacsDialect{title: "DIMACS arcs without a problem line", letter: "a"},
		ends:          map[string]string{},
	}
	for t.More() {
		before := t.Lines
		line, _ := t.Next()
		if isDIMACSComment(line) {
			out.Report.Skipped++
			continue
		}
		if line[0]|0x20 == 'p' {
			d.problem(t, text.Words(nil, line))
		} else {
			t.Lines = before
		}
		break
	}
	out.Report.Format = d.title
	out.Report.Weights = "the arc lines"
	out.Undirected = d.undirected
	out.InParallel(t, d.parse)

	switch found := out.EdgesRead(); {
	case d.trusted && d.undirected:
		t.ExpectCount(d.edges, found, "edges")
	case d.trusted:
		t.ExpectCount(d.edges, found, "arcs")
	case d.declared && found != d.edges && 2*found != d.edges && found != 2*d.edges:
		out.Report.Remark("%d edges were declared and %d found", d.edges, found)
	}
	for note, id := range d.ends {
		out.SetNote(note, id)
	}
}

func (d *dimacs) problem(t *text.File, f [][]byte) {
	if len(f) < 4 {
		t.Fail("the problem line must be \"p KIND VERTICES EDGES\"")
	}
	kind := strings.ToLower(string(f[1]))
	d.dimacsDialect, d.declared = dimacsDialects[kind]
	if !d.declared {
		t.Fail("DIMACS problems of kind %q are not supported; sp, max, edge, col and tw are", kind)
	}
	d.edges = t.Count(f[3], "the number of edges")
	d.vertices = d.out.DeclareVertices(&t.Lines, f[2])
}

func (d *dimacs) parse(w *sink.Worker, chunk *text.Lines) {
	for line, ok := chunk.Next(); ok; line, ok = chunk.Next() {
		if isDIMACSComment(line) {
			w.Skipped++
			continue
		}
		switch f := w.Words(line); {
		case d.letter == "" && text.IsDigit(line[0]):
			d.edge(w, chunk, f)
		case len(f[0]) == 1 && d.letter != "" && f[0][0]|0x20 == d.letter[0]:
			d.edge(w, chunk, f[1:])
		case string(f[0]) == "n" && d.letter == "e":
			w.Skipped++ // The line gives the weight of a vertex.
		case string(f[0]) == "n":
			d.end(chunk, f)
		case string(f[0]) == "p":
			chunk.Fail("a problem line must come once, before the edges")
		default:
			chunk.Fail("%s is not a line of %s", text.Show(line), d.title)
		}
	}
}

func (d *dimacs) edge(w *sink.Worker, at *text.Lines, f [][]byte) {
	if len(f) != 3 && (len(f) != 2 || d.letter == "a") {
		want := "two vertices and an optional weight"
		if d.letter == "a" {
			want = "two vertices and a weight"
		}
		at.Fail("expected %s, not %s", want, text.Show(bytes.Join(f, []byte(" "))))
	}
	var from, to uint64
	if d.declared {
		from, to = at.Vertex(f[0], d.vertices), at.Vertex(f[1], d.vertices)
	} else {
		from, to = at.Count(f[0], "vertex"), at.Count(f[1], "vertex")
	}
	weight := 1.0
	if len(f) == 3 {
		weight = at.Weight(f[2])
	} else {
		w.Weightless++
	}
	w.Edge(at, from, to, weight)
}

// end reads "n ID s" or "n ID t".
func (d *dimacs) end(at *text.Lines, f [][]byte) {
	note := ""
	if len(f) == 3 {
		note = map[string]string{"s": sourceNote, "t": sinkNote}[string(f[2])]
	}
	if note == "" {
		at.Fail("a node line must be \"n ID s\" or \"n ID t\"")
	}
	id := text.Itoa(at.Vertex(f[1], d.vertices))
	d.mu.Lock()
	defer d.mu.Unlock()
	if other, seen := d.ends[note]; seen && other != id {
		at.Fail("there is more than one %s", note)
	}
	d.ends[note] = id
}

// WriteDIMACS writes a maximum-flow problem if the graph has a source and a sink, and otherwise arcs or plain edges.
func WriteDIMACS(e *export.Writer) {
	renumber(e)
	source, sink, flow := SourceAndSink(e.Graph)
	prefix := "a "
	arcs := flow || e.Graph.Directed() || e.Info.Weighted
	lines := e.Graph.Edges()
	if arcs && !e.Graph.Directed() {
		lines = 2*lines - e.Info.SelfLoops
		e.Loses("each edge is written as two arcs, so read it with --undirected --duplicates min")
	}
	switch {
	case flow:
		e.Printf("p max %d %d\nn %d s\nn %d t\n", e.Graph.Vertices(), lines, numberOf(e, source),
			numberOf(e, sink))
	case arcs:
		e.Printf("p sp %d %d\n", e.Graph.Vertices(), lines)
	default:
		prefix = "e "
		e.Printf("p edge %d %d\n", e.Graph.Vertices(), lines)
	}
	for edge := range e.Edges(arcs) {
		edgeLine(e, prefix, edge.From, edge.To, edge.Weight, arcs)
	}
}
