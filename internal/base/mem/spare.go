package mem

import (
	"slices"
	"sync"
	"time"
)

// keepFor is how long spare mappings wait for another run.
const keepFor = 10 * time.Second

// spares holds the mappings that builds and runs have finished with. The first touch of a page costs as much as a
// search does with the page, more so in a virtual machine, and a job often makes run after run with arrays of the same
// sizes.
var spares sparePool

type sparePool struct {
	mu       sync.Mutex
	mappings []mapping // oldest first
	bytes    int64
	timer    *time.Timer
}

// take returns a used mapping of a size, if possible with the wanted blank. If there is no such mapping, it unmaps as
// much as the caller is about to map, so that spares never raise the peak.
func (p *sparePool) take(size int, wanted blank) (m mapping, found bool) {
	if m, found = p.match(size, wanted); !found {
		m, found = p.cut(size, size)
	}
	if !found {
		p.mu.Lock()
		defer p.mu.Unlock()
		p.trim(p.bytes - int64(size))
	}
	return m, found
}

func (p *sparePool) match(size int, wanted blank) (m mapping, found bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	best := -1
	for i, m := range p.mappings {
		if len(m.bytes) == size && !m.slab && (best < 0 || m.blank == wanted || p.mappings[best].blank != wanted) {
			best = i
		}
	}
	return p.remove(best)
}

// cut returns from least to most bytes of the smallest slab that has at least least bytes.
func (p *sparePool) cut(least, most int) (m mapping, found bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	best := -1
	for i, m := range p.mappings {
		if m.slab && len(m.bytes) >= least && (best < 0 || len(m.bytes) < len(p.mappings[best].bytes)) {
			best = i
		}
	}
	m, found = p.remove(best)
	end := (most + mapFrom - 1) &^ (mapFrom - 1) // a whole number of pages on any system
	if end+mapFrom <= len(m.bytes) {
		p.add(mapping{bytes: m.bytes[end:], slab: true})
		m.bytes = m.bytes[:end:end]
	}
	m.bytes = m.bytes[:min(most, len(m.bytes))]
	return m, found
}

func (p *sparePool) add(m mapping) {
	p.mappings = append(p.mappings, m)
	p.bytes += int64(len(m.bytes))
}

func (p *sparePool) remove(i int) (m mapping, found bool) {
	if i >= 0 {
		m = p.mappings[i]
		p.mappings = slices.Delete(p.mappings, i, i+1)
		p.bytes -= int64(len(m.bytes))
	}
	return m, i >= 0
}

// give takes over some mappings, and then keeps at most the given number of bytes.
func (p *sparePool) give(mappings []mapping, most int64) {
	p.mu.Lock()
	defer p.mu.Unlock()
	for _, m := range mappings {
		p.add(m)
	}
	p.trim(most)
	if p.bytes == 0 {
		return
	}
	if p.timer == nil {
		p.timer = time.AfterFunc(keepFor, func() { p.give(nil, 0) })
	}
	p.timer.Reset(keepFor)
}

func (p *sparePool) trim(most int64) {
	for p.bytes > max(most, 0) {
		oldest, _ := p.remove(0)
		unmap(oldest.bytes[:cap(oldest.bytes)])
	}
}
