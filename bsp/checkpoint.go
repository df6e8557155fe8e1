package bsp

import (
	"context"
	"encoding/binary"
	"encoding/json"
	"math"
	"time"

	"github.com/pregel-go/pregel/internal/codec"
	"github.com/pregel-go/pregel/internal/core"
	"github.com/pregel-go/pregel/internal/kernel"
	"github.com/pregel-go/pregel/internal/shuffle"
	"github.com/pregel-go/pregel/spill"
)

// checkpoint saves the run if that is due. What it saves says nothing of
// workers, of memory, or of pushing and pulling, so all may differ on resuming.
func (e *engine[V, M]) checkpoint() {
	c := e.config.checkpoints
	switch {
	case c == nil:
		return
	case e.replaying && c.suspend.Load():
		check(ErrSuspended) // the checkpoint that is there is further on
	case e.replaying || !c.due():
		return
	}
	suspend := c.suspend.Load()
	store, err := spill.Create(c.dir, checkpointFormat)
	check(err)
	defer store.Close() //nolint:errcheck // after a commit, it only unlocks

	stages := blobWriter{store: store, number: stagePages, size: e.budget.PageSize()}
	saveStages(stages.put, c.stages)
	stages.flush()
	state := blobWriter{store: store, number: statePages, size: e.budget.PageSize()}
	e.saveState(func(blob []byte) {
		check(context.Cause(e.team.ctx))
		state.put(blob)
	})
	state.flush()
	summary, err := json.Marshal(header{
		Parameters: c.options.Parameters, Run: e.identity, Position: e.position, Supersteps: c.supersteps,
		Superstep: e.Superstep, Messages: e.messages, Bucket: int64(e.Bucket), Stages: len(c.stages),
	})
	check(err)
	check(store.Commit(summary))

	c.savedStep, c.savedAt, e.reported = c.supersteps, time.Now(), time.Since(e.began)
	if suspend {
		check(ErrSuspended)
	}
}

// resume loads the checkpoint that was found, if it is of this run.
func (e *engine[V, M]) resume() bool {
	c := e.config.checkpoints
	if c == nil {
		return false
	}
	c.position++
	e.position, e.identity = c.position, e.describe()
	if c.found == nil {
		return false
	}
	h := &c.header
	if e.replaying = e.position < h.Position; e.replaying {
		c.mustMatch(map[string]string{"graph": h.Run["graph"]}, map[string]string{"graph": e.identity["graph"]})
		return false
	}
	c.mustMatch(h.Run, e.identity)
	e.Superstep, e.messages, e.Bucket = h.Superstep, h.Messages, int(max(h.Bucket, math.MinInt))
	e.loadState(newBlobReader(c.found, statePages))
	c.supersteps, c.savedStep, c.savedAt = h.Supersteps, h.Supersteps, time.Now()
	check(c.Close())
	return true
}

func (e *engine[V, M]) saveState(put func([]byte)) {
	for _, set := range [][]uint64{e.states.awake, e.states.retired, e.states.visited} {
		core.SaveSlice(put, set)
	}
	core.SaveSlice(put, e.best)
	for _, shared := range e.Shared {
		shared.Save(put)
	}
	var blob []byte
	for block := range e.layout.Blocks() {
		blob = e.values.codec.Append(blob[:0], e.values.open(0, block))
		put(blob)
	}

	messages := newMessageCodec[M]()
	saveBox := func(box *shuffle.Box[M]) {
		for block := range e.layout.Blocks() {
			box.Each(0, block, func(part []kernel.Message[M]) { messages.save(put, block, part) })
		}
		put(nil)
	}
	saveBox(e.mail)
	for i := range e.channels {
		core.SaveSlice(put, []int64{e.channels[i].arcs})
		saveBox(e.channels[i].made)
	}
	e.buckets.each(func(bucket int, part []kernel.Message[M]) { messages.save(put, bucket, part) })
	put(nil)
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
	for block := range e.layout.Blocks() {
		check(context.Cause(e.team.ctx))
		values := e.values.open(0, block)
		e.values.codec.Decode(values, next())
		e.values.close(0, block, values, len(values))
	}
	e.values.flush()

	messages := newMessageCodec[M]()
	loadBox := func(box *shuffle.Box[M]) (count int64) {
		messages.load(next, func(block int, part []kernel.Message[M]) {
			box.Lane(int(e.team.owners[block])).Append(block, part)
			count += int64(len(part))
		})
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
	messages.load(next, func(bucket int, part []kernel.Message[M]) { e.buckets.holders[0].add(bucket, part) })
}

// A messageCodec passes messages as blobs: the number of their block or bucket
// and their count as varints, and then the messages. An empty blob ends a series.
type messageCodec[M any] struct {
	codec    codec.Codec[kernel.Message[M]]
	blob     []byte
	messages []kernel.Message[M]
}

func newMessageCodec[M any]() *messageCodec[M] {
	c, err := codec.For[kernel.Message[M]]()
	check(err)
	return &messageCodec[M]{codec: c}
}

func (c *messageCodec[M]) save(put func([]byte), bin int, messages []kernel.Message[M]) {
	c.blob = binary.AppendVarint(binary.AppendVarint(c.blob[:0], int64(bin)), int64(len(messages)))
	c.blob = c.codec.Append(c.blob, messages)
	put(c.blob)
}

func (c *messageCodec[M]) load(next func() []byte, add func(bin int, messages []kernel.Message[M])) {
	for blob := next(); len(blob) > 0; blob = next() {
		bin, first := binary.Varint(blob)
		count, second := binary.Varint(blob[first:])
		c.messages = codec.Resize(c.messages, int(count))
		c.codec.Decode(c.messages, blob[first+second:])
		add(int(bin), c.messages)
	}
}
