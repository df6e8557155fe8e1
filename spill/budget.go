// Package spill keeps a process inside a memory budget. Most programs need only [NewBudget]. Make a [Budget], and hand
// it to the graph that you read or build:
//
//	budget := spill.NewBudget(512<<20, "/mnt/scratch")
//	g, err := graph.Open("store", budget)
//
// Runs on that graph then keep to the budget, and what does not fit goes to disk.
//
// If your own code needs large arrays beside a run, allocate them with [Make] from an [Arena], which keeps to the
// budget too. An [Account] charges other memory to the budget. In tests, [Always] makes everything spill. An error
// about a corrupt store wraps [ErrDamaged].
//
// The names that are marked as deprecated are the layer under the graph and the engine, which keeps checksummed pages
// in Badger. They keep working, but a program has no need of them.
package spill

import (
	"os"
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/pbnjay/memory"

	"github.com/pregel-go/pregel/internal/base/disk"
	"github.com/pregel-go/pregel/internal/base/paging"
)

const (
	// overhead is set aside for the Go runtime, Badger's tables and I/O buffers.
	overhead = 28 << 20

	// pageSize makes a Badger lookup cheap beside reading the page, while a
	// sparse superstep still reads little that it does not need.
	pageSize     = 256 << 10
	testPageSize = 512
)

// A Budget bounds the anonymous memory of everything that shares it: graphs,
// their builders, and runs. Mapped file pages do not count, since the kernel
// takes them back when it needs them. A Budget is safe for concurrent use.
type Budget struct {
	limit   int64
	dir     string
	always  bool
	spare   int64 // if positive, caps Available
	used    atomic.Int64
	spilled atomic.Int64
	busy    atomic.Int64 // the number of accounts that are busy
	shifts  atomic.Int64 // how often an account has become busy
}

// NewBudget returns a budget of limit bytes that spills below dir. A limit of 0
// means two thirds of the memory that the machine or container has free, which leaves
// the rest to cache pages. An empty dir means the system's directory for temporary
// files. Scratch space that a killed process left in dir is removed.
//
// Under ulimit -v or -d, any limit is cut to a third of the address space that is left.
func NewBudget(limit int64, dir string) *Budget {
	if limit <= 0 {
		limit = defaultLimit()
	}
	limit = min(limit, addressable())
	if dir == "" {
		dir = os.TempDir()
	}
	sweep(dir)
	b := &Budget{limit: limit, dir: dir}
	b.used.Store(overhead)
	return b
}

// Default returns the budget of graphs that were given none: NewBudget(0, ""),
// shared by the whole process.
func Default() *Budget { return defaultBudget() }

var defaultBudget = sync.OnceValue(func() *Budget { return NewBudget(0, "") })

// Always returns a budget for tests. It refuses nothing, but spills all that
// can be spilled, in pages so small that a graph of a few vertices fills many.
func Always(dir string) *Budget {
	b := NewBudget(0, dir)
	b.always = true
	return b
}

func defaultLimit() int64 {
	total := int64(memory.TotalMemory())
	if total == 0 {
		total = 4 << 30
	}
	return max(min(total, paging.Room())/3*2, 64<<20)
}

// addressable leaves two thirds of the address space to mapped files, to threads, and to
// arrays that are only partly used. Go cannot recover from running out of it.
var addressable = sync.OnceValue(func() int64 {
	_, addresses := disk.Limits()
	used, _ := disk.AddressesInUse()
	return max(min(addresses-used, disk.DataLimit())/3, 64<<20)
})

// newVolumeWriter returns a writer whose databases, of about 2 MiB each, the budget can afford.
func (b *Budget) newVolumeWriter(dir string) *volumeWriter {
	w := newVolumeWriter(dir, int(min(max(b.limit>>27, 1), 4, int64(runtime.GOMAXPROCS(0)))))
	if b.always {
		w.least = 1024 * testPageSize
	}
	return w
}

// Limit returns the size of the budget in bytes.
func (b *Budget) Limit() int64 { return b.limit }

// Dir returns the directory below which scratch space is made.
func (b *Budget) Dir() string { return b.dir }

// Spilled returns the bytes written to scratch space so far.
func (b *Budget) Spilled() int64 { return b.spilled.Load() }

// CountSpilled adds to [Budget.Spilled], for a caller that writes to a [Budget.TempDir].
func (b *Budget) CountSpilled(bytes int64) { b.spilled.Add(bytes) }

// PageSize returns the size in bytes that pages should have.
//
// Deprecated: This is for the engine's own use. A program needs no pages; keep large arrays in an [Arena].
func (b *Budget) PageSize() int {
	if b.always {
		return testPageSize
	}
	return pageSize
}

// Available returns the bytes of the budget that are left for data which could otherwise be spilled.
func (b *Budget) Available() int64 {
	if b.always {
		return 0
	}
	if b.spare > 0 {
		return max(0, min(b.limit, b.spare)-b.used.Load())
	}
	return max(0, b.limit-b.used.Load())
}

// Sparing returns a new budget with the same limit as b, which starts to spill as if its limit were spare bytes.
func (b *Budget) Sparing(spare int64) *Budget {
	sparing := NewBudget(b.limit, b.dir)
	sparing.always, sparing.spare = b.always, spare
	return sparing
}
