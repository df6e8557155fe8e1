package labels

import (
	"sort"

	"github.com/pregel-go/pregel/internal/base/mem"
)

// Ordinals turns the handles of a table into the ordinals of their labels.
type Ordinals struct {
	table *Table
	// of holds the ordinals, by shard and by number among the shard's distinct labels. It is nil if the dumps hold the
	// ordinals themselves.
	of     [][]uint32
	recent [][labelShards]loadedDump // each worker's last dump of each shard; handles come roughly in order
}

// A loadedDump holds, for the handles of one dump, the number of each label among its shard's distinct labels, or the
// label's ordinal.
type loadedDump struct {
	first   uint64
	numbers []uint32
	buffer  []byte
}

// BufferCost returns the memory that Translate needs for the shards that are in scratch space.
func (o *Ordinals) BufferCost() (bytes int64) {
	for i := range o.table.shards {
		if dumps := o.table.shards[i].dumps; dumps != nil {
			bytes += mem.HeapCost(int64(len(o.recent)*4*dumps[0].count + cap(dumps)*mem.SizeOf[dump]()))
		}
	}
	return bytes
}

// Translate replaces each handle in ids by its ordinal. Different workers may call it concurrently.
func (o *Ordinals) Translate(worker int, ids []uint64) {
	for i, handle := range ids {
		shard, number := handle%labelShards, handle/labelShards
		if dumps := o.table.shards[shard].dumps; dumps != nil {
			recent := &o.recent[worker][shard]
			if number-recent.first >= uint64(len(recent.numbers)) {
				o.load(recent, dumps, number)
			}
			ids[i] = uint64(recent.numbers[number-recent.first])*labelShards + shard
		}
	}
	if o.of == nil {
		for i := range ids {
			ids[i] /= labelShards
		}
		return
	}
	for i, handle := range ids { // a loop of its own, so that its cache misses overlap
		ids[i] = uint64(o.of[handle%labelShards][handle/labelShards])
	}
}

// load reads the dump that holds a number, and requests the dump after it.
func (o *Ordinals) load(into *loadedDump, dumps []dump, number uint64) {
	at := sort.Search(len(dumps), func(i int) bool { return dumps[i].first > number }) - 1
	if at+1 < len(dumps) {
		o.table.dumps.Request(dumps[at+1].Item)
	}
	into.first = dumps[at].first
	into.numbers = mem.View[uint32](o.table.dumps.Read(dumps[at].Item, &into.buffer))
}
