package sink

import (
	"math"
	"strconv"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/graph/format/internal/report"
	"github.com/pregel-go/pregel/graph/format/internal/scalar"
	"github.com/pregel-go/pregel/graph/format/internal/text"
	"github.com/pregel-go/pregel/internal/base/parallel"
	"github.com/pregel-go/pregel/internal/base/progress"
	"github.com/pregel-go/pregel/internal/storage/build"
	"github.com/pregel-go/pregel/internal/storage/csr"
)

// A Worker adds what one goroutine parses.
type Worker struct {
	Skipped    int64 // comments and empty rows, which the reader counts
	Weightless int64 // edges that were given no weight; a reader that calls Edge or NamedEdge counts them

	graph  *Graph
	batch  *graph.Batch
	fields [][]byte  // the result of Words
	digits [2][]byte // for each end, room for its number in decimal
	sided  [2][]byte // for each end, room for its name with the prefix of its side

	cells     []Cell                     // the cells of the current row
	fieldsMet map[columnKey]*build.Field // a cache of Columns.Field that needs no lock
	element   int64                      // the number of lists of attributes so far
	filled    map[*build.Field]int64     // for each field, the last list of attributes that had a value for it
	met       idSample                   // a sample of the ids, while a probe is set

	edges      int64
	labelBytes int64 // bytes of labels since the last report of progress
	huge       bool  // some weight is at least 2^53
	classes    uint8 // the classes of the bytes in all labels
	suspects   int   // mentions of the names in a first row that might be a header
	seen       [anomalies]sighting
	first      []sampleEdge
	_          parallel.Pad
}

// Words splits a line at its blanks, up to any comment. The result is valid until the next call.
func (w *Worker) Words(line []byte) [][]byte {
	w.fields = text.Words(w.fields, line)
	for i, field := range w.fields {
		if i > 0 && text.IsComment(field) {
			return w.fields[:i]
		}
	}
	return w.fields
}

// Edge adds an edge between numbered vertices, with the current cells. At is the position for errors.
func (w *Worker) Edge(at *text.Lines, from, to uint64, weight float64) {
	g := w.graph
	if g.weightless {
		weight = 1
	}
	if g.declared != nil {
		g.declared.expectNumber(at, from)
		g.declared.expectNumber(at, to)
	}
	if g.probe != nil {
		w.meet(HashNumber(from))
		w.meet(HashNumber(to))
	}
	if w.edges < FirstEdges || g.ids.sides[0] != "" {
		w.digits[0] = strconv.AppendUint(w.digits[0][:0], from, 10)
		w.digits[1] = strconv.AppendUint(w.digits[1][:0], to, 10)
		if g.ids.sides[0] != "" {
			w.labelledEdge(at, w.digits[0], w.digits[1], weight)
			return
		}
		w.keepFirst(at, w.digits[0], w.digits[1], weight)
	}
	w.count(weight)
	w.batch.AddEdge(from, to, weight)
	if len(w.cells) > 0 {
		w.StoreCells(at)
	}
}

// keepFirst keeps an edge for the report, if it is among the worker's first.
func (w *Worker) keepFirst(at *text.Lines, from, to []byte, weight float64) {
	if w.edges < FirstEdges {
		e := report.Edge{Line: at.Number, From: text.Abridge(from), To: text.Abridge(to), Weight: weight}
		w.first = append(w.first, sampleEdge{w.graph.part, e})
	}
}

// sampleEvery is how many edges go by between reports of progress.
const sampleEvery = 1 << 10

func (w *Worker) count(weight float64) {
	w.edges++
	if w.edges%sampleEvery == 0 {
		read := progress.Input{Edges: sampleEvery, WeightBytes: csr.KindOf(weight).Size(), LabelBytes: w.labelBytes}
		if len(w.cells) > 0 {
			read.Columns, read.CellBytes = w.inner().Input.EdgeColumns()
		}
		w.graph.tracker.AddInput(read)
		w.labelBytes = 0
	}
	if math.Abs(weight) >= 1<<53 {
		w.huge = true
	}
}

