package build

import (
	"encoding/binary"
	"runtime/debug"
	"slices"

	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/storage/labels"
	"github.com/pregel-go/pregel/internal/storage/naming"
)

// numberLabels numbers the vertices of a graph that has at least one label. The graph's numbers are then labels too,
// and all names are in the order of their bytes.
func (b *builder) numberLabels() translator {
	b.logNumbersAsLabels((*labels.Buffer).AddNumber)
	s := &b.summary
	s.Naming = naming.Scheme{Kind: naming.Labels}
	return b.sortLabels(func(label []byte) {
		s.Naming.TextBytes += int64(len(label))
		b.numbers.Add(uint64(s.Naming.TextBytes))
		b.text.Add(label...)
	})
}

// numberBySorting serves numeric ids that fit in memory neither as a bitmap nor as a list. They are sorted as labels.
func (b *builder) numberBySorting() translator {
	b.logNumbersAsLabels((*labels.Buffer).AddBigEndian)
	consecutive := func() bool { return uint64(b.summary.Vertices-1) == b.in.hi-b.in.lo }
	translate := b.sortLabels(func(label []byte) {
		if !consecutive() {
			b.numbers.Add(binary.BigEndian.Uint64(label))
		}
	})
	b.summary.Naming = naming.Scheme{Kind: naming.Numbers}
	if consecutive() {
		b.summary.Naming = naming.Scheme{Kind: naming.Consecutive, First: b.in.lo}
	}
	return translate
}

// sortLabels counts the vertices, passes their labels to visit in order, and returns the translator of the handles.
func (b *builder) sortLabels(visit func(label []byte)) translator {
	sorted := b.in.labels.Sort(b.ctx, b.workers)
	defer sorted.Close()
	if mem.HeapCost(24*sorted.Count+sorted.TextBytes) > b.budget.Limit()/32 {
		debug.FreeOSMemory() // the budget is about to give this room to arrays outside the heap
	}
	b.setVertices(uint64(sorted.Count))
	var memory []uint32
	if b.roomFor(12 * sorted.Count) { // the ordinals, and beside them the degrees and the order
		memory = reserve[uint32](b, &b.numbering, int(sorted.Count))
	}
	ordinals := sorted.Merge(b.ctx, memory, visit)
	b.numbering.account.Charge(ordinals.BufferCost())
	return ordinals.Translate
}

// logNumbersAsLabels logs the batches of numeric ids again, with the labels that spell makes of the ids.
func (b *builder) logNumbersAsLabels(spell func(*labels.Buffer, uint64) uint64) {
	in := b.in
	numeric := slices.DeleteFunc(slices.Clone(in.log), func(e logEntry) bool { return e.labelled })
	in.log = slices.DeleteFunc(in.log, func(e logEntry) bool { return !e.labelled })
	edges := in.edges
	b.eachLogged(numeric, true, func(worker int, e *logEntry, ids []uint64) {
		in.logged.Free(e.Item)
		for i, id := range ids {
			ids[i] = spell(&b.batches[worker].Labels, id)
		}
		b.batches[worker].Labeled, b.batches[worker].run = true, e.run
		in.Add(&b.batches[worker])
	})
	b.eachInRanges(func(_ int, ids []uint64) {
		var buffer labels.Buffer
		for i, id := range ids {
			ids[i] = spell(&buffer, id)
		}
		fault.Check(in.labels.Intern(&buffer, ids))
		in.labels.SettleAccount()
	})
	in.edges = edges
	fault.Check(in.flush())
}
