package kernel

import (
	"github.com/pregel-go/pregel/internal/bitset"
	"github.com/pregel-go/pregel/internal/csr"
	"github.com/pregel-go/pregel/internal/mem"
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

func relax[M Number](out *Outlet[M], t *csr.Tile, senders []Message[M], best []M, weighted bool) {
	switch raw := t.Weights.Raw; {
	case !weighted:
		relaxEvenly(out, t, senders, best, false)
	case t.Weights.Kind == csr.Unit:
		relaxEvenly(out, t, senders, best, true)
	case t.Weights.Kind == csr.Uint8:
		relaxWeighted(out, t, senders, best, raw)
	case t.Weights.Kind == csr.Uint16:
		relaxWeighted(out, t, senders, best, mem.View[uint16](raw))
	case t.Weights.Kind == csr.Float32:
		relaxWeighted(out, t, senders, best, mem.View[float32](raw))
	default:
		relaxWeighted(out, t, senders, best, mem.View[float64](raw))
	}
}

func relaxEvenly[M Number](out *Outlet[M], t *csr.Tile, senders []Message[M], best []M, plusOne bool) {
	for _, m := range senders {
		if plusOne {
			m.Value++
		}
		for lo, hi := t.Span(m.From); lo < hi; lo += stride {
			room, n := out.room(), 0
			for _, m.To = range t.Targets[lo:min(hi, lo+stride)] {
				room[n] = m
				n += oneIf(m.Value < best[m.To])
			}
			out.n += n
		}
	}
}

// relaxWeighted cuts the rows into short pieces, and asks for the best of each
// piece's targets while it works on an earlier one.
func relaxWeighted[M Number, W csr.Weight](out *Outlet[M], t *csr.Tile, senders []Message[M], best []M, weights []W) {
	const length, lead = 48, 3
	var starts, ends, owners [64]uint32
	for i, done := 0, 0; i < len(senders); {
		n := 0
		for ; n < len(starts) && i < len(senders); n++ {
			lo, hi := t.Span(senders[i].From)
			starts[n], ends[n], owners[n] = uint32(lo+done), uint32(min(hi, lo+done+length)), uint32(i)
			if done += length; lo+done >= hi {
				i, done = i+1, 0
			}
		}
		mem.Prefetch(t.Targets, starts[:n])
		mem.Prefetch(t.Targets, ends[:n])
		mem.Prefetch(weights, starts[:n])
		for k := -lead; k < n; k++ {
			if k+lead < n {
				mem.Prefetch(best, t.Targets[starts[k+lead]:ends[k+lead]])
			}
			if k >= 0 {
				m, room := &senders[owners[k]], out.room()
				out.n += relaxRow(room, t.Targets[starts[k]:ends[k]], weights[starts[k]:ends[k]], best, m.Value, m.From)
			}
		}
	}
}

// relaxRow stays a call so that its loop has the registers to itself.
//
//go:noinline
func relaxRow[M Number, W csr.Weight](room []Message[M], targets []uint32, weights []W, best []M, base M, from uint32) (n int) {
	weights = weights[:len(targets)]
	for i, to := range targets {
		if value := base + M(weights[i]); value < best[to] {
			room[n] = Message[M]{Value: value, To: to, From: from}
			n++
		}
	}
	return n
}

func oneIf(b bool) int {
	if b {
		return 1
	}
	return 0
}
