package build

import (
	"runtime/debug"
	"slices"
	"sort"

	"github.com/cespare/xxhash/v2"

	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/paging"
	"github.com/pregel-go/pregel/internal/base/progress"
	"github.com/pregel-go/pregel/internal/storage/csr"
)

// rankLabels ranks a graph that has at least one label. Its numbers are then
// labels too, and all are in the order of their bytes.
//
// All the copies of a label are in one shard, so a worker needs memory for only one
// shard's distinct labels. It sorts them into a run, and the runs are merged.
func (b *builder) rankLabels() ranker {
	b.labelNumbers()
	table := &b.in.labels
	table.settleAccount()
	runs := make([]labelRun, labelShards)
	sorted := newStash(b.budget, b.in.scratch, b.budget.Available()/3)
	defer sorted.close()
	b.sortShards(runs, sorted)

	var n, size int64
	for i := range runs {
		n, size = n+int64(runs[i].count), size+runs[i].text
	}
	table.account.Close()
	if mem.HeapCost(24*n+size) > b.budget.Limit()/32 {
		debug.FreeOSMemory() // the budget is about to give this room to arrays outside the heap
	}
	b.setVertices(uint64(n))
	b.summary.Naming = csr.Naming{Kind: csr.Labels, TextBytes: size}
	all := reserve[uint32](b, &b.ranking, int(n))
	r := &labelRanker{table: table, ranks: make([][]uint32, labelShards), recent: make([][labelShards]numbering, b.workers)}
	for i := range runs {
		r.ranks[i], all = all[:runs[i].count], all[runs[i].count:]
	}
	rank, end := uint32(0), uint64(0)
	mergeRuns(runs, sorted, func(shard int, number uint64, label []byte) {
		if rank%(1<<16) == 0 {
			b.checkContext()
		}
		r.ranks[shard][number], rank, end = rank, rank+1, end+uint64(len(label))
		b.numbers.add(end)
		b.text.add(label...)
	})
	for i := range table.shards {
		if dumps := table.shards[i].dumps; dumps != nil {
			b.ranking.account.Charge(mem.HeapCost(int64(b.workers * 4 * dumps[0].count)))
		}
	}
	return r.rank
}

// labelNumbers logs the batches of numbers again, as labels.
func (b *builder) labelNumbers() {
	in := b.in
	numeric := slices.DeleteFunc(slices.Clone(in.log), func(e logEntry) bool { return e.labelled })
	in.log = slices.DeleteFunc(in.log, func(e logEntry) bool { return !e.labelled })
	edges := in.edges
	b.eachLogged(numeric, true, func(worker int, e *logEntry, ids []uint64) {
		in.stash.free(e.item)
		for i, id := range ids {
			ids[i] = b.batches[worker].Labels.AddNumber(id)
		}
		b.batches[worker].Labeled, b.batches[worker].run = true, e.run
		in.Add(&b.batches[worker])
	})
	b.eachInRanges(func(_ int, ids []uint64) {
		var labels Labels
		for i, id := range ids {
			ids[i] = labels.AddNumber(id)
		}
		in.intern(&labels, ids)
	})
	in.edges = edges
	fault.Check(in.flush())
}

// sortShards makes a run of each shard, and frees its labels.
func (b *builder) sortShards(runs []labelRun, sorted *stash) {
	table := &b.in.labels
	for i := range table.shards {
		if s := &table.shards[i]; s.dumps != nil {
			fault.Check(table.dump(s))
			table.account.Charge(-mem.HeapCost(s.capacity()))
			s.labelSet = labelSet{}
		}
	}
	fault.Check(table.dumps.flush())
	b.progress.Begin(progress.Numbering, labelShards)
	sets, sorters := make([]labelSet, b.workers), make([]labelSorter, b.workers)
	b.each(labelShards, func(worker, i int) {
		s := &table.shards[i]
		set := &s.labelSet
		if s.dumps != nil {
			set = &sets[worker]
			b.gather(set, s.dumps)
		}
		runs[i], s.labelSet = sorters[worker].sort(b, set, sorted), labelSet{}
		b.progress.Add(1)
	})
	fault.Check(table.dumps.flush())
	fault.Check(sorted.flush())
}

// gather finds the distinct labels of some dumps, and replaces each by their numbers.
func (b *builder) gather(set *labelSet, dumps []dump) {
	table := &b.in.labels
	var window paging.Window
	var numbers []uint32
	var buffer []byte
	set.reset()
	for i := range dumps {
		b.checkContext()
		window.Advance(i, len(dumps), func(i int) int64 { return table.dumps.request(dumps[i].item) })
		d, before := &dumps[i], set.capacity()
		numbers = numbers[:0]
		d.each(table.dumps.take(d.item, &buffer), func(label []byte) { numbers = append(numbers, uint32(set.intern(label, xxhash.Sum64(label)))) })
		fault.Check(table.account.Require(mem.HeapCost(set.capacity()-before), "sorting the vertex labels"))
		d.item = table.dumps.keep(mem.Bytes(numbers))
	}
}

// A labelRanker turns handles into ranks.
type labelRanker struct {
	table  *labelTable
	ranks  [][]uint32               // by shard, and by number among its distinct labels
	recent [][labelShards]numbering // by worker; the log has its handles roughly in order
}

// A numbering is a ranked dump in memory.
type numbering struct {
	first   uint64
	numbers []uint32
	buffer  []byte
}

func (r *labelRanker) rank(worker int, ids []uint64) {
	for i, handle := range ids {
		shard, number := handle%labelShards, handle/labelShards
		if dumps := r.table.shards[shard].dumps; dumps != nil {
			recent := &r.recent[worker][shard]
			if number-recent.first >= uint64(len(recent.numbers)) {
				r.load(recent, dumps, number)
			}
			ids[i] = uint64(recent.numbers[number-recent.first])*labelShards + shard
		}
	}
	for i, handle := range ids { // a loop of its own, so that its cache misses overlap
		ids[i] = uint64(r.ranks[handle%labelShards][handle/labelShards])
	}
}

func (r *labelRanker) load(n *numbering, dumps []dump, number uint64) {
	at := sort.Search(len(dumps), func(i int) bool { return dumps[i].first > number }) - 1
	if at+1 < len(dumps) {
		r.table.dumps.request(dumps[at+1].item)
	}
	n.first, n.numbers = dumps[at].first, mem.View[uint32](r.table.dumps.read(dumps[at].item, &n.buffer))
}

// dropLabels frees what was needed to rank them.
func (in *Input) dropLabels() {
	for i := range in.labels.shards {
		for _, d := range in.labels.shards[i].dumps {
			in.labels.dumps.free(d.item)
		}
	}
	in.labels.free()
}
