package format

import (
	"math"
	"math/bits"
	"regexp"
)

var metisFlags = regexp.MustCompile(`^0*[01]{1,3}$`)

// A metis reads the lines of a METIS file, each of which lists the neighbours of
// the next vertex. Every edge is listed from both ends.
type metis struct {
	vertices, edges uint64
	leading         uint64 // numbers about the vertex, before its neighbours
	weighted        bool

	row, entries, loops uint64
	// balance adds a hash of each edge from one end, and takes it away from the other.
	balance uint64
}

func (m *metis) header(at *lines, line []byte) {
	f := words(nil, line)
	if len(f) < 2 || len(f) > 4 || len(f) > 2 && !metisFlags.Match(f[2]) {
		at.fail("expected the METIS header \"VERTICES EDGES [FLAGS [CONSTRAINTS]]\", not %s", show(line))
	}
	m.vertices, m.edges = at.count(f[0], "the number of vertices"), at.count(f[1], "the number of edges")
	flags, constraints := uint64(0), uint64(1)
	if len(f) > 2 {
		flags = at.count(f[2], "the flags")
	}
	if len(f) > 3 {
		constraints = at.count(f[3], "the number of constraints")
	}
	m.leading, m.weighted = flags/100+flags/10%10*constraints, flags%10 == 1
}

// line reads the next vertex. A blank line is one without neighbours, or padding
// after the last.
func (m *metis) line(at *lines, line []byte, arc func(from, to uint64, weight float64)) {
	if m.row == m.vertices {
		if len(line) > 0 {
			at.fail("there are more lines than the %d vertices declared", m.vertices)
		}
		return
	}
	m.row++
	field, rest := cutWord(line)
	for range m.leading {
		at.count(field, "the weight or size of the vertex")
		field, rest = cutWord(rest)
	}
	for ; len(field) > 0; field, rest = cutWord(rest) {
		to, weight := at.vertex(field, m.vertices), 1.0
		if m.weighted {
			if field, rest = cutWord(rest); len(field) == 0 {
				at.fail("the neighbour %d has no weight", to)
			}
			weight = at.weight(field)
		}
		m.entries++
		arc(m.row, to, weight)
	}
}

func (m *metis) weigh(from, to uint64, weight float64) {
	hi, lo := bits.Mul64(min(from, to)<<32^max(from, to)^0x9e3779b97f4a7c15, math.Float64bits(weight)^0xd6e8feb86659fd93)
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

// isMETIS must tell METIS from an edge list, which is also lines of numbers. It
// reads the start as METIS, and sees whether every edge comes back from its other end.
func isMETIS(t *text) bool {
	var m metis
	sample, mutual, ragged, width := t.sample(), 0, false, -1
	line, ok := sample.next()
	for ok && (len(line) == 0 || isMETISComment(line)) {
		line, ok = sample.next()
	}
	if attempt(func() { m.header(&sample, line) }) != nil {
		return false
	}
	named := Extension(t.file) == ".graph" || Extension(t.file) == ".metis"
	type entry struct {
		from, to uint64
		weight   float64
	}
	var entries []entry
	err := attempt(func() {
		for line, ok := sample.next(); ok; line, ok = sample.next() {
			if n := len(words(nil, line)); !isMETISComment(line) {
				ragged, width = ragged || width >= 0 && n != width && m.row < m.vertices, n
				m.line(&sample, line, func(from, to uint64, weight float64) { entries = append(entries, entry{from, to, weight}) })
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
		return true // even if it is broken, so that the error says how
	case t.ended:
		return consistent && (m.complete() && m.edges > 0 || ragged && mutual > 3)
	}
	return consistent && m.entries <= 2*m.edges && (mutual > 3 || ragged && width > 3)
}

func readMETIS(l *loader, t *text) {
	t.maxLine, l.undirected = maxRowLine, true
	var m metis
	s, begun := l.sinks[0], false
	for line, ok := t.nextLine(); ok; line, ok = t.nextLine() {
		switch {
		case isMETISComment(line) || !begun && len(line) == 0:
			s.skipped++
		case !begun:
			m.header(&t.lines, line)
			l.declareVertices(&t.lines, words(nil, line)[0])
			begun = true
		default:
			m.line(&t.lines, line, func(from, to uint64, weight float64) {
				m.weigh(from, to, weight)
				if from <= to || l.Directed {
					s.edge(&t.lines, from, to, weight)
				}
			})
		}
	}
	if m.weighted {
		l.findings.Weights = "the neighbour lists"
	}
	switch {
	case m.row < m.vertices && m.entries == 2*m.edges && m.balance == 0:
		l.remark("the blank lines of the last %d vertices are missing", m.vertices-m.row)
	case m.row < m.vertices:
		l.expectEdges(t, m.vertices, m.row, "vertices")
	case !m.complete():
		t.failFile("%d edges were declared, and the lists hold %d ends rather than twice as many", m.edges, m.entries)
	case m.balance != 0:
		t.failFile("some edge is listed from only one end, or with two weights; for lists of out-edges, use --format adjacency")
	}
}
