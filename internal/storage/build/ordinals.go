package build

import (
	"math/bits"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/pregel-go/pregel/internal/base/bitset"
	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/parallel"
	"github.com/pregel-go/pregel/internal/base/progress"
	"github.com/pregel-go/pregel/internal/storage/csr"
	"github.com/pregel-go/pregel/internal/storage/naming"
)

// A translator replaces ids by their ordinals, which are their places among all of the graph's ids in sorted order.
type translator func(worker int, ids []uint64)

// numberVertices finds the distinct ids, writes the graph's names to its tapes, and returns the ids' translator.
func (b *builder) numberVertices() translator {
	in := b.in
	if in.origin != nil {
		return b.numberAsOrigin()
	}
	if in.labels.Used() {
		return b.numberLabels()
	}
	b.progress.Begin(progress.Numbering, in.edges)
	span := in.hi - in.lo
	switch {
	case in.mentions == 0:
		b.summary.Naming.Kind = naming.Consecutive
		return nil
	case slices.Contains(in.ranges, [2]uint64{in.lo, in.hi}):
		return b.numberConsecutive()
	case span/64 <= in.mentions && span/8*3 <= uint64(max(b.budget.Available()/2, 1<<20)):
		return b.numberByBitmap()
	}
	if translate := b.numberBySearch(); translate != nil {
		return translate
	}
	b.endNumbering()
	return b.numberBySorting()
}

// eachLogged unpacks each of some log entries into a worker's batch, and passes the entry's ids to visit.
func (b *builder) eachLogged(log []logEntry, weights bool, visit func(worker int, e *logEntry, ids []uint64)) {
	b.stream(len(log), func(i int) int64 { return b.in.logged.Request(log[i].Item) }, func(worker, i int) {
		visit(worker, &log[i], b.in.unpack(&log[i], &b.batches[worker], weights))
	})
}

func (b *builder) eachInRanges(visit func(worker int, ids []uint64)) {
	for _, r := range b.in.ranges {
		fault.Check(parallel.Ranges(b.ctx, b.workers, int(r[1]-r[0]+1), BatchSize, func(worker, lo, hi int) {
			ids := make([]uint64, hi-lo)
			for i := range ids {
				ids[i] = r[0] + uint64(lo+i)
			}
			visit(worker, ids)
		}))
	}
}

// eachID passes every mention of an id to visit, in parallel.
func (b *builder) eachID(visit func(worker int, ids []uint64)) {
	b.eachLogged(b.in.log, false, func(worker int, e *logEntry, ids []uint64) {
		visit(worker, ids)
		b.progress.Add(int64(e.edges))
	})
	b.eachInRanges(visit)
}

func (b *builder) numberConsecutive() translator {
	first := b.in.lo
	b.setVertices(b.in.hi - first + 1)
	b.summary.Naming = naming.Scheme{Kind: naming.Consecutive, First: first}
	return func(_ int, ids []uint64) {
		for i := range ids {
			ids[i] -= first
		}
	}
}

// numberByBitmap serves ids that lie close together, at three bits for each number
// in their range.
func (b *builder) numberByBitmap() translator {
	type word struct{ present, before uint64 }
	first, span := b.in.lo, b.in.hi-b.in.lo+1
	words := reserve[word](b, &b.numbering, bitset.Words(int(span)))
	// Workers that share a bitmap keep taking its lines from each other's caches.
	bitmaps := make([]bitset.Set, min(int64(b.workers), 1+b.budget.Available()/16/int64(8*len(words))))
	locks := make([]sync.Mutex, len(bitmaps))
	marking := &holding{account: b.budget.NewAccount()}
	defer func() { marking.free() }()
	for i := range bitmaps {
		bitmaps[i] = reserve[uint64](b, marking, len(words))
	}
	b.eachID(func(worker int, ids []uint64) {
		locks[worker%len(locks)].Lock()
		defer locks[worker%len(locks)].Unlock()
		present := bitmaps[worker%len(locks)]
		for _, id := range ids {
			present[(id-first)/64] |= 1 << ((id - first) % 64)
		}
	})
	n := uint64(0)
	for i := range words {
		for _, present := range bitmaps {
			words[i].present |= present[i]
		}
		words[i].before = n
		n += uint64(bits.OnesCount64(words[i].present))
	}
	if n == span {
		return b.numberConsecutive()
	}
	b.setVertices(n)
	for i, w := range words {
		for rest := w.present; rest != 0; rest &= rest - 1 {
			b.numbers.Add(first + uint64(i*64+bits.TrailingZeros64(rest)))
		}
	}
	b.summary.Naming.Kind = naming.Numbers
	return func(_ int, ids []uint64) {
		for i, id := range ids {
			w := &words[(id-first)/64]
			ids[i] = w.before + uint64(bits.OnesCount64(w.present&(1<<((id-first)%64)-1)))
		}
	}
}

