package format

import (
	"bytes"
	"math"
	"strconv"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/base/parallel"
	"github.com/pregel-go/pregel/internal/base/progress"
	"github.com/pregel-go/pregel/internal/storage/csr"
)

// maxLabel is the longest name of a vertex, in bytes.
const maxLabel = 64 << 10

// A sink is where one worker puts what it parses.
type sink struct {
	loader *loader
	batch  *graph.Batch
	buffer []byte // for a chunk
	fields [][]byte

	edges      int64
	labelBytes int64 // since the last report
	weightless int64 // edges without a weight, where others have one
	skipped    int64 // comments and empty rows
	huge       bool  // a weight is past 2^53
	legacy     bool  // a label was not UTF-8
	label      sighting
	_          parallel.Pad
}

// A sighting is the first label seen.
type sighting struct {
	file, text string
	line       int64
}

// words splits a line at its blanks, up to any comment. The result is reused.
func (s *sink) words(line []byte) [][]byte {
	s.fields = words(s.fields, line)
	for i, field := range s.fields {
		if i > 0 && isComment(field) {
			return s.fields[:i]
		}
	}
	return s.fields
}

// edge adds an edge between numbered vertices.
func (s *sink) edge(at *lines, from, to uint64, weight float64) {
	if declared := s.loader.declared; declared != nil {
		declared.expectNumber(at, from)
		declared.expectNumber(at, to)
	}
	s.count(weight)
	s.batch.AddEdge(from, to, weight)
}

// sampleEvery is how many edges go by between reports of progress.
const sampleEvery = 1 << 10

func (s *sink) count(weight float64) {
	if s.edges++; s.edges%sampleEvery == 0 {
		s.loader.progress.tracker.AddInput(progress.Input{Edges: sampleEvery, WeightBytes: csr.KindOf(weight).Size(), LabelBytes: s.labelBytes})
		s.labelBytes = 0
	}
	if math.Abs(weight) >= 1<<53 {
		s.huge = true
	}
}

// namedEdge adds an edge between vertices named by numbers or by text.
func (s *sink) namedEdge(at *lines, from, to []byte, weight float64) {
	u, numbered := parseID(from)
	if v, too := parseID(to); numbered && too {
		s.edge(at, u, v, weight)
		return
	}
	from, to = s.labelOf(at, from), s.labelOf(at, to)
	if declared := s.loader.declared; declared != nil {
		declared.expectName(at, from)
		declared.expectName(at, to)
	}
	s.labelBytes += int64(len(from) + len(to))
	s.count(weight)
	s.batch.AddLabeledEdge(from, to, weight)
}

// namedVertex adds a vertex, and returns its name in UTF-8.
func (s *sink) namedVertex(at *lines, name []byte) []byte {
	if id, numbered := parseID(name); numbered {
		s.batch.AddVertex(id)
		return name
	}
	name = s.labelOf(at, name)
	s.batch.AddLabeledVertex(name)
	return name
}

// labelOf checks a name and returns it in UTF-8. One that is not is taken to be
// in Windows-1252, which is what spreadsheets save in most of the West.
func (s *sink) labelOf(at *lines, name []byte) []byte {
	switch {
	case len(name) == 0:
		at.fail("a vertex has an empty id")
	case len(name) > maxLabel:
		at.fail("the id %s is longer than the limit of %d bytes", show(name), maxLabel)
	case bytes.IndexByte(name, 0) >= 0:
		at.fail("the id %s holds a zero byte; the file is damaged or not text", show(name))
	case !utf8.Valid(name):
		name, s.legacy = decodeLegacy(name), true
	}
	if s.label.file == "" {
		if _, numbered := parseID(name); !numbered {
			s.label = sighting{at.file, show(name), at.number}
		}
	}
	return name
}

func decodeLegacy(name []byte) (decoded []byte) {
	for _, b := range name {
		r := charmap.Windows1252.DecodeByte(b)
		if r == utf8.RuneError {
			r = rune(b) // the five bytes that it leaves undefined must stay distinct
		}
		decoded = utf8.AppendRune(decoded, r)
	}
	return decoded
}

// edgesRead returns how many edges all workers have added.
func (l *loader) edgesRead() (n uint64) {
	for _, s := range l.sinks {
		n += uint64(s.edges)
	}
	return n
}

// expectEdges checks a count that the file has declared, and can be trusted on.
func (l *loader) expectEdges(t *text, declared, found uint64, what string) {
	hint := ""
	if found < declared {
		hint = "; the file may be cut short"
	}
	if found != declared {
		t.failFile("%d %s were declared and %d found%s", declared, what, found, hint)
	}
}

// declareVertices adds the vertices 1 to n of a file that declares them.
func (l *loader) declareVertices(at *lines, field []byte) uint64 {
	n := at.count(field, "the number of vertices")
	if n > graph.MaxVertices {
		at.fail("%d vertices are more than the limit of %d", n, uint64(graph.MaxVertices))
	}
	l.builder.AddRange(1, n)
	return n
}

func itoa(n uint64) string { return strconv.FormatUint(n, 10) }
