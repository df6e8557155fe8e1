package format

import (
	"math"
	"strconv"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/base/parallel"
	"github.com/pregel-go/pregel/internal/base/progress"
	"github.com/pregel-go/pregel/internal/storage/build"
	"github.com/pregel-go/pregel/internal/storage/csr"
)

// A sink is where one worker puts what it parses.
type sink struct {
	loader *loader
	batch  *graph.Batch
	buffer []byte // for a chunk
	fields [][]byte
	digits [2][]byte // for the name of each end
	sided  [2][]byte // likewise

	cells     []cell                     // of the row
	fieldsMet map[columnKey]*build.Field // the loader's, without its lock
	element   int64                      // counts the lists of attributes
	filled    map[*build.Field]int64     // the last of those lists that had a value for a field
	met       idSample                   // of the edges' ids, if there are tables of vertices

	edges      int64
	labelBytes int64 // since the last report
	weightless int64 // edges without a weight, where others have one
	skipped    int64 // comments and empty rows
	huge       bool  // a weight is past 2^53
	classes    uint8 // of the bytes of all labels
	suspects   int   // mentions of the names in a first row that might be a header
	seen       [oddities]sighting
	first      []sampleEdge
	_          parallel.Pad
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
	l := s.loader
	if l.weightless {
		weight = 1
	}
	if l.declared != nil {
		l.declared.expectNumber(at, from)
		l.declared.expectNumber(at, to)
	}
	if l.probe != nil {
		s.meet(hashNumber(from))
		s.meet(hashNumber(to))
	}
	if s.edges < firstEdges || l.ids.sides[0] != "" {
		s.digits[0], s.digits[1] = strconv.AppendUint(s.digits[0][:0], from, 10), strconv.AppendUint(s.digits[1][:0], to, 10)
		if l.ids.sides[0] != "" {
			s.labelledEdge(at, s.digits[0], s.digits[1], weight)
			return
		}
		s.keepFirst(at, s.digits[0], s.digits[1], weight)
	}
	s.count(weight)
	s.batch.AddEdge(from, to, weight)
	if len(s.cells) > 0 {
		s.setCells(at)
	}
}

func (s *sink) keepFirst(at *lines, from, to []byte, weight float64) {
	if s.edges < firstEdges {
		s.first = append(s.first, sampleEdge{s.loader.part, FirstEdge{at.number, abridge(from), abridge(to), weight}})
	}
}

// sampleEvery is how many edges go by between reports of progress.
const sampleEvery = 1 << 10

func (s *sink) count(weight float64) {
	s.edges++
	if s.edges%sampleEvery == 0 {
		read := progress.Input{Edges: sampleEvery, WeightBytes: csr.KindOf(weight).Size(), LabelBytes: s.labelBytes}
		if len(s.cells) > 0 {
			read.Columns, read.CellBytes = s.inner().Input.EdgeColumns()
		}
		s.loader.progress.tracker.AddInput(read)
		s.labelBytes = 0
	}
	if math.Abs(weight) >= 1<<53 {
		s.huge = true
	}
}

// namedEdge adds an edge between vertices named by numbers or by text. It reports whether it
// had both its ends.
func (s *sink) namedEdge(at *lines, from, to []byte, weight float64) bool {
	fields, names := [2][]byte{from, to}, [2][]byte{s.id(at, from, 0), s.id(at, to, 1)}
	u, numbered := parseID(names[0])
	v, too := parseID(names[1])
	switch {
	case numbered && too:
		s.edge(at, u, v, weight)
	case names[0] == nil || names[1] == nil:
		s.loneEnd(at, fields, names)
		return false
	default:
		s.labelledEdge(at, names[0], names[1], weight)
	}
	return true
}

// loneEnd takes a row that lacks an end. The other is still a vertex.
func (s *sink) loneEnd(at *lines, fields, names [2][]byte) {
	for end, name := range names {
		if name != nil && !isID(name) && s.loader.ids.numeric && fields[1-end] != nil && len(fields[1-end]) == 0 {
			at.fail("a vertex has an empty id") // as in a row of totals
		}
		if name != nil {
			s.addVertex(s.onSide(name, end))
		} else if end == 0 || names[0] != nil {
			s.seen[incomplete].note(at, fields[end])
		}
	}
}

func (s *sink) onSide(name []byte, end int) []byte {
	if side := s.loader.ids.sides[end]; side != "" {
		s.sided[end] = append(append(s.sided[end][:0], side...), name...)
		return s.sided[end]
	}
	return name
}

func (s *sink) labelledEdge(at *lines, from, to []byte, weight float64) {
	if ids := &s.loader.ids; ids.suspectLine > 0 {
		for _, name := range &ids.suspect {
			if name == string(from) || name == string(to) {
				s.suspects++
			}
		}
	}
	if s.loader.weightless {
		weight = 1
	}
	if declared := s.loader.declared; declared != nil {
		declared.expect(at, from)
		declared.expect(at, to)
	}
	if s.loader.probe != nil {
		s.meetName(from)
		s.meetName(to)
	}
	from, to = s.onSide(from, 0), s.onSide(to, 1)
	s.keepFirst(at, from, to, weight)
	s.labelBytes += int64(len(from) + len(to))
	s.count(weight)
	s.batch.AddLabeledEdge(from, to, weight)
	s.setCells(at)
}

// row adds the edge of a table's row, which has no weight unless it says so.
func (s *sink) row(at *lines, from, to []byte, weight float64, weighted bool) {
	if s.namedEdge(at, from, to, weight) && !weighted {
		s.weightless++
	}
}

// street adds a row of pgRouting, which has a cost for each way. A negative one means no edge.
func (s *sink) street(at *lines, ends [2][]byte, costs [2]float64) {
	for way, cost := range costs {
		if cost >= 0 {
			s.namedEdge(at, ends[way], ends[1-way], cost)
		} else {
			s.namedVertex(at, ends[way], way)
		}
	}
}

// namedVertex adds a vertex, as one end of an edge would, and returns its name in UTF-8.
func (s *sink) namedVertex(at *lines, field []byte, end int) (name []byte) {
	if name = s.id(at, field, end); name != nil {
		name = s.onSide(name, end)
		s.addVertex(name)
	}
	return name
}

func (s *sink) addVertex(name []byte) {
	if s.loader.probe != nil {
		s.meetName(name)
	}
	if id, numbered := parseID(name); numbered {
		s.batch.AddVertex(id)
	} else {
		s.batch.AddLabeledVertex(name)
	}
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
