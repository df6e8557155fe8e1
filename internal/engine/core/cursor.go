// Package core is what package vertex and the engine share: the vertex being computed.
package core

import (
	"math/rand/v2"

	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/opaque"
	"github.com/pregel-go/pregel/internal/engine/env"
	"github.com/pregel-go/pregel/internal/engine/kernel"
	"github.com/pregel-go/pregel/internal/storage/csr"
)

// A Cursor is the vertex that one worker is computing. Only its values have a type. It has no methods, as each would be
// compiled again for each program.
type Cursor[V, M any] struct {
	_       [0]*M
	Values  []V // the values of the vertices from Context.First on
	Context Context
}

// A Context is the part of a cursor that does not depend on the program's types.
type Context struct {
	ID    uint32
	At    uint32 // the place of the vertex's message in the batch
	Vote  kernel.Vote
	First uint32
	Used  [8]bool // the channels on which the vertex has broadcast in this call
	Batch *kernel.Batch

	Run         *env.Run
	Worker      int
	TellsSender bool
	Outbox      kernel.Outbox
	Rows        csr.Cursor
	kernel      *kernel.Kernel

	random   *rand.Rand
	source   rand.PCG
	seededAt uint64 // 1 more than the superstep and vertex for which source was seeded
}

// Init prepares the context for one of a run's workers. The mail sets the outbox later.
func (c *Context) Init(r *env.Run, worker int, k *kernel.Kernel) {
	*c = Context{Run: r, Worker: worker, TellsSender: k.TellsSender(), Rows: csr.NewCursor(r.Graph), kernel: k}
}

// Sender returns the vertex whose message was delivered.
func (c *Context) Sender() uint32 {
	if !c.TellsSender {
		fault.Throwf("Sender is known only under the combiner Improving, or First without buckets; " +
			"otherwise put the sender's ID in the message")
	}
	return c.Batch.Sender(c.At)
}

// Send puts a direct message from the vertex in the worker's outbox.
func Send[M any](c *Context, to uint32, m M) {
	if int64(to) >= int64(c.Run.Graph.Vertices) {
		c.Run.CheckVertex(to, "a message was sent to")
	}
	kernel.Put(&c.Outbox.Sends, kernel.Message[M]{Value: m, To: to, From: c.ID})
}

// Broadcast stores one message for all the arcs of a channel. A vertex has room for only one on each channel, so any
// further message goes to spread, which must be [Context.SpreadLast]. Passing that as a parameter keeps this function
// small enough to be inlined.
func Broadcast[M any](c *Context, channel kernel.Channel, m M, spread func(*Context, kernel.Channel)) {
	made := mem.Ref[kernel.Message[M]](&c.Outbox.Broadcasts[channel])
	*made = append(*made, kernel.Message[M]{Value: m, From: c.ID})
	if c.Used[channel] {
		spread(c, channel)
	}
	c.Used[channel] = true
}

// BroadcastAlong broadcasts on each side that a direction selects.
func BroadcastAlong[M any](c *Context, direction uint8, w kernel.Weighing, m M) {
	fault.Check(c.kernel.Unweighable[w])
	if direction&1 != 0 || !c.Run.Graph.Directed {
		Broadcast(c, kernel.ChannelOf(csr.Out, w), m, (*Context).SpreadLast)
	}
	if direction&2 != 0 && c.Run.Graph.Directed {
		Broadcast(c, kernel.ChannelOf(csr.In, w), m, (*Context).SpreadLast)
	}
}

// SpreadLast turns the last broadcast of a channel, which is this vertex's, into direct messages.
func (c *Context) SpreadLast(channel kernel.Channel) {
	made := &c.Outbox.Broadcasts[channel]
	last, tiles := made.From(made.Len()-1), c.Rows.Tiles(channel.Side(), c.ID, channel.Weighted())
	for i := range tiles {
		c.kernel.Spread(&c.Outbox.Sends, &tiles[i], last, nil, channel.Weighing())
	}
	*made = made.Head(made.Len() - 1)
}

// Arc returns edge i of the vertex's edges in a direction.
func (c *Context) Arc(direction uint8, i int) csr.Arc {
	return c.Rows.Arc(c.ID, direction, i, opaque.Open(c.Run.Loaded))
}

// EachOwnEdge visits the vertex's out-edges, with their places among those. It leaves out an undirected edge if the
// name of its far end is the lesser, so that each edge of the graph belongs to one vertex.
func (c *Context) EachOwnEdge(visit func(i int, a csr.Arc)) {
	const out = 1
	g := c.Run.Graph
	for i, far := range c.Rows.Neighbors(c.ID, out) {
		if g.Directed || g.Names.Ordinal(c.ID) <= g.Names.Ordinal(far) {
			visit(i, c.Arc(out, i))
		}
	}
}

// Random returns a generator that depends on the seed, vertex and superstep.
func (c *Context) Random() *rand.Rand {
	if c.random == nil {
		c.random = rand.New(&c.source) //nolint:gosec // repeatable by design
	}
	if at := uint64(c.Run.Superstep)<<32 + uint64(c.ID) + 1; at != c.seededAt {
		c.seededAt = at
		c.source.Seed(scramble(c.Run.Seed), scramble(at^scramble(c.Run.Seed)))
	}
	return c.random
}

// scramble is the finaliser of SplitMix64. Without it, neighbouring vertices
// would get related streams.
func scramble(x uint64) uint64 {
	x += 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}
