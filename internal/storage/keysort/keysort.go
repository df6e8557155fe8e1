// Package keysort sorts records of bytes by a number, in bounded memory.
//
// Each worker adds records through a [Lane] of its own, which sorts them a batch at a time. A sorted batch is a run.
// Runs stay in memory while there is room, and go to scratch space after that. Reading merges the runs. Failures are
// thrown as faults.
package keysort

import (
	"cmp"
	"iter"
	"slices"

	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/parallel"
	"github.com/pregel-go/pregel/spill"
)

// A Sorter holds records until it is closed. Records with equal keys keep their order: by lane, and then as added.
type Sorter struct {
	// Keep, unless it is 0, says that only so many of the first records will be read. The others may be dropped.
	Keep int

	scratch *spill.Scratch
	account *spill.Account
	lanes   []Lane

	batchBytes    int   // the size at which a lane sorts its records
	pieceBytes    int   // the size of the pieces in which a run is kept and read
	residentBytes int64 // how much of its runs a lane may keep in memory
	fanIn         int   // how many runs of a lane are merged into one
}

// A Lane is one worker's way into a sorter.
type Lane struct {
	sorter *Sorter
	packer *spill.Packer
	batch  []byte // the records that are not yet in a run
	index  []entry
	runs   []run // oldest first
	count  int64

	resident int64 // the bytes of the runs that are in memory
	buffers  int64 // the memory that has been charged for the batch
	bound    uint64
	bounded  bool // Keep records are known whose keys are at most bound.
	_        parallel.Pad
}

// An entry is a record of a batch.
type entry struct {
	key        uint64
	start, end uint32
}

// largestBatch is small enough to be sorted in the processor's cache.
const largestBatch = 4 << 20

// New returns an empty sorter, which takes up to about so much memory of a budget.
func New(budget *spill.Budget, lanes int, memory int64) *Sorter {
	// All of the memory is on the heap. A lane has half of its part for runs, a quarter for the batch, whose slices
	// grow, and a quarter for the pieces that are being merged.
	each := memory / int64(lanes) / mem.HeapCost(1)
	s := &Sorter{scratch: budget.NewScratch(), account: budget.NewAccount(), lanes: make([]Lane, lanes)}
	s.pieceBytes = min(32<<10, budget.PageSize())
	s.batchBytes = int(min(max(each/8, int64(4*s.pieceBytes)), largestBatch))
	s.residentBytes = each / 2
	s.fanIn = int(min(max(each/12/int64(s.pieceBytes), 8), 256))
	for i := range s.lanes {
		s.lanes[i] = Lane{sorter: s, packer: s.scratch.NewPacker()}
	}
	return s
}

// Lane returns a worker's lane.
func (s *Sorter) Lane(worker int) *Lane { return &s.lanes[worker] }

// Len returns how many records have been added.
func (s *Sorter) Len() (n int64) {
	for i := range s.lanes {
		n += s.lanes[i].count
	}
	return n
}

// Wants reports whether a record with a key could be among the first [Sorter.Keep], if it were added now.
func (l *Lane) Wants(key uint64) bool { return !l.bounded || key < l.bound }

// Add copies a record.
func (l *Lane) Add(key uint64, record []byte) {
	l.index = append(l.index, entry{key, uint32(len(l.batch)), uint32(len(l.batch) + len(record))})
	l.batch = append(l.batch, record...)
	l.count++
	if len(l.batch)+len(l.index)*mem.SizeOf[entry]() >= l.sorter.batchBytes {
		l.flush()
	}
}

// flush makes a run of the batch.
func (l *Lane) flush() {
	if len(l.index) == 0 {
		return
	}
	buffers := mem.HeapCost(int64(cap(l.batch) + cap(l.index)*mem.SizeOf[entry]()))
	l.sorter.account.Charge(buffers - l.buffers)
	l.buffers = buffers
	slices.SortFunc(l.index, func(a, b entry) int {
		if a.key != b.key {
			return cmp.Compare(a.key, b.key)
		}
		// An empty record has the same start as the next.
		return cmp.Compare(uint64(a.start)+uint64(a.end), uint64(b.start)+uint64(b.end))
	})
	sorted := l.write(0, func(yield func(uint64, []byte) bool) {
		for _, e := range l.index {
			if !yield(e.key, l.batch[e.start:e.end]) {
				return
			}
		}
	})
	// Records that come in order make one long run, which needs no merging.
	if n := len(l.runs); n > 0 && l.runs[n-1].last <= l.index[0].key {
		l.runs[n-1].pieces = append(l.runs[n-1].pieces, sorted.pieces...)
		l.runs[n-1].last = sorted.last
	} else {
		l.runs = append(l.runs, sorted)
	}
	l.batch, l.index = l.batch[:0], l.index[:0]
	l.compact()
}

// compact merges the newest runs as long as there are enough of one level. So a record is rewritten only when its run
// grows many times over.
func (l *Lane) compact() {
	for s := l.sorter; len(l.runs) >= s.fanIn; {
		first := len(l.runs) - s.fanIn
		newest := l.runs[first:]
		if newest[0].level != newest[s.fanIn-1].level {
			return
		}
		merged := l.write(newest[0].level+1, s.merge(newest))
		for _, r := range newest {
			l.free(r)
		}
		clear(newest)
		l.runs = append(l.runs[:first], merged)
	}
}

// Settle must come between adding records and reading them. More records may be added afterwards.
func (s *Sorter) Settle() {
	for i := range s.lanes {
		s.lanes[i].flush()
	}
}

// All yields the keys and records in order. A record is valid until the next is yielded. Several goroutines may read
// at once.
func (s *Sorter) All() iter.Seq2[uint64, []byte] {
	var runs []run
	for i := range s.lanes {
		runs = append(runs, s.lanes[i].runs...)
	}
	return s.merge(runs)
}

// Close releases the memory and the scratch space. It may be called twice.
func (s *Sorter) Close() error {
	s.lanes = nil
	s.account.Close()
	return s.scratch.Close()
}
