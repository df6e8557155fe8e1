package benchmark

import (
	"math"
	"math/bits"
	"regexp"
	"strconv"

	"github.com/pregel-go/pregel/graph/format/internal/export"
	"github.com/pregel-go/pregel/graph/format/internal/settings"
	"github.com/pregel-go/pregel/graph/format/internal/sink"
	"github.com/pregel-go/pregel/graph/format/internal/text"
	"github.com/pregel-go/pregel/internal/base/number"
)

var metisFlags = regexp.MustCompile(`^0*[01]{1,3}$`)

// A metis reads the lines of a METIS file, each of which lists the neighbours of
// the next vertex. Every edge is listed from both ends.
type metis struct {
	vertices, edges uint64
	leading         uint64 // how many numbers about the vertex come before its neighbours
	weighted        bool

	row, entries, loops uint64
	// balance gains a hash of each edge at one end and loses it at the other, so it ends at 0 if the lists agree.
	balance uint64
}

func (m *metis) header(at *text.Lines, line []byte) {
	f := text.Words(nil, line)
	if len(f) < 2 || len(f) > 4 || len(f) > 2 && !metisFlags.Match(f[2]) {
		at.Fail("expected the METIS header \"VERTICES EDGES [FLAGS [CONSTRAINTS]]\", not %s", text.Show(line))
	}
	m.vertices, m.edges = at.Count(f[0], "the number of vertices"), at.Count(f[1], "the number of edges")
	flags, constraints := uint64(0), uint64(1)
	if len(f) > 2 {
		flags = at.Count(f[2], "the flags")
	}
	if len(f) > 3 {
		constraints = at.Count(f[3], "the number of constraints")
	}
	m.leading = flags/100 + flags/10%10*constraints
	m.weighted = flags%10 == 1
}

// line reads the line of the next vertex. A blank line is a vertex without neighbours, or padding after the last
// vertex.
func (m *metis) line(at *text.Lines, line []byte, arc func(from, to uint64, weight float64)) {
	if m.row == m.vertices {
		if len(line) > 0 {
			at.Fail("there are more lines than the %d vertices declared", m.vertices)
		}
		return
	}
	m.row++
	field, rest := text.CutWord(line)
	for range m.leading {
		at.Count(field, "the weight or size of the vertex")
		field, rest = text.CutWord(rest)
	}
	for ; len(field) > 0; field, rest = text.CutWord(rest) {
		to := at.Vertex(field, m.vertices)
		weight := 1.0
		if m.weighted {
			if field, rest = text.CutWord(rest); len(field) == 0 {
				at.Fail("the neighbour %d has no weight", to)
			}
			weight = at.Weight(field)
		}
		m.entries++
		arc(m.row, to, weight)
	}
}

// weigh enters one end of an edge in the balance.
func (m *metis) weigh(from, to uint64, weight float64) {
	hi, lo := bits.Mul64(min(from, to)<<32^max(from, to)^0x9e3779b97f4a7c15,
		math.Float64bits(weight)^0xd6e8feb86659fd93)
	switch {
	case from < to:
		m.balance += hi ^ lo
	case from > to:
		m.balance -= hi ^ lo
	default:
		m.loops++
	}
}

func (m *metis) complete() bool {
	return m.row == m.vertices && (m.entries == 2*m.edges || m.entries+m.loops == 2*m.edges)
}

func isMETISComment(line []byte) bool { return len(line) > 0 && line[0] == '%' }

// IsMETIS tells METIS from an edge list, which is also lines of numbers. It reads the start of the file as METIS,
// and checks that every edge is listed from its other end too.
func IsMETIS(t *text.File, _ *settings.Options) bool {
	var m metis
	sample := t.Sample()
	mutual := 0
	ragged := false
	width := -1
	line, ok := sample.Next()
	for ok && (len(line) == 0 || isMETISComment(line)) {
		line, ok = sample.Next()
	}
	if text.Attempt(func() { m.header(&sample, line) }) != nil {
		return false
	}
	named := text.Extension(t.Name) == ".graph" || text.Extension(t.Name) == ".metis"
	type entry struct {
		from, to uint64
		weight   float64
	}
	var entries []entry
	err := text.Attempt(func() {
		for line, ok := sample.Next(); ok; line, ok = sample.Next() {
			n := len(text.Words(nil, line))
			if !isMETISComment(line) {
				ragged = ragged || width >= 0 && n != width && m.row < m.vertices
				width = n
				m.line(&sample, line, func(from, to uint64, weight float64) {
					entries = append(entries, entry{from, to, weight})
				})
			}
		}
	})
	for _, e := range entries {
		if e.to <= m.row && e.to != e.from {
			m.weigh(e.from, e.to, e.weight)
			mutual++
		}
	}
	consistent := err == nil && m.balance == 0 && m.vertices > 0
	switch {
	case named && (ragged || consistent):
		return true // A broken file counts too, so that the error says how it is broken.
	case t.Ended():
		return consistent && (m.complete() && m.edges > 0 || ragged && mutual > 3)
	}
	return consistent && m.entries <= 2*m.edges && (mutual > 3 || ragged && width > 3)
}

// ReadMETIS reads a METIS file as an undirected graph.
func ReadMETIS(out *sink.Graph, t *text.File) {
	t.MaxLine = text.MaxRowLine
	out.Undirected = true
	var m metis
	w := out.Serial()
	begun := false
	for line, ok := t.NextLine(); ok; line, ok = t.NextLine() {
		switch {
		case isMETISComment(line) || !begun && len(line) == 0:
			w.Skipped++
		case !begun:
			m.header(&t.Lines, line)
			out.DeclareVertices(&t.Lines, text.Words(nil, line)[0])
			begun = true
		default:
			m.line(&t.Lines, line, func(from, to uint64, weight float64) {
				m.weigh(from, to, weight)
				if from <= to || out.Options.Directed {
					w.Edge(&t.Lines, from, to, weight)
				}
			})
		}
	}
	if m.weighted {
		out.Report.Weights = "the neighbour lists"
	}
	switch {
	case m.row < m.vertices && m.entries == 2*m.edges && m.balance == 0:
		out.Report.Remark("the blank lines of the last %d vertices are missing", m.vertices-m.row)
	case m.row < m.vertices:
		t.ExpectCount(m.vertices, m.row, "vertices")
	case !m.complete():
		t.FailFile("%d edges were declared, and the lists hold %d ends rather than twice as many", m.edges, m.entries)
	case m.balance != 0:
		t.FailFile("some edge is listed from only one end, or with two weights; " +
			"for lists of out-edges, use --format adjacency")
	}
}

// WriteMETIS writes an undirected graph without self-loops as a METIS file.
func WriteMETIS(e *export.Writer) {
	e.RefuseIf(e.Graph.Directed(), "it is directed; read it with --undirected")
	e.RefuseIf(e.Info.SelfLoops > 0, "it has self-loops")
	renumber(e)
	e.Printf("%d %d", e.Graph.Vertices(), e.Graph.Edges())
	if e.Info.Weighted {
		e.Printf(" 1")
	}
	e.EndLine()
	if !e.Info.WholeWeights || e.Info.MinWeight < 1 {
		e.Loses("METIS itself accepts only whole weights of at least 1")
	}
	for _, row := range e.Rows() {
		for _, edge := range row {
			e.Line = append(strconv.AppendInt(e.Line, numberOf(e, edge.To), 10), ' ')
			if e.Info.Weighted {
				e.Line = append(number.Append(e.Line, edge.Weight), ' ')
			}
		}
		e.Line = e.Line[:max(len(e.Line)-1, 0)]
		e.EndLine()
	}
}
