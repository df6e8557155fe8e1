package kernel

import (
	"github.com/pregel-go/pregel/internal/base/bitset"
	"github.com/pregel-go/pregel/internal/storage/csr"
)

// stride is the most arcs that a loop takes between checks for room.
const stride = 256

// An Outlet is a small buffer between a loop that makes messages and Drain,
// which takes them. It keeps calls out of the loop.
type Outlet[M any] struct {
	Drain  func([]Message[M])
	buffer []Message[M]
	n      int
}

// NewOutlet returns an outlet to drain.
func NewOutlet[M any](drain func([]Message[M])) Outlet[M] {
	return Outlet[M]{Drain: drain, buffer: make([]Message[M], 2*stride)}
}

// Full reports whether the outlet must be flushed before a Put.
func (o *Outlet[M]) Full() bool { return o.n == len(o.buffer) }

// Put adds one message.
func (o *Outlet[M]) Put(m Message[M]) {
	o.buffer[o.n] = m
	o.n++
}

// Flush drains the buffer.
func (o *Outlet[M]) Flush() {
	if n := o.n; n > 0 {
		o.n = 0
		o.Drain(o.buffer[:n])
	}
}

// room returns space for at least stride messages.
func (o *Outlet[M]) room() []Message[M] {
	if o.n > stride {
		o.Flush()
	}
	return o.buffer[o.n:]
}

// CountArcs returns the number of arcs that some senders have in the tiles of their block.
func CountArcs[M any](tiles []csr.Tile, senders []Message[M]) (arcs int) {
	for j := range tiles {
		t := &tiles[j]
		for i := range senders {
			lo, hi := t.Span(senders[i].From)
			arcs += hi - lo
		}
	}
	return arcs
}

// Spread turns broadcasts into a message along each of their arcs in a tile,
// except to retired vertices. Plus, if not nil, adds the arc's weight.
func Spread[M any](out *Outlet[M], t *csr.Tile, senders []Message[M], retired bitset.Set, plus Plus[M]) {
	for i := range senders {
		m := senders[i]
		for lo, hi := t.Span(m.From); lo < hi; lo += stride {
			room, n := out.room(), 0
			if targets := t.Targets[lo:min(hi, lo+stride)]; plus == nil {
				for _, m.To = range targets {
					room[n] = m
					n += 1 - retired.Bit(m.To) // a branch here would be a coin toss
				}
			} else {
				for j, to := range targets {
					room[n] = Message[M]{Value: plus(m.Value, t.Weights.At(lo+j)), To: to, From: m.From}
					n += 1 - retired.Bit(to)
				}
			}
			out.n += n
		}
	}
}

func oneIf(b bool) int {
	if b {
		return 1
	}
	return 0
}
