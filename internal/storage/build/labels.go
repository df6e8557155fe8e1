package build

import (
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
	b.logNumbersAsLabels()
	sorted := b.in.labels.Sort(b.ctx, b.workers)
	defer sorted.Close()
	if mem.HeapCost(24*sorted.Count+sorted.TextBytes) > b.budget.Limit()/32 {
		debug.FreeOSMemory() // the budget is about to give this room to arrays outside the heap
	}
	b.setVertices(uint64(sorted.Count))
	b.summary.Naming = naming.Scheme{Kind: naming.Labels, TextBytes: sorted.TextBytes}
	end := uint64(0)
	ordinals := sorted.Merge(b.ctx, reserve[uint32](b, &b.numbering, int(sorted.Count)), func(label []byte) {
		end += uint64(len(label))
		b.numbers.Add(end)
		b.text.Add(label...)
	})
	b.numbering.account.Charge(ordinals.BufferCost())
	return ordinals.Translate
}

// logNumbersAsLabels logs the batches of numeric ids again, with their digits as labels.
func (b *builder) logNumbersAsLabels() {
	in := b.in
	numeric := slices.DeleteFunc(slices.Clone(in.log), func(e logEntry) bool { return e.labelled })
	in.log = slices.DeleteFunc(in.log, func(e logEntry) bool { return !e.labelled })
	edges := in.edges
	b.eachLogged(numeric, true, func(worker int, e *logEntry, ids []uint64) {
		in.logged.Free(e.Item)
		for i, id := range ids {
			ids[i] = b.batches[worker].Labels.AddNumber(id)
		}
		b.batches[worker].Labeled, b.batches[worker].run = true, e.run
		in.Add(&b.batches[worker])
	})
	b.eachInRanges(func(_ int, ids []uint64) {
		var buffer labels.Buffer
		for i, id := range ids {
			ids[i] = buffer.AddNumber(id)
		}
		fault.Check(in.labels.Intern(&buffer, ids))
	})
	in.edges = edges
	fault.Check(in.flush())
}
