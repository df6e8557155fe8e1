package vertex

import (
	"iter"
	"math/rand/v2"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/engine/core"
	"github.com/pregel-go/pregel/internal/engine/kernel"
	"github.com/pregel-go/pregel/internal/storage/csr"
)

// A Vertex is the vertex that Compute has been called for. A Vertex is valid only during that call.
type Vertex[V, M any] struct{ cursor core.Cursor[V, M] }

func (v *Vertex[V, M]) context() *core.Context { return &v.cursor.Context }

// ID returns the vertex's ID.
func (v *Vertex[V, M]) ID() ID { return ID(v.cursor.Context.ID) }

// Value returns a pointer to the vertex's value, which Compute may read and change. The value starts as zero,
// unless the run was given initial values.
func (v *Vertex[V, M]) Value() *V {
	return &v.cursor.Values[v.cursor.Context.ID-v.cursor.Context.First]
}

// Superstep returns the number of the current superstep, counting from 0.
func (v *Vertex[V, M]) Superstep() int { return v.cursor.Context.Run.Superstep }

// Graph returns the graph as it was loaded, which gives the number of vertices and their names and ordinals.
func (v *Vertex[V, M]) Graph() *graph.Graph { return (*graph.Graph)(v.cursor.Context.Run.Loaded) }

// Degree returns the number of the vertex's edges in direction d.
func (v *Vertex[V, M]) Degree(d graph.Direction) int {
	return v.cursor.Context.Rows.QuickDegree(v.cursor.Context.ID, uint8(d), (*csr.Cursor).Degree)
}

// Neighbors returns the far ends of the vertex's edges in direction d. The IDs ascend among the out-edges, and
// among the in-edges. The slice must not be changed or kept.
func (v *Vertex[V, M]) Neighbors(d graph.Direction) []ID {
	c := &v.cursor.Context
	return mem.As[ID](c.Rows.Neighbors(c.ID, uint8(d)))
}

// Edges yields the far end and weight of the vertex's edges in direction d, in
// the order of [Vertex.Neighbors].
func (v *Vertex[V, M]) Edges(d graph.Direction) iter.Seq2[ID, float64] {
	return edges(&v.cursor.Context, d)
}

func edges(c *core.Context, d graph.Direction) iter.Seq2[ID, float64] {
	return csr.Arcs[ID](func() (uint32, []csr.Tile, []csr.Tile) { return c.Rows.Weighted(c.ID, uint8(d)) })
}

// Send sends a message to any vertex. Memory that the message points to may be shared with its receivers, so
// neither the sender nor a receiver may change that memory afterwards.
func (v *Vertex[V, M]) Send(to ID, message M) { core.Send(&v.cursor.Context, uint32(to), message) }

// Broadcast sends a message along every out-edge. Broadcast is far cheaper than a loop of [Vertex.Send], because
// the message is stored once, and the engine is free to push it or to let the receivers pull it. Only a vertex's
// first broadcast of each kind in a superstep is stored that way. Further broadcasts count as direct messages.
func (v *Vertex[V, M]) Broadcast(message M) {
	core.Broadcast(&v.cursor.Context, 0, message, (*core.Context).SpreadLast)
}

// BroadcastAlong is like [Vertex.Broadcast], but sends the message along the edges in direction d.
func (v *Vertex[V, M]) BroadcastAlong(d graph.Direction, message M) {
	core.BroadcastAlong(&v.cursor.Context, uint8(d), kernel.Plain, message)
}

// BroadcastPlusWeight is like [Vertex.BroadcastAlong], but adds each edge's weight to the message. M must be a
// number or have a method PlusWeight(float64) M.
func (v *Vertex[V, M]) BroadcastPlusWeight(d graph.Direction, message M) {
	core.BroadcastAlong(&v.cursor.Context, uint8(d), kernel.Plus, message)
}

// BroadcastTimesWeight is like [Vertex.BroadcastAlong], but multiplies the message by each edge's weight. M must be
// a number or have a method TimesWeight(float64) M.
func (v *Vertex[V, M]) BroadcastTimesWeight(d graph.Direction, message M) {
	core.BroadcastAlong(&v.cursor.Context, uint8(d), kernel.Times, message)
}

// Sender returns the vertex whose message was delivered, under the combiners
// [First] and [Improving]. A starting message comes from the vertex itself.
// In a call without a message, the result is meaningless.
func (v *Vertex[V, M]) Sender() ID { return ID(v.cursor.Context.Sender()) }

// VoteToHalt lets the vertex sleep after this call, until a message or the
// master wakes it.
func (v *Vertex[V, M]) VoteToHalt() { v.cursor.Context.Vote |= kernel.Halt }

// Retire halts the vertex for the rest of the run, and messages to the vertex are dropped. The engine can skip a
// retired vertex, so prefer Retire to [Vertex.VoteToHalt] once the value is final.
func (v *Vertex[V, M]) Retire() { v.cursor.Context.Vote = kernel.Retire }

// Rand returns a generator whose numbers depend only on the run's seed, the vertex and the superstep. The generator
// must not be kept.
func (v *Vertex[V, M]) Rand() *rand.Rand { return v.cursor.Context.Random() }

// Fail ends the run with the error err. Fail does not return.
func (v *Vertex[V, M]) Fail(err error) { fault.Check(err) }
