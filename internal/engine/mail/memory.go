package mail

import (
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/engine/env"
	"github.com/pregel-go/pregel/internal/engine/mail/best"
	"github.com/pregel-go/pregel/internal/engine/mail/inbox"
	"github.com/pregel-go/pregel/internal/engine/mail/pull"
	"github.com/pregel-go/pregel/internal/engine/mail/push"
	"github.com/pregel-go/pregel/internal/engine/mail/remote"
	"github.com/pregel-go/pregel/internal/engine/mail/sparse"
	"github.com/pregel-go/pregel/internal/storage/shuffle"
	"github.com/pregel-go/pregel/internal/storage/unpacked"
)

// Cost returns the memory that the mail must have, and that the caller charges to the run.
func (c *Config) Cost() int64 {
	r, k := c.Run, c.Kernel
	// A worker has an inbox, and two lists of a block's broadcasts.
	bytes := int64(r.Workers) * (3*inbox.Cost(&r.Graph.Layout, k) + WorkerIndexCost(r.Graph.Blocks))
	if c.mayList() {
		least, _, _ := sparse.Memory(r)
		bytes += least
	}
	return bytes + remote.Cost(r, k)
}

// WorkerIndexCost returns the memory that one worker's lanes take beside their messages. Three boxes are usually in use
// at once.
func WorkerIndexCost(blocks int) int64 { return 3 * shuffle.IndexCost(blocks, 1) }

// ArrayCost returns the memory that the mail's arrays by vertex take beside that, unless they are paged.
func (c *Config) ArrayCost() int64 { return best.Cost(c.Run, c.Kernel) }

// mayList reports whether any superstep of the run could be sparse.
func (c *Config) mayList() bool {
	return c.Run.Alone() && !c.Mutable && c.Direction == Automatic && c.Kernel.Type.Flat
}

// Arrays says which optional arrays by vertex the mail may have. Each saves a message for many an arc.
type Arrays struct {
	// Bytes is the memory that they take if all are used.
	Bytes int64

	pulled   int       // how many channels can be pulled
	early    int       // how many of those can be laid out or relayed early
	share    env.Share // how much of each of those arrays is in memory
	pushOnce bool
}

// ArraysWithin returns the optional arrays that are of use to a run and that fit in some memory.
func (c *Config) ArraysWithin(most int64) (a Arrays) {
	r, k := c.Run, c.Kernel
	a.share = env.Whole
	// Nearly all improving messages are dropped by their sender, at the price of a probe. So pulling never wins.
	if c.Direction == Push || k.Improving != nil {
		return a
	}
	// A pulled list grows on the heap, and nothing bounds it but the vertex's degree. A pushed list is sized exactly.
	if !k.Combined() && mem.HeapCost(2*c.hubBytes()) > max(most, 1<<20) {
		return a
	}
	cost, sides := pull.ArrayCost(r, k, env.Whole)+1, int64(r.Graph.Sides())
	a.pulled = int(min(most/cost, sides))
	// A lone worker loses more by sharing its core with an early relay than the relay saves.
	if most >= 8*sides*cost && k.Type.Flat && (r.Alone() || r.Workers > 1) {
		a.early = a.pulled
	}
	if a.pulled == 0 && k.Type.Flat {
		a = c.pagedArraysWithin(most)
	}
	a.Bytes = int64(a.pulled+a.early) * pull.ArrayCost(r, k, a.share)
	a.pushOnce = (k.StopsEarly || k.Alike != nil) && 8*push.OnceCost(r) < most-a.Bytes
	if a.pushOnce {
		a.Bytes += push.OnceCost(r)
	}
	return a
}

// hubBytes returns the size of a message for each edge of the vertex that has the most.
func (c *Config) hubBytes() int64 { return c.Run.Graph.MaxDegree * int64(c.Kernel.Type.Size) }

// pagedArraysWithin is for a run in which not even one array for pulling fits in memory.
func (c *Config) pagedArraysWithin(most int64) (a Arrays) {
	r, k := c.Run, c.Kernel
	bitmap := pull.ArrayCost(r, k, 0)
	values := pull.ArrayCost(r, k, env.Whole) - bitmap
	a.pulled = int(min(most/2/(bitmap+1), int64(r.Graph.Sides())))
	// With an early array, a broadcast is written once and read once. Where the rows lead all over the array, a second
	// array would only push the first out of the page cache.
	if r.Alone() && a.pulled > 0 && int64(a.pulled+1)*bitmap <= most*7/8 && r.Graph.Locality().Near {
		a.early = 1
	}
	arrays := int64(a.pulled + a.early)
	a.share = env.ShareOf(arrays*values+1, r.Allowance(arrays*values, most-arrays*bitmap))
	return a
}

// shares is how the memory for messages is divided, in bytes.
type shares struct {
	sparseLists int64 // It includes the least that the lists need, which is a part of the mail's cost.
	tiles       int64 // for the unpacked rows of sparse supersteps
	buckets     int64
	sorting     int64 // for the messages of a program without a combiner
	boxes       int64
}

func (c *Config) divide(free int64) (s shares) {
	if c.mayList() {
		least, _, most := sparse.Memory(c.Run)
		more := max(0, min(free/3, most-least))
		s.sparseLists = least + more
		free -= more
		s.tiles = free / 2
		if c.Run.Graph.HasHubs() { // Its searches take few supersteps, and those want the memory for their messages.
			s.tiles = free / 16
		}
		s.tiles = min(s.tiles, unpacked.Useful(c.Run.Graph))
		free -= s.tiles
	}
	if c.Kernel.Prioritized {
		s.buckets = free / 3
		free -= s.buckets
	}
	s.boxes = free
	if !c.Kernel.Combined() {
		// The boxes leave room for a message along each edge of the greatest hub, which needs them all at once.
		s.sorting = free / 4
		s.boxes -= max(s.sorting, min(c.hubBytes(), free*7/8))
	}
	return s
}

// pool returns the configuration of a pool for boxes of up to so many bins.
func (c *Config) pool(memory int64, bins, maxChunk int) shuffle.Config {
	r := c.Run
	return shuffle.Config{
		Budget: r.Budget, Scratch: r.Scratch, Keep: r.Arena.Keep,
		Workers: remote.Lanes(r), Bins: bins, Memory: memory, MaxChunk: maxChunk,
	}
}
