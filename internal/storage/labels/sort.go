package labels

import (
	"context"

	"github.com/cespare/xxhash/v2"

	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/paging"
	"github.com/pregel-go/pregel/internal/base/parallel"
	"github.com/pregel-go/pregel/internal/base/progress"
	"github.com/pregel-go/pregel/internal/storage/stash"
)

// Sorted holds the distinct labels of a table, as one sorted run for each shard.
type Sorted struct {
	Count     int64 // the number of distinct labels
	TextBytes int64 // the total length of the distinct labels

	table   *Table
	workers int
	runs    []labelRun
	pieces  *stash.Stash
}

// Sort finds and sorts the distinct labels of each shard, and frees the table's own copies. No label can be interned
// afterwards. The result must be closed. A failure, or the end of ctx, is thrown as a fault.
//
// All the copies of a label are in one shard, so a worker needs memory for only one shard's distinct labels.
func (t *Table) Sort(ctx context.Context, workers int) *Sorted {
	t.SettleAccount()
	s := &Sorted{table: t, workers: workers, runs: make([]labelRun, labelShards)}
	s.pieces = stash.New(t.budget, t.scratch, t.budget.Available()/3)
	if err := s.sortShards(ctx); err != nil {
		s.Close()
		fault.Check(err)
	}
	for i := range s.runs {
		s.Count += int64(s.runs[i].count)
		s.TextBytes += s.runs[i].text
	}
	t.account.Close()
	return s
}

// Close frees the runs. The Ordinals that Merge has returned stay valid until the table is closed.
func (s *Sorted) Close() { s.pieces.Close() }

// sortShards makes a run of each shard, and frees the shard's labels.
func (s *Sorted) sortShards(ctx context.Context) (err error) {
	defer fault.Catch(&err)
	t := s.table
	for i := range t.shards {
		if shard := &t.shards[i]; shard.dumps != nil {
			fault.Check(t.dump(shard))
			t.account.Charge(-mem.HeapCost(shard.capacity()))
			shard.labelSet = labelSet{}
		}
	}
	fault.Check(t.Flush())
	tracker := progress.Of(ctx)
	tracker.Begin(progress.Numbering, labelShards)
	sets, sorters := make([]labelSet, s.workers), make([]labelSorter, s.workers)
	fault.Check(parallel.For(ctx, s.workers, labelShards, func(worker, i int) {
		shard := &t.shards[i]
		set := &shard.labelSet
		if shard.dumps != nil {
			set = &sets[worker]
			t.gather(ctx, set, shard.dumps)
		}
		s.runs[i] = sorters[worker].sort(set, t.budget.PageSize(), s.pieces)
		shard.labelSet = labelSet{}
		tracker.Add(1)
	}))
	fault.Check(t.Flush())
	return s.pieces.Flush()
}

// gather collects the distinct labels of some dumps in set, and replaces each dump by the numbers that its labels
// have in set.
func (t *Table) gather(ctx context.Context, set *labelSet, dumps []dump) {
	var window paging.Window
	var numbers []uint32
	var buffer []byte
	set.reset()
	for i := range dumps {
		fault.Check(context.Cause(ctx))
		window.Advance(i, len(dumps), func(i int) int64 { return t.dumps.Request(dumps[i].Item) })
		d, before := &dumps[i], set.capacity()
		numbers = numbers[:0]
		d.each(t.dumps.Take(d.Item, &buffer), func(label []byte) {
			numbers = append(numbers, uint32(set.intern(label, xxhash.Sum64(label))))
		})
		fault.Check(t.account.Require(mem.HeapCost(set.capacity()-before), "sorting the vertex labels"))
		d.Item = t.dumps.Keep(mem.Bytes(numbers))
	}
}

// Merge passes the distinct labels to visit in the order of their bytes, and returns their ordinals. The ordinals are
// kept in memory, which must have s.Count elements. Merge can be called only once.
func (s *Sorted) Merge(ctx context.Context, memory []uint32, visit func(label []byte)) *Ordinals {
	o := &Ordinals{table: s.table, of: make([][]uint32, labelShards)}
	o.recent = make([][labelShards]loadedDump, s.workers)
	for i := range s.runs {
		o.of[i], memory = memory[:s.runs[i].count], memory[s.runs[i].count:]
	}
	ordinal := uint32(0)
	mergeRuns(s.runs, s.pieces, func(shard int, number uint64, label []byte) {
		if ordinal%(1<<16) == 0 {
			fault.Check(context.Cause(ctx))
		}
		o.of[shard][number] = ordinal
		ordinal++
		visit(label)
	})
	return o
}
