package kernel

import (
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/storage/csr"
)

func relax[M Number](out *Outlet, t *csr.Tile, broadcasts Messages, bests mem.Slice, weighted bool) {
	senders, best := mem.Typed[Message[M]](broadcasts), mem.Typed[M](bests)
	raw := t.Weights.Raw
	switch {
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

func relaxEvenly[M Number](out *Outlet, t *csr.Tile, senders []Message[M], best []M, plusOne bool) {
	for _, m := range senders {
		if plusOne {
			m.Value++
		}
		for lo, hi := t.Span(m.From); lo < hi; lo += stride {
			room, n := room[M](out), 0
			for _, m.To = range t.Targets[lo:min(hi, lo+stride)] {
				room[n] = m
				n += oneIf(m.Value < best[m.To])
			}
			out.n += n
		}
	}
}

// relaxWeighted cuts the rows into pieces. While it works on one, the best of a later
// piece's targets is on its way from memory, and so are the arcs of one later still.
func relaxWeighted[M Number, W csr.Weight](out *Outlet, t *csr.Tile, senders []Message[M], best []M, weights []W) {
	const length, arcsLead, bestLead = 64, 10, 2
	var starts, ends, owners [128]uint32
	for i, done := 0, 0; i < len(senders); {
		n := 0
		for ; n < len(starts) && i < len(senders); n++ {
			lo, hi := t.Span(senders[i].From)
			starts[n], ends[n], owners[n] = uint32(lo+done), uint32(min(hi, lo+done+length)), uint32(i)
			done += length
			if lo+done >= hi {
				i, done = i+1, 0
			}
		}
		for k := -arcsLead; k < n; k++ {
			if next := k + arcsLead; next < n {
				mem.PrefetchAll(t.Targets[starts[next]:ends[next]])
				mem.PrefetchAll(weights[starts[next]:ends[next]])
			}
			if next := k + bestLead; next >= 0 && next < n {
				mem.Prefetch(best, t.Targets[starts[next]:ends[next]])
			}
			if k >= 0 {
				m, room := &senders[owners[k]], room[M](out)
				out.n += relaxRow(room, t.Targets[starts[k]:ends[k]], weights[starts[k]:ends[k]], best, m.Value, m.From)
			}
		}
	}
}

// relaxRow is not inlined, so that its loop has the registers to itself.
//
//go:noinline
func relaxRow[M Number, W csr.Weight](
	room []Message[M], targets []uint32, weights []W, best []M, base M, from uint32,
) (n int) {
	weights = weights[:len(targets)]
	for i, to := range targets {
		value := base + M(weights[i])
		room[n] = Message[M]{Value: value, To: to, From: from}
		// A branch would often be mispredicted, which would cancel the loads that are under way.
		n += oneIf(value < best[to])
	}
	return n
}
