package build

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"sort"
	"sync"
	"sync/atomic"

	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/progress"
	"github.com/pregel-go/pregel/internal/storage/column"
	"github.com/pregel-go/pregel/internal/storage/stash"
)

// MostFields is the most columns that a graph can have.
const MostFields = 4096

// A Field is a column that is being collected.
type Field struct {
	input   *Input
	name    string
	ofEdges bool
	index   int

	survey column.Survey
	chunks []chunk

	// The layout and the dictionary are known once the input has ended.
	layout column.Layout
	words  []string
}

// A chunk is the log of a field's cells in one batch.
type chunk struct {
	stash.Item
	run *rowRun
}

// A rowRun is the rows of one batch. The rows of edges and the rows of vertices are numbered separately.
type rowRun struct {
	order                  Order
	edges, vertices        int
	firstEdge, firstVertex uint64
}

// rows returns the range of the rows that a field has in a run.
func (f *Field) rows(r *rowRun) (first, end uint64) {
	if f.ofEdges {
		return r.firstEdge, r.firstEdge + uint64(r.edges)
	}
	return r.firstVertex, r.firstVertex + uint64(r.vertices)
}

// Field returns the field of the edges or of the vertices that has a name, and creates it on first use. It is safe for
// concurrent use.
func (in *Input) Field(name string, ofEdges bool) *Field {
	in.mu.Lock()
	defer in.mu.Unlock()
	if i := slices.IndexFunc(in.fields, func(f *Field) bool { return f.name == name && f.ofEdges == ofEdges }); i >= 0 {
		return in.fields[i]
	}
	f := &Field{input: in, name: name, ofEdges: ofEdges, index: len(in.fields)}
	in.fields = append(in.fields, f)
	if len(in.fields) > MostFields && in.err == nil {
		in.err = fmt.Errorf("there are more than %d columns; name those to keep", MostFields)
	}
	return f
}

// Expect gives the field the type of an existing column, even if the field gets no value.
func (f *Field) Expect(like *column.Layout) { f.survey.Expect(like) }

// entryBytes returns about how much a cell takes in a graph.
func (f *Field) entryBytes(l *column.Layout) int64 {
	if f.words != nil {
		return 2
	} else if l.Kind == column.Text {
		return 4 + f.survey.MeanBytes()
	}
	return int64(l.Width * l.Length)
}

// EdgeColumns returns how many columns the edges have so far, and about how many bytes their cells take for one arc.
func (in *Input) EdgeColumns() (n int, bytes int64) {
	in.mu.Lock()
	defer in.mu.Unlock()
	for _, f := range in.fields {
		if f.ofEdges {
			n++
			bytes += f.entryBytes(new(f.survey.Layout(f.name, true)))
		}
	}
	return n, bytes
}

// logCells stashes the cells of a batch, and returns its run.
func (in *Input) logCells(b *Batch) (*rowRun, error) {
	run := &rowRun{order: b.order, edges: len(b.Weights)}
	for i := range b.cells {
		log := &b.cells[i]
		if len(log.Data) == 0 {
			continue
		}
		it, err := in.cells.Put(log.Data)
		if err != nil {
			return nil, err
		}
		in.cells.Charge(mem.HeapCost(int64(mem.SizeOf[chunk]())))
		in.mu.Lock()
		f := in.fields[i]
		f.survey.Merge(&log.Survey)
		f.chunks = append(f.chunks, chunk{it, run})
		in.mu.Unlock()
		log.Reset()
		if !f.ofEdges {
			run.vertices = len(b.Vertices)
		}
	}
	return run, nil
}

// settleFields numbers the rows, and gives each field its layout.
func (b *builder) settleFields() {
	in := b.in
	if in.fields == nil {
		return
	}
	columns, _ := in.EdgeColumns()
	b.progress.AddInput(progress.Input{Columns: columns})
	sort.SliceStable(in.log, func(i, j int) bool {
		x, y := in.log[i].run.order, in.log[j].run.order
		return cmp.Or(cmp.Compare(x.Part, y.Part), cmp.Compare(x.Line, y.Line), x.serial-y.serial) < 0
	})
	for _, e := range in.log {
		e.run.firstEdge, e.run.firstVertex = b.edgeRows, b.vertexRows
		b.edgeRows += uint64(e.run.edges)
		b.vertexRows += uint64(e.run.vertices)
	}
	b.fields = slices.Clone(in.fields)
	sort.Slice(b.fields, func(i, j int) bool {
		x, y := b.fields[i], b.fields[j]
		return x.ofEdges && !y.ofEdges || x.ofEdges == y.ofEdges && x.name < y.name
	})
	for _, f := range b.fields {
		sort.Slice(f.chunks, func(i, j int) bool {
			x, _ := f.rows(f.chunks[i].run)
			y, _ := f.rows(f.chunks[j].run)
			return x < y
		})
		f.survey.ExpectDates(in.Dates)
		f.layout = f.survey.Layout(f.name, f.ofEdges)
		if f.layout.Kind == column.Text {
			f.words = b.dictionary(f)
		}
		b.summary.Columns = append(b.summary.Columns, &f.layout)
	}
}

// A dictionary is bounded in words and in bytes, because every reader of its column holds it in memory.
const (
	mostWords     = 1<<16 - 1
	mostWordBytes = 1 << 20
)

// dictionary returns the distinct texts of a field in sorted order. It returns nil unless the texts are few and repeat.
func (b *builder) dictionary(f *Field) []string {
	var mu sync.Mutex
	var tooMany atomic.Bool
	words, bytes, buffers := map[string]bool{}, 0, make([][]byte, b.workers)
	b.each(len(f.chunks), func(worker, i int) {
		if tooMany.Load() {
			return
		}
		found, encoder := map[string]bool{}, column.Encoder{}
		column.Replay(b.in.cells.Read(f.chunks[i].Item, &buffers[worker]), true, func(_ int, c *column.Cell) {
			if text := encoder.Text(c); !found[string(text)] {
				found[string(text)] = true
			}
		})
		mu.Lock()
		defer mu.Unlock()
		for word := range found {
			if !words[word] {
				words[word], bytes = true, bytes+len(word)
			}
		}
		tooMany.Store(int64(len(words)) > min(mostWords, f.survey.Cells()/2) || bytes > mostWordBytes)
	})
	if tooMany.Load() {
		return nil
	}
	b.lasting.account.Charge(mem.HeapCost(int64(bytes + 16*len(words))))
	return slices.Sorted(maps.Keys(words))
}
