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
	mappings []mapping // oldest first
	bytes    int64
	timer    *time.Timer
}

// take returns a used mapping of a size, if possible one with the wanted blank. If there is
// none, it unmaps as much as the caller is about to map, so that spares never raise the peak.
func (p *sparePool) take(size int, wanted blank) (m mapping, found bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	best := -1
	for i, m := range p.mappings {
		if len(m.bytes) == size && (best < 0 || m.blank == wanted || p.mappings[best].blank != wanted) {
			best = i
		}
	}
	if best < 0 {
		p.trim(p.bytes - int64(size))
		return m, false
	}
	m = p.mappings[best]
	p.mappings, p.bytes = slices.Delete(p.mappings, best, best+1), p.bytes-int64(size)
	return m, true
}

// give takes over mappings, and keeps at most so many bytes.
func (p *sparePool) give(mappings []mapping, most int64) {
	p.mu.Lock()
	defer p.mu.Unlock()
	for _, m := range mappings {
		p.mappings, p.bytes = append(p.mappings, m), p.bytes+int64(len(m.bytes))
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
		oldest := p.mappings[0].bytes
		p.mappings, p.bytes = p.mappings[1:], p.bytes-int64(len(oldest))
		unmap(oldest[:cap(oldest)])
	}
}
