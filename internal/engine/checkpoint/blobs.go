package checkpoint

import (
	"context"
	"encoding/binary"

	"github.com/pregel-go/pregel/internal/base/bitset"
	"github.com/pregel-go/pregel/internal/base/codec"
	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/opaque"
	"github.com/pregel-go/pregel/internal/base/paging"
	"github.com/pregel-go/pregel/internal/engine/env"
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

// A Writer writes one rank's share of a checkpoint. The share of rank 0 also holds the state that is the same on every
// rank.
type Writer struct {
	ctx    context.Context //nolint:containedctx // lives for one save
	run    *env.Run
	leads  bool
	store  *spill.Writer
	number uint64
	page   []byte
}

// Put writes a blob that is the same on every rank. Only rank 0 stores it.
func (w *Writer) Put(blob []byte) {
	if w.leads {
		w.putOwn(blob)
	}
}

func (w *Writer) putOwn(blob []byte) {
	fault.Check(context.Cause(w.ctx))
	w.page = append(binary.AppendUvarint(w.page, uint64(len(blob))), blob...)
	if len(w.page) >= w.run.Budget.PageSize() {
		w.flush()
	}
}

func (w *Writer) flush() {
	if len(w.page) > 0 {
		fault.Check(w.store.Put(w.number, w.page))
		w.number++
		w.page = w.page[:0]
	}
}

// PutSlice writes a slice that is the same on every rank. The reader must know its length.
func (w *Writer) PutSlice(values mem.Slice) {
	var blob []byte
	for lo := 0; lo < values.Len(); lo += sliceBlob {
		blob = codec.For(values.Type()).Append(blob[:0], values.Range(lo, min(lo+sliceBlob, values.Len())))
		w.Put(blob)
	}
}

// PutByVertex writes this rank's blocks of an array by vertex. One entry of the array stands for each vertices, as a
// word of a bit set does for 64.
func (w *Writer) PutByVertex(array mem.Slice, each uint32) {
	w.Collect(func(put func([]byte)) {
		var blob []byte
		for block := 0; block < w.run.Graph.Blocks && array.Len() > 0; block++ {
			if w.run.Owns(block) {
				blob = binary.AppendUvarint(blob[:0], uint64(block))
				blob = codec.For(array.Type()).Append(blob, w.run.Part(array, block, each))
				put(blob)
			}
		}
	})
}

// Collect writes the blobs that own puts, which differ from rank to rank and must not be empty. An empty blob marks
// their end.
func (w *Writer) Collect(own func(put func([]byte))) {
	own(w.putOwn)
	w.putOwn(nil)
}

// A Reader reads a checkpoint. Every rank can read the blobs that all ranks wrote.
type Reader struct {
	Version int // the version of the checkpoint's format

	ctx     context.Context //nolint:containedctx // lives for one load
	run     *env.Run
	shares  []share // one for each rank that wrote the checkpoint
	current int
}

// A share is the place up to which one rank's blobs have been read.
type share struct {
	store  *spill.Store
	number uint64
	page   []byte
}

func newReader(ctx context.Context, run *env.Run, stores []*spill.Store, series uint64) *Reader {
	r := &Reader{Version: opaque.Open((*opaque.Of[paging.Store])(stores[0])).Version, ctx: ctx, run: run}
	for _, store := range stores {
		r.shares = append(r.shares, share{store: store, number: series})
	}
	return r
}

// Next returns the next blob that [Writer.Put] wrote. Within [Reader.Each], it returns the blob after the one that is
// being visited.
func (r *Reader) Next() []byte {
	fault.Check(context.Cause(r.ctx))
	s := &r.shares[r.current]
	if len(s.page) == 0 {
		page, err := s.store.Page(s.number)
		fault.Check(err)
		s.page = page
		s.number++
	}
	length, width := binary.Uvarint(s.page)
	blob := s.page[width:][:length]
	s.page = s.page[width+len(blob):]
	return blob
}

// Fill reads into values a slice that [Writer.PutSlice] wrote.
func (r *Reader) Fill(values mem.Slice) {
	for lo := 0; lo < values.Len(); lo += sliceBlob {
		codec.For(values.Type()).Decode(values.Range(lo, min(lo+sliceBlob, values.Len())), r.Next())
	}
}

// FillByVertex reads the given blocks of an array that [Writer.PutByVertex] wrote, or all blocks if the set is nil.
func (r *Reader) FillByVertex(array mem.Slice, each uint32, blocks bitset.Set) {
	wanted := func(block int) bool { return blocks == nil || blocks.Has(uint32(block)) }
	if r.Version >= 4 {
		r.Each(func(blob []byte) {
			if block, width := binary.Uvarint(blob); wanted(int(block)) {
				codec.For(array.Type()).Decode(r.run.Part(array, int(block), each), blob[width:])
			}
		})
		return
	}
	for lo := 0; lo < array.Len(); lo += sliceBlob {
		some := array.Type().Make(min(sliceBlob, array.Len()-lo))
		r.Fill(some)
		for i := range some.Len() {
			if wanted(r.run.Graph.Layout.Block(uint32(lo+i) * each)) {
				array.From(lo + i).Copy(some.Range(i, i+1))
			}
		}
	}
}

// Each visits the blobs that [Writer.Collect] wrote, rank by rank.
func (r *Reader) Each(visit func(blob []byte)) {
	for r.current = range r.shares {
		for blob := r.Next(); len(blob) > 0; blob = r.Next() {
			visit(blob)
		}
	}
	r.current = 0
}
