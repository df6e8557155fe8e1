package spill

import (
	"fmt"
	"runtime"
	"sync"

	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/paging"
)

// An Arena keeps the arrays of ordinary Go code within a budget; [Make] allocates them. Arrays that do not fit the
// budget are files in scratch space, mapped into memory. Such an array is as fast as any other while the machine has
// RAM to cache it, and very slow to access at random when the machine has not. An Arena is safe for concurrent use.
//
// The arrays must not be used once the Arena has been closed, or once the Arena can no longer be reached.
type Arena struct {
	held    *holdings
	cleanup runtime.Cleanup
}

type holdings struct {
	budget  *Budget
	account *Account
	room    int64 // the memory that further arrays may take
	memory  mem.Arena

	mu    sync.Mutex
	dir   *tempDir // nil until an array is paged
	paged []*paging.Array
}

// NewArena returns an empty arena, which should be closed. It leaves enough of the budget for a small run beside it.
func (b *Budget) NewArena() *Arena { return b.NewArenaWithin(b.limit) }

// NewArenaWithin returns an empty arena that keeps at most the given bytes in memory. The arena should be closed.
func (b *Budget) NewArenaWithin(bytes int64) *Arena {
	held := &holdings{budget: b, room: bytes, account: b.NewAccount(), memory: mem.Arena{Keep: b.Available() / 16}}
	a := &Arena{held: held}
	a.cleanup = runtime.AddCleanup(a, func(h *holdings) { _ = h.free() }, a.held)
	return a
}

// Make returns n zero values of a type without pointers, in an arena. If there is room for them neither in the budget
// nor on the disk, Make panics with an error that graph.Recover turns back into an error.
func Make[T any](a *Arena, n int) []T { return mem.Typed[T](a.held.make(mem.TypeFor[T](), n)) }

// smallArray is the size up to which an array is not worth a file.
const smallArray = 4 << 10

func (h *holdings) make(t *mem.Type, n int) mem.Slice {
	if !t.Flat {
		fault.Throwf("an arena cannot hold %s, which has pointers", t.Reflect)
	}
	h.mu.Lock()
	defer h.mu.Unlock()
	// The workers of a run may need a twelfth of the budget for their buffers.
	free := h.budget.Available() - h.budget.limit/8
	if cost := t.Cost(n); cost <= max(min(free*3/4, h.room), smallArray) {
		h.room -= cost
		h.account.Charge(cost)
		return h.memory.Make(t, n)
	}
	if h.dir == nil {
		var err error
		h.dir, err = newTempDir(h.budget.dir)
		fault.Check(err)
	}
	array, err := paging.NewArray(h.dir.path, n*t.Size, 0)
	if err != nil {
		fault.Check(fmt.Errorf("cannot make scratch space in %s: %w", h.budget.dir, err))
	}
	array.Scan(true) // Nothing is known of how the caller will go through it.
	h.paged = append(h.paged, array)
	h.budget.CountSpilled(array.Paged())
	return t.View(array.Bytes)
}

// Close frees every array.
func (a *Arena) Close() error {
	a.cleanup.Stop()
	return a.held.free()
}

func (h *holdings) free() (err error) {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.memory.Free()
	h.account.Close()
	for _, array := range h.paged {
		array.Close()
	}
	if h.dir != nil {
		err = h.dir.remove()
	}
	h.dir, h.paged = nil, nil
	return err
}
