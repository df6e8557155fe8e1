package mail

import (
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/engine/mail/inbox"
	"github.com/pregel-go/pregel/internal/engine/mail/pull"
	"github.com/pregel-go/pregel/internal/engine/mail/push"
	"github.com/pregel-go/pregel/internal/engine/mail/remote"
	"github.com/pregel-go/pregel/internal/engine/mail/sparse"
	"github.com/pregel-go/pregel/internal/storage/shuffle"
)

// Cost returns the memory that the mail must have, and that the caller charges to the run.
func (c *Config) Cost() int64 {
	r, k := c.Run, c.Kernel
	// A worker has an inbox, and two lists of a block's broadcasts. Three boxes are usually in use at once.
	bytes := 3*int64(r.Workers)*inbox.Cost(&r.Graph.Layout, k) + 3*shuffle.IndexCost(r.Graph.Blocks, r.Workers)
	if c.mayList() {
		least, _, _ := sparse.Memory(r)
		bytes += least
	}
	return bytes + bestCost(r, k) + remote.Cost(r, k)
}

// mayList reports whether any superstep of the run could be sparse.
func (c *Config) mayList() bool {
	return c.Run.Alone() && !c.Mutable && c.Direction == Automatic && c.Kernel.Type.Flat
}

// Arrays says which optional arrays by vertex the mail may have. Each saves a message for many an arc.
type Arrays struct {
	// Bytes is the memory that they take if all are used.
	Bytes int64

	pulled   int // how many channels can be pulled
	early    int // how many of those can be laid out or relayed early
	pushOnce bool
}

// ArraysWithin returns the optional arrays that are of use to a run and that fit in some memory.
func (c *Config) ArraysWithin(most int64) (a Arrays) {
	r, k := c.Run, c.Kernel
	// Nearly all improving messages are dropped by their sender, at the price of a probe. So pulling never wins.
	if c.Direction == Push || k.Improving != nil {
		return a
	}
	// A pulled list grows on the heap, and nothing bounds it but the vertex's degree. A pushed list is sized exactly.
	if !k.Combined() && mem.HeapCost(2*r.Graph.MaxDegree*int64(k.Type.Size)) > max(most, 1<<20) {
		return a
	}
	cost, sides := pull.ArrayCost(r, k)+1, int64(r.Graph.Sides())
	a.pulled = int(min(most/cost, sides))
	// A lone worker loses more by sharing its core with an early relay than the relay saves.
	if most >= 8*sides*cost && k.Type.Flat && (r.Alone() || r.Workers > 1) {
		a.early = a.pulled
	}
	a.Bytes = int64(a.pulled+a.early) * cost
	a.pushOnce = (k.StopsEarly || k.Alike != nil) && 8*push.OnceCost(r) < most-a.Bytes
	if a.pushOnce {
		a.Bytes += push.OnceCost(r)
	}
	return a
}

// shares is how the memory for messages is divided, in bytes.
type shares struct {
	sparseLists int64 // It includes the least that the lists need, which is a part of the mail's cost.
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
	}
	if c.Kernel.Prioritized {
		s.buckets = free / 3
		free -= s.buckets
	}
	if !c.Kernel.Combined() {
		s.sorting = free / 4
	}
	s.boxes = free - s.sorting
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
