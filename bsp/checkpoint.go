package bsp

import (
	"context"
	"encoding/json"
	"errors"
	"maps"
	"math"
	"slices"
	"time"

	"github.com/pregel-go/pregel/internal/engine/core"
	"github.com/pregel-go/pregel/internal/engine/exchange"
	"github.com/pregel-go/pregel/internal/engine/kernel"
	"github.com/pregel-go/pregel/internal/storage/shuffle"
	"github.com/pregel-go/pregel/spill"
)

// checkpoint saves the run if that is due. What it saves says nothing of
// workers, of memory, or of pushing and pulling, so all may differ on resuming.
func (e *engine[V, M]) checkpoint() {
	c := e.config.checkpoints
	if c == nil {
		return
	}
	suspend := e.cluster.Any(c.suspend.Load())
	if !e.replaying && e.cluster.Any(suspend || c.due()) { // while replaying, the one that is there is further on
		e.catchUp()
		if e.leaveSparse(); e.cluster.Leads() {
			e.save(c)
		} else {
			e.saveState(archive{e.cluster, func([]byte) {}})
		}
		c.savedStep, c.savedAt, e.reported = c.supersteps, time.Now(), time.Since(e.began)
	}
	if suspend {
		check(ErrSuspended)
	}
}

// save writes the state of all ranks, so there is no checkpoint that one of them
// has not finished.
func (e *engine[V, M]) save(c *Checkpoints) {
	store, err := spill.Create(c.dir, checkpointFormat)
	check(err)
	defer store.Close() //nolint:errcheck // after a commit, it only unlocks

	stages := blobWriter{store: store, number: stagePages, size: e.Budget.PageSize()}
	saveStages(stages.put, c.stages)
	stages.flush()
	state := blobWriter{store: store, number: statePages, size: e.Budget.PageSize()}
	e.saveState(archive{e.cluster, func(blob []byte) {
		check(context.Cause(e.team.ctx))
		state.put(blob)
	}})
	state.flush()
	summary, err := json.Marshal(header{
		Parameters: c.options.Parameters, Run: e.identity, Position: e.position, Supersteps: c.supersteps,
		Superstep: e.Superstep, Messages: e.messages, Bucket: int64(e.Bucket), Stages: len(c.stages), Graphs: slices.Sorted(maps.Keys(c.graphs)),
	})
	check(err)
	check(store.Commit(summary))
}

// resume loads the checkpoint that was found, if it is of this run.
func (e *engine[V, M]) resume() bool {
	c := e.config.checkpoints
	if c == nil {
		return false
	}
	if c.options.Cluster.inner() != e.cluster {
		check(errors.New("a run and its checkpoints must be given the same cluster"))
	}
	c.position++
	e.position, e.identity = c.position, e.describe()
	if c.found == nil {
		c.graphs[e.identity["graph"]] = true
		return false
	}
	h := &c.header
	if e.replaying = e.position < h.Position; e.replaying {
		c.mustKnow(e.identity["graph"])
		return false
	}
	c.mustMatch(h.Run, e.identity)
	e.Superstep, e.messages, e.Bucket = h.Superstep, h.Messages, int(max(h.Bucket, math.MinInt))
	next := newBlobReader(c.found, statePages)
	e.loadState(func() []byte {
		check(context.Cause(e.team.ctx))
		return next()
	})
	c.supersteps, c.savedStep, c.savedAt = h.Supersteps, h.Supersteps, time.Now()
	check(c.Close())
	return true
}

// An archive brings the blobs of all ranks to rank 0.
type archive struct {
	cluster *exchange.Cluster
	put     func(blob []byte)
}

func (a archive) Put(blob []byte) { a.put(blob) }

func (a archive) Collect(own func(put func([]byte))) {
	if a.cluster == nil {
		own(a.put)
	} else {
		a.cluster.Transfer(exchange.State,
			func(put func(int, []byte)) { own(func(blob []byte) { put(0, blob) }) },
			func(_ int, blob []byte) { a.put(blob) })
	}
	a.put(nil)
}

func (e *engine[V, M]) saveState(a core.Archive) {
	for _, set := range [][]uint64{e.states.awake, e.states.retired, e.states.visited} {
		shareBlocks(e.cluster, e.Run, set, 64)
		core.SaveSlice(a.Put, set)
	}
	shareBlocks(e.cluster, e.Run, e.best, 1)
	core.SaveSlice(a.Put, e.best)
	for _, shared := range e.Shared {
		shared.Save(a)
	}
	a.Collect(e.values.Save)

	messages := shuffle.NewCodec[M]()
	a.Collect(func(put func([]byte)) { messages.PackBox(put, e.mail) })
	for i := range e.channels {
		core.SaveSlice(a.Put, []int64{e.channels[i].arcs})
		a.Collect(func(put func([]byte)) { messages.PackBox(put, e.channels[i].made) })
	}
	a.Collect(func(put func([]byte)) {
		e.buckets.each(func(bucket int, part []kernel.Message[M]) { put(messages.Pack(bucket, part)) })
	})
}

func (e *engine[V, M]) loadState(next func() []byte) {
	for _, set := range [][]uint64{e.states.awake, e.states.retired, e.states.visited} {
		core.LoadSlice(next, set)
	}
	e.states.recount()
	core.LoadSlice(next, e.best)
	for _, shared := range e.Shared {
		shared.Load(next)
	}
	e.values.Load(next)

	messages := shuffle.NewCodec[M]()
	loadBox := func(box *shuffle.Box[M]) (count int64) {
		for block, part := range messages.UnpackAll(next) {
			if e.Owns(block) {
				box.Lane(int(e.team.owners[block])).Append(block, part)
				count += int64(len(part))
			}
		}
		box.Settle()
		return count
	}
	e.inFlight = loadBox(e.mail)
	for i := range e.channels {
		var arcs [1]int64
		core.LoadSlice(next, arcs[:])
		e.channels[i].arcs = arcs[0]
		loadBox(e.channels[i].made)
	}
	for bucket, part := range messages.UnpackAll(next) {
		part = slices.DeleteFunc(part, func(m kernel.Message[M]) bool { return !e.Owns(e.layout.Block(m.To)) })
		for _, m := range part {
			e.buckets.holders[0].add(bucket, m)
		}
	}
}
