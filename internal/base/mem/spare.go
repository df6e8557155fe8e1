package mem

import (
	"slices"
	"sync"
	"time"
)

// keepFor is how long spare mappings wait for another run.
const keepFor = 10 * time.Second

// spares is the mappings that runs have finished with. The first touch of a page
// costs as much as a search does with it, more so in a virtual machine, and a job
// often makes run after run with arrays of the same sizes.
var spares sparePool

type sparePool struct {
	mu       sync.Mutex
	mappings [][]byte // oldest first, cut to the size that was asked for
	bytes    int64
	timer    *time.Timer
}

// take returns a used mapping of a size, or nil. In that case it unmaps as much as
// the caller is about to map, so that spares never raise the peak.
func (p *sparePool) take(size int) []byte {
	p.mu.Lock()
	defer p.mu.Unlock()
	for i, mapping := range slices.Backward(p.mappings) {
		if len(mapping) == size {
			p.mappings, p.bytes = slices.Delete(p.mappings, i, i+1), p.bytes-int64(size)
			return mapping
		}
	}
	p.trim(p.bytes - int64(size))
	return nil
}

// give takes over mappings, and keeps at most so many bytes.
func (p *sparePool) give(mappings [][]byte, most int64) {
	p.mu.Lock()
	defer p.mu.Unlock()
	for _, mapping := range mappings {
		p.mappings, p.bytes = append(p.mappings, mapping), p.bytes+int64(len(mapping))
	}
	if p.trim(most); p.bytes == 0 {
		return
	}
	if p.timer == nil {
		p.timer = time.AfterFunc(keepFor, func() { p.give(nil, 0) })
	}
	p.timer.Reset(keepFor)
}

func (p *sparePool) trim(most int64) {
	for p.bytes > max(most, 0) {
		oldest := p.mappings[0]
		p.mappings, p.bytes = p.mappings[1:], p.bytes-int64(len(oldest))
		unmap(oldest[:cap(oldest)])
	}
}
