package kernel

import (
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/storage/csr"
)

// A Channel is a way of broadcasting: a side, and what is done with the weights. Messages reach a vertex in the order
// of their channels, followed by the direct messages.
type Channel int

// A stream is a channel, or the direct messages. Streams are delivered in the order of their numbers.
const (
	// Channels is the number of channels: one for each side and each weighing.
	Channels = 2 * 3
	// DirectStream is the number of the stream of direct messages.
	DirectStream = Channels
	// Streams is the number of streams.
	Streams = Channels + 1
)

// ChannelOf returns the channel that follows one side with one weighing.
func ChannelOf(side csr.Side, w Weighing) Channel { return Channel(side) + 2*Channel(w) }

// Side returns the arcs that the channel follows.
func (c Channel) Side() csr.Side { return csr.Side(c & 1) }

// Weighing returns what the channel does with weights.
func (c Channel) Weighing() Weighing { return Weighing(c >> 1) }

// Weighted reports whether the channel reads the weights.
func (c Channel) Weighted() bool { return c.Weighing() != Plain }

// An Outbox is what the vertices of one worker have sent, and the mail has not yet taken.
type Outbox struct {
	Broadcasts [Channels]Messages
	Sends      Outlet
}

// NewOutbox returns an outbox whose direct messages go to drain.
func (k *Kernel) NewOutbox(drain func(Messages)) Outbox {
	o := Outbox{Sends: k.NewOutlet(drain)}
	for i := range o.Broadcasts {
		o.Broadcasts[i] = k.Kind.Type.Empty()
	}
	return o
}

// stride is the most arcs that a loop takes between checks for room.
const stride = 256

// An Outlet is a small buffer between a loop that makes messages and Drain,
// which takes them. It keeps calls out of the loop.
type Outlet struct {
	Drain  func(Messages)
	buffer Messages
	n      int
}

// NewOutlet returns an empty outlet whose messages go to drain.
func (k *Kernel) NewOutlet(drain func(Messages)) Outlet {
	return Outlet{Drain: drain, buffer: k.Kind.Type.Make(2 * stride)}
}

// Flush passes any messages in the buffer to Drain.
func (o *Outlet) Flush() {
	if o.n > 0 {
		o.drain()
	}
}

func (o *Outlet) drain() {
	messages := o.buffer.Head(o.n)
	o.n = 0
	o.Drain(messages)
}

// Put adds a message to an outlet.
func Put[M any](o *Outlet, m Message[M]) {
	if o.n == 2*stride {
		o.drain()
	}
	(*mem.Ref[Message[M]](&o.buffer))[o.n] = m
	o.n++
}

// room returns space for at least stride messages.
func room[M any](o *Outlet) []Message[M] {
	if o.n > stride {
		o.drain()
	}
	return (*mem.Ref[Message[M]](&o.buffer))[o.n:]
}
