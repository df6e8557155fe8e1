package kernel

import (
	"math/bits"

	"github.com/pregel-go/pregel/internal/base/bitset"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/storage/csr"
)

// pullFirst gives each vertex that has no message yet the broadcast of its first neighbour that has sent one. Stopping
// there is what lets a search in the middle of a small-world graph read few of its edges.
func pullFirst[M any](in *Inbox, t *csr.Tile, from *Senders) {
	slots, values := mem.Typed[M](in.Values), mem.Typed[M](from.Values)
	var s seekers
	for start := t.First &^ 63; start < t.End(); {
		start = s.list(in, t, from, start)
		s.seek(t.Targets, from.Sent)
		for i, v := range s.vertices[:s.n] {
			u := s.senders[uint8(i)]
			slots[v-in.First], in.Origins[v-in.First] = values[u], origin(int(from.Channel), u)
			in.Has[(v-in.First)/64%64] |= 1 << (v % 64)
			in.Words |= 1 << ((v - in.First) / 64 % 64)
		}
	}
}

// seekers is some vertices that look for a sender. Each row and each sender's value is a miss
// in the cache, so each is fetched in a loop of its own, in which many can be under way at once.
type seekers struct {
	n                               int
	vertices, starts, ends, senders [256]uint32
}

// list fills the seekers with vertices from start on, 64 at a time, and returns where it has stopped.
func (s *seekers) list(in *Inbox, t *csr.Tile, from *Senders, start uint32) uint32 {
	n, offsets := 0, t.Offsets
	for ; start < t.End() && n <= len(s.vertices)-64; start += 64 {
		unserved := from.receivers(t, start) &^ in.Has[(start-in.First)/64%64]
		for rest := unserved; rest != 0; rest, n = rest&(rest-1), n+1 {
			v := start + uint32(bits.TrailingZeros64(rest))
			s.vertices[uint8(n)], s.starts[uint8(n)], s.ends[uint8(n)] = v, offsets[v-t.First], offsets[v-t.First+1]
		}
	}
	s.n = n
	return start
}

// seek keeps only the vertices that have a neighbour among the senders, and notes the first such neighbour of each.
func (s *seekers) seek(targets []uint32, sent bitset.Set) {
	const lead = 16
	kept := 0
	mem.Prefetch(targets, s.starts[:min(lead, s.n)])
	for i := range s.n {
		if i%lead == 0 && i+lead < s.n {
			mem.Prefetch(targets, s.starts[i+lead:min(i+2*lead, s.n)])
		}
		for _, u := range targets[s.starts[uint8(i)]:s.ends[uint8(i)]] {
			if sent.Has(u) {
				s.vertices[uint8(kept)], s.senders[uint8(kept)] = s.vertices[uint8(i)], u
				kept++
				break
			}
		}
	}
	s.n = kept
}
