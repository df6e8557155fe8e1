package benchmark

import (
	"bytes"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/graph/format/internal/export"
	"github.com/pregel-go/pregel/graph/format/internal/settings"
	"github.com/pregel-go/pregel/graph/format/internal/sink"
	"github.com/pregel-go/pregel/graph/format/internal/text"
)

var matrixMarketBanner = regexp.MustCompile(`(?i)^\s*%%?\s*MatrixMarket\b`)

// IsMatrixMarket reports whether a file has the banner or the extension of Matrix Market.
func IsMatrixMarket(t *text.File, _ *settings.Options) bool {
	return matrixMarketBanner.Match(t.Start()) || text.Extension(t.Name) == ".mtx"
}

type matrixMarket struct {
	fields        int     // the number of fields in an entry
	mirror        float64 // the factor of the entry that is not stored, in a skew-symmetric matrix
	rows, columns uint64
}

// ReadMatrixMarket reads a sparse matrix in coordinate form. A matrix that is not square gives a bipartite graph.
func ReadMatrixMarket(out *sink.Graph, t *text.File) {
	var m matrixMarket
	m.readBanner(out, t)
	line, ok := t.NextLine()
	for ok && (len(line) == 0 || text.IsComment(line)) {
		line, ok = t.NextLine()
		out.Report.Skipped++
	}
	f := text.Words(nil, line)
	if len(f) != 3 {
		t.Fail("expected the numbers of rows, columns and entries, not %s", text.Show(line))
	}
	m.rows, m.columns = t.Count(f[0], "the number of rows"), t.Count(f[1], "the number of columns")
	entries := t.Count(f[2], "the number of entries")
	switch {
	case m.rows == m.columns && !out.Options.Bipartite:
		out.DeclareVertices(&t.Lines, f[0])
	case out.Undirected || m.mirror != 0:
		t.Fail("a symmetric matrix must be square, and its rows and columns are one kind of vertex")
	case max(m.rows, m.columns, m.rows+m.columns) > graph.MaxVertices:
		t.Fail("%d rows and %d columns are more vertices than the limit of %d", m.rows, m.columns,
			uint64(graph.MaxVertices))
	default:
		m.declareSides(out, t)
	}
	out.InParallel(t, m.parse)
	found := out.EdgesRead()
	if m.mirror != 0 {
		found /= 2
	}
	t.ExpectCount(entries, found, "entries")
}

// declareSides makes a vertex of each row and of each column.
func (m *matrixMarket) declareSides(out *sink.Graph, t *text.File) {
	trial := out.Options.Budget.NewAccount()
	defer trial.Close()
	t.CheckRead(trial.Require(8*int64(m.rows+m.columns), "the vertices that it declares"))
	out.Separate("row", "column")
	out.Undirected = true
	var digits []byte
	for end, count := range []uint64{m.rows, m.columns} {
		for v := uint64(1); v <= count; v++ {
			digits = strconv.AppendUint(digits[:0], v, 10)
			if v%4096 == 0 {
				t.CheckAlive()
			}
			out.Serial().NamedVertex(&t.Lines, digits, end)
		}
	}
}

func (m *matrixMarket) readBanner(out *sink.Graph, t *text.File) {
	line, ok := t.NextLine()
	for ok && len(line) == 0 {
		line, ok = t.NextLine()
	}
	prefix := matrixMarketBanner.Find(line)
	f := strings.Fields(strings.ToLower(string(line[len(prefix):])))
	switch {
	case prefix == nil || len(f) < 4 || f[0] != "matrix":
		t.Fail("expected \"%%%%MatrixMarket matrix coordinate FIELD SYMMETRY\", not %s; "+
			"for a plain list of edges, use --format edgelist", text.Show(line))
	case f[1] != "coordinate":
		t.Fail("Matrix Market files of the form %q are not supported; save the matrix as sparse, in coordinate form",
			f[1])
	case !slices.Contains([]string{"pattern", "integer", "real", "double", "unsigned-integer"}, f[2]):
		t.Fail("%s entries cannot be weights", f[2])
	case !slices.Contains([]string{"general", "symmetric", "skew-symmetric"}, f[3]):
		t.Fail("%s matrices are not supported", f[3])
	}
	m.fields = 2
	out.Undirected = f[3] == "symmetric"
	if f[2] != "pattern" {
		m.fields = 3
		out.Report.Weights = "the entries"
	}
	if f[3] == "skew-symmetric" {
		m.mirror = -1
	}
}

func (m *matrixMarket) parse(w *sink.Worker, chunk *text.Lines) {
	for line, ok := chunk.Next(); ok; line, ok = chunk.Next() {
		if len(line) == 0 || text.IsComment(line) {
			w.Skipped++
			continue
		}
		f := w.Words(line)
		if len(f) != m.fields {
			chunk.Fail("the banner promises entries of %d fields, not %s", m.fields,
				text.Show(bytes.Join(f, []byte(" "))))
		}
		row := chunk.Vertex(f[0], m.rows)
		column := chunk.Vertex(f[1], m.columns)
		weight := 1.0
		if m.fields == 3 {
			weight = chunk.Weight(f[2])
		}
		w.Edge(chunk, row, column, weight)
		if m.mirror != 0 {
			w.Edge(chunk, column, row, m.mirror*weight)
		}
	}
}

// WriteMatrixMarket writes a graph as a sparse matrix in coordinate form.
func WriteMatrixMarket(e *export.Writer) {
	renumber(e)
	field, symmetry := "pattern", "general"
	if e.Info.Weighted {
		field = "real"
	}
	if !e.Graph.Directed() {
		symmetry = "symmetric"
	}
	e.Printf("%%%%MatrixMarket matrix coordinate %s %s\n%d %[3]d %d\n", field, symmetry, e.Graph.Vertices(),
		e.Graph.Edges())
	for edge := range e.Edges(false) {
		if !e.Graph.Directed() {
			edge.From, edge.To = edge.To, edge.From // A symmetric matrix stores its lower triangle.
		}
		edgeLine(e, "", edge.From, edge.To, edge.Weight, e.Info.Weighted)
	}
}