// NamedEdge adds an edge between vertices that are named by numbers or by text, with the current cells. If an end
// is missing, it adds no edge and reports false.
func (w *Worker) NamedEdge(at *text.Lines, from, to []byte, weight float64) bool {
	fields, names := [2][]byte{from, to}, [2][]byte{w.id(at, from, 0), w.id(at, to, 1)}
	u, numbered := text.ParseID(names[0])
	v, alsoNumbered := text.ParseID(names[1])
	switch {
	case numbered && alsoNumbered:
		w.Edge(at, u, v, weight)
	case names[0] == nil || names[1] == nil:
		w.loneEnd(at, fields, names)
		return false
	default:
		w.labelledEdge(at, names[0], names[1], weight)
	}
	return true
}

// loneEnd handles a row that lacks an end. The other end is still a vertex.
func (w *Worker) loneEnd(at *text.Lines, fields, names [2][]byte) {
	for end, name := range names {
		if name != nil && !text.IsID(name) && w.graph.ids.numeric && fields[1-end] != nil && len(fields[1-end]) == 0 {
			at.Fail("a vertex has an empty id") // This is probably a row of totals.
		}
		if name != nil {
			w.addVertex(w.onSide(name, end))
		} else if end == 0 || names[0] != nil {
			w.seen[missingEnd].note(at, fields[end])
		}
	}
}

// onSide returns a name with the prefix of its side, if the graph is bipartite.
func (w *Worker) onSide(name []byte, end int) []byte {
	if side := w.graph.ids.sides[end]; side != "" {
		w.sided[end] = append(append(w.sided[end][:0], side...), name...)
		return w.sided[end]
	}
	return name
}

func (w *Worker) labelledEdge(at *text.Lines, from, to []byte, weight float64) {
	if ids := &w.graph.ids; ids.suspectLine > 0 {
		for _, name := range &ids.suspect {
			if name == string(from) || name == string(to) {
				w.suspects++
			}
		}
	}
	if w.graph.weightless {
		weight = 1
	}
	if declared := w.graph.declared; declared != nil {
		declared.expect(at, from)
		declared.expect(at, to)
	}
	if w.graph.probe != nil {
		w.meetName(from)
		w.meetName(to)
	}
	from, to = w.onSide(from, 0), w.onSide(to, 1)
	w.keepFirst(at, from, to, weight)
	w.labelBytes += int64(len(from) + len(to))
	w.count(weight)
	w.batch.AddLabeledEdge(from, to, weight)
	w.StoreCells(at)
}

// ParsedEdge is [Worker.NamedEdge] for a weight that is still text. An edge whose weight is missing weighs 1.
func (w *Worker) ParsedEdge(at *text.Lines, from, to, weight []byte, n *scalar.Notation) {
	value, present := parseWeight(at, weight, n, 1)
	if w.NamedEdge(at, from, to, value) && !present {
		w.Weightless++
	}
}

// TwoWayEdge adds a row of pgRouting, which has a cost for each way. A negative or missing cost means no edge.
func (w *Worker) TwoWayEdge(at *text.Lines, ends, costs [2][]byte, n *scalar.Notation) {
	there, _ := parseWeight(at, costs[0], n, -1)
	back, _ := parseWeight(at, costs[1], n, -1)
	for way, cost := range [2]float64{there, back} {
		if cost >= 0 {
			w.NamedEdge(at, ends[way], ends[1-way], cost)
		} else {
			w.NamedVertex(at, ends[way], way)
		}
	}
}

func parseWeight(at *text.Lines, field []byte, n *scalar.Notation, otherwise float64) (_ float64, present bool) {
	if len(field) == 0 || !text.IsDigit(field[0]) && scalar.IsMissing(field) {
		return otherwise, false
	}
	return n.ParseWeight(at, field), true
}

// NamedVertex adds a vertex as if it were the source (end 0) or the target (end 1) of an edge. It returns the
// vertex's name in UTF-8, or nil if the field is a missing id.
func (w *Worker) NamedVertex(at *text.Lines, field []byte, end int) (name []byte) {
	if name = w.id(at, field, end); name != nil {
		name = w.onSide(name, end)
		w.addVertex(name)
	}
	return name
}

func (w *Worker) addVertex(name []byte) {
	if w.graph.probe != nil {
		w.meetName(name)
	}
	if id, numbered := text.ParseID(name); numbered {
		w.batch.AddVertex(id)
	} else {
		w.batch.AddLabeledVertex(name)
	}
}
