package bsp

import (
	"encoding/binary"

	"github.com/pregel-go/pregel/internal/engine/core"
	"github.com/pregel-go/pregel/spill"
)

// A checkpoint holds two series of pages, each a stream of blobs. A blob is its
// length as a varint and then its bytes, and never spans two pages.
const (
	stagePages uint64 = 1 << 56
	statePages uint64 = 2 << 56
)

type blobWriter struct {
	store  *spill.Writer
	number uint64
	size   int
	page   []byte
}

func (w *blobWriter) put(blob []byte) {
	w.page = append(binary.AppendUvarint(w.page, uint64(len(blob))), blob...)
	if len(w.page) >= w.size {
		w.flush()
	}
}

func (w *blobWriter) flush() {
	if len(w.page) > 0 {
		check(w.store.Put(w.number, w.page))
		w.number, w.page = w.number+1, w.page[:0]
	}
}

// newBlobReader returns a function that yields one blob after another.
func newBlobReader(store *spill.Store, number uint64) func() []byte {
	var page []byte
	return func() []byte {
		if len(page) == 0 {
			var err error
			page, err = store.Page(number)
			check(err)
			number++
		}
		length, width := binary.Uvarint(page)
		blob := page[width:][:length]
		page = page[width+len(blob):]
		return blob
	}
}

func saveStages(put func([]byte), stages []finishedStage) {
	for _, s := range stages {
		core.SaveSlice(put, []int64{s.first, s.end, s.parts})
		put(s.result)
	}
}

func loadStages(next func() []byte, stages []finishedStage) {
	for i := range stages {
		var span [3]int64
		core.LoadSlice(next, span[:])
		stages[i] = finishedStage{span[0], span[1], span[2], append([]byte(nil), next()...)}
	}
}