// numberBySearch serves ids of any spread. New ones wait in a buffer, which is merged into the sorted list whenever it
// reaches an eighth of the list. The result is nil if the list outgrows the memory.
func (b *builder) numberBySearch() translator {
	var (
		mu      sync.RWMutex
		known   idList
		waiting []uint64
		full    atomic.Bool
	)
	known.holding.account = b.budget.NewAccount()
	b.forgetIDs = func() { known.holding.free() }
	merge := func() {
		slices.Sort(waiting)
		more := slices.Compact(waiting)
		// The new list is made beside the old list, with its table and with the ids that wait on the heap.
		if b.roomFor(12 * int64(len(known.ids)+len(more))) {
			known.add(b, more)
		} else {
			full.Store(true)
		}
		waiting = waiting[:0]
	}
	b.eachID(func(_ int, ids []uint64) {
		if full.Load() {
			return
		}
		mu.RLock()
		ids = slices.DeleteFunc(ids, known.has)
		mu.RUnlock()
		mu.Lock()
		defer mu.Unlock()
		waiting = append(waiting, ids...)
		if len(waiting) >= max(1<<16, len(known.ids)/8) {
			merge()
		}
	})
	merge()
	if full.Load() {
		return nil
	}
	if uint64(len(known.ids)-1) == b.in.hi-b.in.lo {
		return b.numberConsecutive()
	}
	b.setVertices(uint64(len(known.ids)))
	b.summary.Naming.Kind = naming.Numbers
	b.numbers.Add(known.ids...)
	return func(_ int, ids []uint64) {
		for i, id := range ids {
			ids[i] = uint64(known.place(id))
		}
	}
}

// An idList holds sorted ids, with a table that narrows a search by the top bits of an id.
type idList struct {
	holding holding
	ids     []uint64
	starts  []uint32
	first   uint64
	shift   int
}

func (l *idList) place(id uint64) int {
	slot := (id - l.first) >> l.shift
	lo, hi := l.starts[slot], l.starts[slot+1]
	i, _ := slices.BinarySearch(l.ids[lo:hi], id)
	return int(lo) + i
}

func (l *idList) has(id uint64) bool {
	if len(l.ids) == 0 {
		return false
	}
	i := l.place(id)
	return i < len(l.ids) && l.ids[i] == id
}

// add merges sorted ids into the list.
func (l *idList) add(b *builder, more []uint64) {
	if n := uint64(len(l.ids) + len(more)); n > csr.MaxVertices {
		fault.Check(tooManyVertices(n))
	}
	old, oldHolding := l.ids, l.holding
	defer oldHolding.free()
	l.holding = holding{account: b.budget.NewAccount()}
	merged := reserve[uint64](b, &l.holding, len(old)+len(more))[:0]
	for _, id := range more {
		for len(old) > 0 && old[0] < id {
			merged, old = append(merged, old[0]), old[1:]
		}
		if len(old) == 0 || old[0] != id {
			merged = append(merged, id)
		}
	}
	l.ids = append(merged, old...) //nolint:gocritic // merged has room, and is not used again

	span := b.in.hi - b.in.lo
	l.first = b.in.lo
	l.shift = max(0, bits.Len64(span)-bits.Len(uint(len(l.ids)/8+1)))
	l.starts = reserve[uint32](b, &l.holding, int(span>>l.shift)+2)
	for _, id := range l.ids {
		l.starts[(id-l.first)>>l.shift+1]++
	}
	for i := 1; i < len(l.starts); i++ {
		l.starts[i] += l.starts[i-1]
	}
}
