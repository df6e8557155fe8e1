// Package emitted holds the rows that a program's vertices emit. They are kept in the order of the vertices' names,
// then by superstep, and then as they were emitted. That order depends on the graph alone.
package emitted

import (
	"encoding/binary"
	"iter"

	"github.com/pregel-go/pregel/internal/base/codec"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/parallel"
	"github.com/pregel-go/pregel/internal/engine/checkpoint"
	"github.com/pregel-go/pregel/internal/engine/env"
	"github.com/pregel-go/pregel/internal/engine/exchange"
	"github.com/pregel-go/pregel/internal/storage/keysort"
	"github.com/pregel-go/pregel/spill"
)

// Rows is the rows of one rank. They outlive their run, and must be closed.
type Rows struct {
	// Codec decodes the rows that [Rows.All] yields.
	Codec codec.Codec

	run     *env.Run // nil once the run has ended
	budget  *spill.Budget
	memory  int64
	sorter  *keysort.Sorter
	buffers []buffer
}

// A Listing is the rows of a result, with what is needed to print them.
type Listing struct {
	Rows     *Rows // nil if the program has no rows
	Partial  bool  // Each rank has only the rows of its own vertices.
	Vertices int   // the vertices of the graph, and an editor's spare vertices
}

type buffer struct {
	encoded []byte
	_       parallel.Pad
}

// New returns a run's rows of one type, which may take so much memory.
func New(r *env.Run, t *mem.Type, memory int64) *Rows {
	if !r.Alone() {
		memory /= 2 // The other half is for the rows that are sent here at the end.
	}
	return &Rows{
		Codec: codec.For(t), run: r, budget: r.Budget, memory: memory,
		sorter: keysort.New(r.Budget, r.Workers, memory), buffers: make([]buffer, r.Workers),
	}
}

// Add copies a row that vertex v has emitted in the current superstep. The row is given as a slice of one.
func (r *Rows) Add(worker int, v uint32, row mem.Slice) {
	b := &r.buffers[worker]
	b.encoded = r.Codec.Append(b.encoded[:0], row)
	key := uint64(r.run.Graph.Names.Ordinal(v))<<32 | uint64(uint32(r.run.Superstep))
	r.sorter.Lane(worker).Add(key, b.encoded)
}

// Freeze ends the adding of rows.
func (r *Rows) Freeze() {
	r.sorter.Settle()
	r.run, r.buffers = nil, nil
}

// Len returns the number of rows.
func (r *Rows) Len() int64 { return r.sorter.Len() }

// All yields the encoded rows in order, after Freeze. Each is valid until the next is yielded.
func (r *Rows) All() iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		for _, row := range r.sorter.All() {
			if !yield(row) {
				return
			}
		}
	}
}

// Each decodes one row after another into a slice of one, until visit returns false. The rows may be nil.
func (r *Rows) Each(visit func(row mem.Slice) bool) {
	if r == nil {
		return
	}
	row := r.Codec.Type.Make(1)
	for encoded := range r.All() {
		r.Codec.Decode(row, encoded)
		if !visit(row) {
			return
		}
	}
}

// export passes all the rows to put, in blobs. In a blob, each row follows its key and its length, as varints.
func (r *Rows) export(put func(blob []byte)) {
	const blobBytes = 16 << 10
	r.sorter.Settle()
	var blob []byte
	for key, row := range r.sorter.All() {
		blob = binary.AppendUvarint(blob, key)
		blob = append(binary.AppendUvarint(blob, uint64(len(row))), row...)
		if len(blob) >= blobBytes {
			put(blob)
			blob = blob[:0]
		}
	}
	if len(blob) > 0 {
		put(blob)
	}
}

// eachRow visits the rows of a blob that export has made.
func eachRow(blob []byte, visit func(key uint64, row []byte)) {
	for len(blob) > 0 {
		key, first := binary.Uvarint(blob)
		length, second := binary.Uvarint(blob[first:])
		row := blob[first+second:][:length]
		visit(key, row)
		blob = blob[first+second+len(row):]
	}
}

// Save implements [checkpoint.Part]. A checkpoint has all the rows up to its barrier, and a resumed run emits only
// those after it. So each row comes out once.
func (r *Rows) Save(w *checkpoint.Writer) { w.Collect(r.export) }

// Load implements [checkpoint.Part]. It keeps the rows of this rank's vertices.
func (r *Rows) Load(from *checkpoint.Reader) {
	g, lane := r.run.Graph, r.sorter.Lane(0)
	from.Each(func(blob []byte) {
		eachRow(blob, func(key uint64, row []byte) {
			if r.run.Alone() || r.run.Owns(g.Layout.Block(g.Names.Index(uint32(key>>32)))) {
				lane.Add(key, row)
			}
		})
	})
}

// Send gives the rows of every rank to rank 0, or to all ranks if to is [exchange.Others]. Every rank must call it. A
// rank that is not among the receivers is left with no rows.
func (r *Rows) Send(cluster *exchange.Cluster, to int) {
	gathered := keysort.New(r.budget, 1, r.memory)
	// Whichever sorter is not the rows' own at the end is closed. A directory that stays is swept up by a later run.
	defer func() { _ = gathered.Close() }()
	add := gathered.Lane(0).Add
	cluster.Transfer(exchange.Rows, func(put func(int, []byte)) {
		r.export(func(blob []byte) {
			if to == exchange.Others {
				eachRow(blob, add)
			}
			put(to, blob)
		})
	}, func(_ int, blob []byte) { eachRow(blob, add) })
	gathered.Settle()
	r.sorter, gathered = gathered, r.sorter
}

// Close releases the rows, which may be nil. It may be called twice.
func (r *Rows) Close() error {
	if r == nil {
		return nil
	}
	return r.sorter.Close()
}
