package checkpoint

import (
	"context"
	"encoding/binary"

	"github.com/pregel-go/pregel/internal/base/codec"
	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/opaque"
	"github.com/pregel-go/pregel/internal/base/paging"
	"github.com/pregel-go/pregel/internal/engine/env"
	"github.com/pregel-go/pregel/internal/engine/exchange"
	"github.com/pregel-go/pregel/spill"
)

// A checkpoint holds two series of pages, each a stream of blobs. A blob is its
// length as a varint and then its bytes, and never spans two pages.
const (
	stagePages uint64 = 1 << 56
	statePages uint64 = 2 << 56
)

// sliceBlob is the most elements of a slice in one blob.
const sliceBlob = 1 << 14

// A Writer takes the blobs of all ranks to rank 0, which writes them. So there is no
// checkpoint that one of the ranks has not finished.
type Writer struct {
	ctx     context.Context //nolint:containedctx // lives for one save
	run     *env.Run
	cluster *exchange.Cluster
	store   *spill.Writer // nil on the other ranks
	number  uint64
	page    []byte
}

// Put takes a blob that is the same on every rank.
func (w *Writer) Put(blob []byte) {
	if w.store == nil {
		return
	}
	fault.Check(context.Cause(w.ctx))
	w.page = append(binary.AppendUvarint(w.page, uint64(len(blob))), blob...)
	if len(w.page) >= w.run.Budget.PageSize() {
		w.flush()
	}
}

func (w *Writer) flush() {
	if len(w.page) > 0 {
		fault.Check(w.store.Put(w.number, w.page))
		w.number, w.page = w.number+1, w.page[:0]
	}
}

// PutSlice is Put for a slice whose length the reader knows.
func (w *Writer) PutSlice(values mem.Slice) {
	var blob []byte
	for lo := 0; lo < values.Len(); lo += sliceBlob {
		blob = codec.For(values.Type()).Append(blob[:0], values.Range(lo, min(lo+sliceBlob, values.Len())))
		w.Put(blob)
	}
}

// PutByVertex is PutSlice for numbers that each stand for so many vertices, and of
// which each rank has those of its own blocks.
func (w *Writer) PutByVertex(array mem.Slice, each uint32) {
	w.cluster.ShareBlocks(w.run, array, each)
	w.PutSlice(array)
}

// Collect takes each rank's blobs, in any order, and then an empty one.
func (w *Writer) Collect(own func(put func([]byte))) {
	if w.cluster == nil {
		own(w.Put)
	} else {
		w.cluster.Transfer(exchange.State,
			func(put func(int, []byte)) { own(func(blob []byte) { put(0, blob) }) },
			func(_ int, blob []byte) { w.Put(blob) })
	}
	w.Put(nil)
}

// A Reader gives the blobs back, to every rank.
type Reader struct {
	Version int // of the format

	ctx    context.Context //nolint:containedctx // lives for one load
	store  *spill.Store
	number uint64
	page   []byte
}

func newReader(ctx context.Context, store *spill.Store, series uint64) *Reader {
	return &Reader{Version: opaque.Open((*opaque.Of[paging.Store])(store)).Version, ctx: ctx, store: store, number: series}
}

// Next is the inverse of Put.
func (r *Reader) Next() []byte {
	fault.Check(context.Cause(r.ctx))
	if len(r.page) == 0 {
		page, err := r.store.Page(r.number)
		fault.Check(err)
		r.page, r.number = page, r.number+1
	}
	length, width := binary.Uvarint(r.page)
	blob := r.page[width:][:length]
	r.page = r.page[width+len(blob):]
	return blob
}

// Fill is the inverse of PutSlice.
func (r *Reader) Fill(values mem.Slice) {
	for lo := 0; lo < values.Len(); lo += sliceBlob {
		codec.For(values.Type()).Decode(values.Range(lo, min(lo+sliceBlob, values.Len())), r.Next())
	}
}

// Each shows the blobs up to an empty one. It is the inverse of Collect.
func (r *Reader) Each(visit func(blob []byte)) {
	for blob := r.Next(); len(blob) > 0; blob = r.Next() {
		visit(blob)
	}
}
