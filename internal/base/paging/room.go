package paging

import (
	"math"
	"os"
	"sync"
	"sync/atomic"
	"time"

	"github.com/pregel-go/pregel/internal/base/cgroup"
	"github.com/pregel-go/pregel/internal/base/disk"
)

// These count the bytes that the whole process would like the page cache to hold.
var (
	stored  atomic.Int64 // the open stores
	held    atomic.Int64 // the pages of the open stores that are never released
	scratch atomic.Int64 // live scratch space
)

// CountScratch adds to the bytes of scratch space that are live. A negative number subtracts.
func CountScratch(bytes int64) { scratch.Add(bytes) }

// container returns the control groups that limit the process.
var container = sync.OnceValue(func() cgroup.Chain { return cgroup.Find(os.DirFS("/")) })

var (
	started  = time.Now()
	room     atomic.Int64
	sampleAt atomic.Int64 // when room is next measured, as the time since started
)

// Room returns how large the page cache can grow, as seen within the last tenth of a second. The result is huge if the
// system does not tell.
func Room() int64 {
	if now := time.Since(started); int64(now) >= sampleAt.Load() {
		available, known := disk.AvailableMemory()
		if !known {
			available = math.MaxInt64 / 8
		}
		own, _ := disk.AnonymousMemory()
		room.Store(max(0, min(available, container().Available(own))))
		sampleAt.Store(int64(now + 100*time.Millisecond))
	}
	return room.Load()
}

// streaming is the cache that is set aside for pages on their way in and out.
const streaming = 48 << 20

func usable() int64 { return Room()/8*7 - streaming }

// Short reports whether the page cache cannot hold the open stores and scratch space.
func Short() bool { return stored.Load()+scratch.Load() > usable() }

// quota returns how many bytes of released pages may stay in the cache. Scratch space comes first, up to a point, as
// scratch space that is freed in time is never even written.
func quota() int64 {
	all := usable()
	return all - held.Load() - min(scratch.Load(), all/4*3)
}
