package kernel

import (
	"github.com/pregel-go/pregel/internal/base/bitset"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/storage/csr"
	"github.com/pregel-go/pregel/internal/storage/shuffle"
)

// CountArcs returns the number of arcs that some senders have in the tiles of their block.
func CountArcs(tiles []csr.Tile, broadcasts Messages) (arcs int) {
	senders := shuffle.From(broadcasts)
	for j := range tiles {
		arcs += tiles[j].ArcsOf(senders)
	}
	return arcs
}

// PrefetchRows prefetches the start of each sender's row in a tile.
func PrefetchRows(t *csr.Tile, senders mem.Field) {
	var starts [64]uint32
	for done := 0; done < senders.Len(); done += len(starts) {
		some := starts[:min(len(starts), senders.Len()-done)]
		for i := range some {
			lo, _ := t.Span(*senders.At(done + i))
			some[i] = uint32(lo)
		}
		mem.Prefetch(t.Targets, some)
		mem.Prefetch(t.Targets[min(16, len(t.Targets)):], some)
	}
}

func (*loops[M]) SpreadOnce(out *Outlet, t *csr.Tile, senders Messages, served bitset.Set) {
	for _, m := range mem.Typed[Message[M]](senders) {
		for lo, hi := t.Span(m.From); lo < hi; lo += stride {
			room, n := room[M](out), 0
			for _, m.To = range t.Targets[lo:min(hi, lo+stride)] {
				room[n] = m
				n += 1 - served.Bit(m.To)
				served.Add(m.To)
			}
			out.n += n
		}
	}
}

func (l *loops[M]) Spread(out *Outlet, t *csr.Tile, senders Messages, retired bitset.Set, w Weighing) {
	weigh := l.weigh[w]
	for _, m := range mem.Typed[Message[M]](senders) {
		for lo, hi := t.Span(m.From); lo < hi; lo += stride {
			room, targets, n := room[M](out), t.Targets[lo:min(hi, lo+stride)], 0
			if weigh == nil && retired != nil {
				for _, m.To = range targets {
					room[n] = m
					n += 1 - retired.Bit(m.To) // The processor could not predict a branch here.
				}
				out.n += n
				continue
			}
			for j, to := range targets {
				room[n] = (Message[M]{Value: m.Value, To: to, From: m.From})
				if weigh != nil {
					room[n].Value = weigh(m.Value, t.Weights.At(lo+j))
				}
				n++
				if retired != nil {
					n -= retired.Bit(to)
				}
			}
			out.n += n
		}
	}
}
