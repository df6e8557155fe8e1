package format

import (
	"io"

	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/spill"
)

// A window charges to the budget what a decoder keeps of its output. The first is fresh
// memory, which costs only as it fills, so a small file may declare any size.
type window struct {
	io.ReadCloser // the decoder
	account       *spill.Account

	size, filled, charged int64
	refusal               error
}

func (w *window) open(size int64) {
	if w.size > 0 {
		w.filled = max(w.filled, size) // it may be made of used memory, and cleared
	}
	w.size = max(w.size, size)
	w.charge()
}

func (w *window) Read(b []byte) (int, error) {
	n, err := w.ReadCloser.Read(b)
	w.filled += int64(n)
	w.charge()
	if w.refusal != nil {
		return 0, w.refusal
	}
	return n, err
}

func (w *window) charge() {
	due := min(w.size, w.filled) - w.charged
	if due > 0 && w.refusal == nil && w.account.Require(mem.HeapCost(due), "") != nil {
		due = w.size - w.charged // so that the refusal names enough for all
		w.refusal = require(w.account, due, "decompressing it")
	}
	w.charged += max(due, 0)
}

// require charges bytes of the heap to the budget, or names one that will do.
func require(account *spill.Account, bytes int64, purpose string) error {
	err := account.Require(mem.HeapCost(bytes), purpose)
	fault.Foresee(err, 0, 0)
	return err
}
