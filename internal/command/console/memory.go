package console

import (
	"runtime/metrics"
	"sync"
	"sync/atomic"
	"time"

	"github.com/pregel-go/pregel/internal/base/disk"
)

// A MemoryWatch samples the anonymous memory of the process, which is what a budget bounds. On systems other than
// Linux, it sees only the memory that the Go runtime has mapped.
type MemoryWatch struct {
	peak     atomic.Int64
	done     chan struct{}
	finished sync.WaitGroup
}

// WatchMemory starts sampling. The caller must call [MemoryWatch.Stop].
func WatchMemory() *MemoryWatch {
	w := &MemoryWatch{done: make(chan struct{})}
	w.finished.Go(func() {
		ticker := time.NewTicker(20 * time.Millisecond)
		defer ticker.Stop()
		for {
			select {
			case <-w.done:
				return
			case <-ticker.C:
				w.Peak()
			}
		}
	})
	return w
}

// Peak takes a sample, and returns the largest sample so far, in bytes.
func (w *MemoryWatch) Peak() int64 {
	for now := anonymousMemory(); ; {
		if peak := w.peak.Load(); peak >= now || w.peak.CompareAndSwap(peak, now) {
			return max(peak, now)
		}
	}
}

// Stop ends the sampling.
func (w *MemoryWatch) Stop() {
	close(w.done)
	w.finished.Wait()
}

func anonymousMemory() int64 {
	if size, known := disk.AnonymousMemory(); known {
		return size
	}
	samples := []metrics.Sample{{Name: "/memory/classes/total:bytes"}, {Name: "/memory/classes/heap/released:bytes"}}
	metrics.Read(samples)
	return int64(samples[0].Value.Uint64() - samples[1].Value.Uint64())
}
