package format

import (
	"bytes"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/pregel-go/pregel/graph"
)

var matrixMarketBanner = regexp.MustCompile(`(?i)^\s*%%?\s*MatrixMarket\b`)

func isMatrixMarket(t *text) bool {
	return matrixMarketBanner.Match(t.carry) || Extension(t.file) == ".mtx"
}

type matrixMarket struct {
	fields        int     // of an entry
	mirror        float64 // the factor of the entry that is not stored, in a skew-symmetric matrix
	rows, columns uint64
}

func readMatrixMarket(l *loader, t *text) {
	var m matrixMarket
	m.readBanner(l, t)
	line, ok := t.nextLine()
	for ok && (len(line) == 0 || isComment(line)) {
		line, ok = t.nextLine()
		l.findings.Skipped++
	}
	f := words(nil, line)
	if len(f) != 3 {
		t.fail("expected the numbers of rows, columns and entries, not %s", show(line))
	}
	m.rows, m.columns = t.count(f[0], "the number of rows"), t.count(f[1], "the number of columns")
	entries := t.count(f[2], "the number of entries")
	switch {
	case m.rows == m.columns && !l.Bipartite:
		l.declareVertices(&t.lines, f[0])
	case l.undirected || m.mirror != 0:
		t.fail("a symmetric matrix must be square, and its rows and columns are one kind of vertex")
	case max(m.rows, m.columns, m.rows+m.columns) > graph.MaxVertices:
		t.fail("%d rows and %d columns are more vertices than the limit of %d", m.rows, m.columns, uint64(graph.MaxVertices))
	default:
		m.declareSides(l, t)
	}
	t.inParallel(m.parse)
	found := l.edgesRead()
	if m.mirror != 0 {
		found /= 2
	}
	l.expectEdges(t, entries, found, "entries")
}

// declareSides makes a vertex of each row and of each column.
func (m *matrixMarket) declareSides(l *loader, t *text) {
	trial := l.Budget.NewAccount()
	defer trial.Close()
	t.checkRead(trial.Require(8*int64(m.rows+m.columns), "the vertices that it declares"))
	l.separate("row", "column")
	l.undirected = true
	var digits []byte
	for end, count := range []uint64{m.rows, m.columns} {
		for v := uint64(1); v <= count; v++ {
			digits = strconv.AppendUint(digits[:0], v, 10)
			if v%4096 == 0 {
				l.checkAlive()
			}
			l.sinks[0].namedVertex(&t.lines, digits, end)
		}
	}
}

func (m *matrixMarket) readBanner(l *loader, t *text) {
	line, ok := t.nextLine()
	for ok && len(line) == 0 {
		line, ok = t.nextLine()
	}
	prefix := matrixMarketBanner.Find(line)
	f := strings.Fields(strings.ToLower(string(line[len(prefix):])))
	switch {
	case prefix == nil || len(f) < 4 || f[0] != "matrix":
		t.fail("expected \"%%%%MatrixMarket matrix coordinate FIELD SYMMETRY\", not %s; for a plain list of edges, use --format edgelist", show(line))
	case f[1] != "coordinate":
		t.fail("Matrix Market files of the form %q are not supported; save the matrix as sparse, in coordinate form", f[1])
	case !slices.Contains([]string{"pattern", "integer", "real", "double", "unsigned-integer"}, f[2]):
		t.fail("%s entries cannot be weights", f[2])
	case !slices.Contains([]string{"general", "symmetric", "skew-symmetric"}, f[3]):
		t.fail("%s matrices are not supported", f[3])
	}
	m.fields, l.undirected = 2, f[3] == "symmetric"
	if f[2] != "pattern" {
		m.fields, l.findings.Weights = 3, "the entries"
	}
	if f[3] == "skew-symmetric" {
		m.mirror = -1
	}
}

func (m *matrixMarket) parse(s *sink, chunk *lines) {
	for line, ok := chunk.next(); ok; line, ok = chunk.next() {
		if len(line) == 0 || isComment(line) {
			s.skipped++
			continue
		}
		f := s.words(line)
		if len(f) != m.fields {
			chunk.fail("the banner promises entries of %d fields, not %s", m.fields, show(bytes.Join(f, []byte(" "))))
		}
		row, column, weight := chunk.vertex(f[0], m.rows), chunk.vertex(f[1], m.columns), 1.0
		if m.fields == 3 {
			weight = chunk.weight(f[2])
		}
		s.edge(chunk, row, column, weight)
		if m.mirror != 0 {
			s.edge(chunk, column, row, m.mirror*weight)
		}
	}
}
