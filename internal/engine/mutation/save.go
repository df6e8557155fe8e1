package mutation

import (
	"bytes"
	"encoding/binary"

	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/engine/checkpoint"
	"github.com/pregel-go/pregel/internal/storage/csr"
)

// Save implements [checkpoint.Part]. A rewritten block is a blob of its number and side, a
// blob for each tile, and an empty one.
func (e *Editor) Save(w *checkpoint.Writer) {
	w.PutSlice(mem.SliceOf([]uint64(e.Absent)))
	w.Collect(func(put func([]byte)) {
		for block := range e.draft.Blocks {
			for side := range csr.Side(e.draft.Sides()) {
				begun := false
				e.draft.EachTile(side, block, func(data []byte) {
					if !begun {
						put(binary.AppendUvarint(nil, uint64(2*block)+uint64(side)))
					}
					put(data)
					begun = true
				})
				if begun {
					put(nil)
				}
			}
		}
	})
	w.Collect(e.requests.Pack)
}

// Load implements [checkpoint.Part]. It keeps this rank's blocks.
func (e *Editor) Load(r *checkpoint.Reader) {
	r.Fill(mem.SliceOf([]uint64(e.Absent)))
	rewriter, blobs := e.workers[0].rewriter, requestKind.Blobs()
	r.Each(func(head []byte) {
		place, _ := binary.Uvarint(head)
		own := e.run.Owns(int(place / 2))
		for tile := r.Next(); len(tile) > 0; tile = r.Next() {
			if own {
				rewriter.Add(bytes.Clone(tile))
			}
		}
		if own {
			rewriter.Install(csr.Side(place%2), int(place/2))
		}
	})
	e.recount()
	r.Each(func(blob []byte) {
		if block, requests := blobs.Unpack(blob); e.run.Owns(block) {
			e.requests.Lane(0).Append(block, requests)
		}
		e.Expect()
	})
}
