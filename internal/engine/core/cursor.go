// Package core is the state that package vertex shows to a program and package
// bsp drives.
package core

import (
	"math/rand/v2"

	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/opaque"
	"github.com/pregel-go/pregel/internal/engine/kernel"
	"github.com/pregel-go/pregel/internal/storage/csr"
)

// The bits of a vertex's vote.
const (
	Halt   = 1
	Retire = 2
)

// A Context is where one worker stands, as far as that does not depend on the
// types of values and messages.
type Context struct {
	*Run
	Worker int
	Block  int
	First  uint32 // vertex of Values
	ID     uint32
	Vote   uint8

	// If the combiner knows the sender, it is in Origins, or else it is From.
	KnowsSender bool
	Origins     []kernel.Origin // by vertex from First on
	From        uint32

	sides  [2]arcs
	joined [4][]uint32 // by direction, for rows in several pieces

	random   *rand.Rand
	source   rand.PCG
	seededAt uint64 // superstep and vertex, plus one
}

// Enter moves to a block.
func (c *Context) Enter(block int) {
	c.Block, c.First = block, c.Graph.Layout.Starts[block]
	for i := range c.sides {
		a := &c.sides[i]
		a.blockPlusOne, a.size, a.depth = 0, 0, csr.Nothing
	}
}

// Random returns a generator that depends on the seed, vertex and superstep.
func (c *Context) Random() *rand.Rand {
	if c.random == nil {
		c.random = rand.New(&c.source) //nolint:gosec // repeatable by design
	}
	if at := uint64(c.Superstep)<<32 + uint64(c.ID) + 1; at != c.seededAt {
		c.seededAt = at
		c.source.Seed(scramble(c.Seed), scramble(at^scramble(c.Seed)))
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

// A Channel is a way of broadcasting. Messages reach a vertex in this order,
// followed by those sent to it directly.
type Channel int

// Channels is the number of channels, and the stream of direct messages.
const Channels = 4

// ChannelOf returns the channel along one side, with or without weights.
func ChannelOf(side csr.Side, weighted bool) Channel {
	if weighted {
		return Channel(side) + 2
	}
	return Channel(side)
}

// Side returns the arcs that the channel follows.
func (c Channel) Side() csr.Side { return csr.Side(c % 2) }

// Weighted reports whether the channel adds weights.
func (c Channel) Weighted() bool { return c >= 2 }

// A Cursor is the vertex being computed.
type Cursor[V, M any] struct {
	Context
	Values     []V                           // of the block
	Broadcasts [Channels][]kernel.Message[M] // made in the block so far
	Sends      kernel.Outlet[M]
	Plus       kernel.Plus[M]
	NoPlus     error // why Plus is nil
}

// Sealed is a Cursor as package vertex shows it.
type Sealed[V, M any] = opaque.Of[Cursor[V, M]]

// Send sends a message.
func (c *Cursor[V, M]) Send(to uint32, m M) {
	if int64(to) >= int64(c.Graph.Vertices) {
		c.noSuchVertex(to, "a message was sent to")
	}
	if c.Sends.Full() {
		c.Sends.Flush()
	}
	c.Sends.Put(kernel.Message[M]{Value: m, To: to, From: c.ID})
}

// Broadcast stores one message for all the arcs of a channel. There is room for
// only one, so a further one is sent arc by arc.
func (c *Cursor[V, M]) Broadcast(channel Channel, m M) {
	made := &c.Broadcasts[channel]
	if n := len(*made); n > 0 && (*made)[n-1].From == c.ID {
		c.SendAlong(channel, m)
		return
	}
	*made = append(*made, kernel.Message[M]{Value: m, From: c.ID})
}

// BroadcastAlong broadcasts on each side that a direction selects.
func (c *Cursor[V, M]) BroadcastAlong(direction uint8, weighted bool, m M) {
	if weighted && c.Plus == nil {
		fault.Check(c.NoPlus)
	}
	if direction&1 != 0 || !c.Graph.Directed {
		c.Broadcast(ChannelOf(csr.Out, weighted), m)
	}
	if direction&2 != 0 && c.Graph.Directed {
		c.Broadcast(ChannelOf(csr.In, weighted), m)
	}
}

// SendAlong sends a message along each arc of a channel.
func (c *Cursor[V, M]) SendAlong(channel Channel, m M) {
	tiles := c.Tiles(channel.Side(), channel.Weighted())
	for i := range tiles {
		lo, hi := tiles[i].Span(c.ID)
		for j, to := range tiles[i].Targets[lo:hi] {
			if channel.Weighted() {
				c.Send(to, c.Plus(m, tiles[i].Weights.At(lo+j)))
			} else {
				c.Send(to, m)
			}
		}
	}
}
