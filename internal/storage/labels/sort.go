package labels

import (
	"context"
	"slices"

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
	sortShard := func(worker, i int) {
		shard := &t.shards[i]
		set := &shard.labelSet
		if shard.dumps != nil {
			set = &sets[worker]
			t.gather(ctx, set, shard.dumps)
		}
		s.runs[i] = sorters[worker].sort(set, t.budget.PageSize(), s.pieces)
		shard.labelSet = labelSet{}
		tracker.Add(1)
	}
	// The shards are of about one size, so the first shard shows how many workers there is memory for.
	workers, first := s.workers, 0
	if t.shards[0].dumps != nil {
		sortShard(0, 0)
		cost := mem.HeapCost(sets[0].capacity() + int64(cap(sorters[0].keys)*mem.SizeOf[labelKey]()))
		workers, first = int(min(int64(workers), 1+t.budget.Available()/2/cost)), 1
	}
	fault.Check(parallel.For(ctx, workers, labelShards-first, func(worker, i int) { sortShard(worker, first+i) }))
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
// kept in memory, which must have s.Count elements, or in scratch space if memory is nil. Merge can be called only
// once.
func (s *Sorted) Merge(ctx context.Context, memory []uint32, visit func(label []byte)) *Ordinals {
	o := &Ordinals{table: s.table, recent: make([][labelShards]loadedDump, s.workers)}
	if memory == nil {
		s.mergeIntoDumps(ctx, visit)
		return o
	}
	o.of = make([][]uint32, labelShards)
	for i := range s.runs {
		o.of[i], memory = memory[:s.runs[i].count], memory[s.runs[i].count:]
	}
	s.merge(ctx, visit, func(shard int, number, ordinal uint32) { o.of[shard][number] = ordinal })
	return o
}

// merge passes the distinct labels to visit in order, and tells found the ordinal of each label of each shard.
func (s *Sorted) merge(ctx context.Context, visit func(label []byte), found func(shard int, number, ordinal uint32)) {
	ordinal := uint32(0)
	mergeRuns(s.runs, s.pieces, func(shard int, number uint64, label []byte) {
		if ordinal%(1<<16) == 0 {
			fault.Check(context.Cause(ctx))
		}
		found(shard, uint32(number), ordinal)
		ordinal++
		visit(label)
	})
}

// mergeIntoDumps merges the runs, and leaves the ordinal of every handle in a dump. The ordinals are first appended to
// a list for each shard in scratch space, so that only one shard's ordinals are ever read at random.
func (s *Sorted) mergeIntoDumps(ctx context.Context, visit func(label []byte)) {
	type numbered struct{ number, ordinal uint32 }
	t := s.table
	tails, lists := make([][]numbered, labelShards), make([][]stash.Item, labelShards)
	perPiece := t.budget.PageSize() / 256
	s.merge(ctx, visit, func(shard int, number, ordinal uint32) {
		tails[shard] = append(tails[shard], numbered{number, ordinal})
		if len(tails[shard]) == perPiece {
			lists[shard] = append(lists[shard], t.dumps.Keep(mem.Bytes(tails[shard])))
			tails[shard] = tails[shard][:0]
		}
	})
	fault.Check(t.Flush())
	var ordinals []uint32
	var buffer []byte
	for i, list := range lists {
		fault.Check(context.Cause(ctx))
		ordinals = slices.Grow(ordinals[:0], s.runs[i].count)[:s.runs[i].count]
		note := func(entries []numbered) {
			for _, entry := range entries {
				ordinals[entry.number] = entry.ordinal
			}
		}
		var window paging.Window
		for j, piece := range list {
			window.Advance(j, len(list), func(j int) int64 { return t.dumps.Request(list[j]) })
			note(mem.View[numbered](t.dumps.Take(piece, &buffer)))
		}
		note(tails[i])
		window.Reset()
		dumps := t.shards[i].dumps
		for j := range dumps {
			window.Advance(j, len(dumps), func(j int) int64 { return t.dumps.Request(dumps[j].Item) })
			numbers := mem.View[uint32](t.dumps.Take(dumps[j].Item, &buffer))
			for k, number := range numbers {
				numbers[k] = ordinals[number]
			}
			dumps[j].Item = t.dumps.Keep(mem.Bytes(numbers))
		}
		if dumps == nil {
			t.shards[i].dumps = []dump{{Item: t.dumps.Keep(mem.Bytes(ordinals)), count: len(ordinals)}}
		}
	}
	fault.Check(t.Flush())
}
