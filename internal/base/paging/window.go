package paging

import "sync"

// WindowBytes is how far ahead one stream reads: enough to keep a disk busy while a
// block is computed, and little beside any page cache.
const WindowBytes = 8 << 20

// A Window keeps the items that come next in a list on their way from the disk. The
// zero Window is ready for a list, which several goroutines may work through.
type Window struct {
	mu         sync.Mutex
	done, next int // the items between done and next have been requested
	sizes      [256]int64
	bytes      int64
}

// Reset starts on another list.
func (w *Window) Reset() {
	w.done = 0
	w.next = 0
	w.bytes = 0
}

// Advance must be called before item at of a list of n items is used. It calls request for the items ahead; request
// must start to read an item, and return the item's size. Each item is requested once, and never while it is in use.
func (w *Window) Advance(at, n int, request func(item int) int64) {
	w.mu.Lock()
	defer w.mu.Unlock()
	for {
		for ; w.done < min(at, w.next); w.done++ {
			w.bytes -= w.sizes[w.done%len(w.sizes)]
		}
		if w.next >= n || w.next > at && (w.bytes >= WindowBytes || w.next-w.done == len(w.sizes)) {
			return
		}
		size := request(w.next)
		w.sizes[w.next%len(w.sizes)] = size
		w.bytes += size
		w.next++
	}
}
