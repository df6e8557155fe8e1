package kernel

import (
	"math/bits"

	"github.com/pregel-go/pregel/internal/base/bitset"
	"github.com/pregel-go/pregel/internal/storage/csr"
)

// Senders is one stream of broadcasts, laid out for receivers to pull from.
type Senders[M any] struct {
	Stream  int
	Values  []M        // by vertex
	Sent    bitset.Set // the vertices whose value counts
	All     bool       // every vertex with an arc has sent
	Plus    Plus[M]    // nil unless weights are added
	Retired bitset.Set // receivers to skip
}

// Place lays out some broadcasts. Their senders' words of Sent must be the caller's alone.
func (s *Senders[M]) Place(broadcasts []Message[M]) {
	values, sent := s.Values, s.Sent
	word, mask := broadcasts[0].From/64, uint64(0)
	for i := range broadcasts {
		from := broadcasts[i].From
		if from/64 != word {
			sent[word] |= mask
			word, mask = from/64, 0
		}
		values[from], mask = broadcasts[i].Value, mask|1<<(from%64)
	}
	sent[word] |= mask
}

// receivers returns which of the 64 vertices from start on have a row in t and
// are not retired.
func (s *Senders[M]) receivers(t *csr.Tile, start uint32) uint64 {
	inTile := bitset.Below(int(min(t.End()-start, 64))) &^ bitset.Below(int(max(t.First, start)-start))
	return inTile &^ s.Retired[start/64]
}

// PullFirst gives each vertex that has no message yet that of its first
// neighbour to have sent one. Stopping there is what makes a search in the
// middle of a small-world graph read only a sliver of its edges.
func PullFirst[M any](in *Inbox[M], t *csr.Tile, from *Senders[M]) {
	offsets, targets, sent := t.Offsets, t.Targets, from.Sent
	for start := t.First &^ 63; start < t.End(); start += 64 {
		word, found := (start-in.First)/64%64, uint64(0)
		for rest := from.receivers(t, start) &^ in.Has[word]; rest != 0; rest &= rest - 1 {
			v := start + uint32(bits.TrailingZeros64(rest))
			for _, u := range targets[offsets[v-t.First]:offsets[v-t.First+1]] {
				if sent.Has(u) {
					in.Messages[v-in.First], in.Origins[v-in.First] = from.Values[u], origin(from.Stream, u)
					found |= rest & -rest
					break
				}
			}
		}
		in.add(word, found)
	}
}

func (in *Inbox[M]) add(word uint32, found uint64) {
	if found != 0 {
		in.Has[word%64] |= found
		in.Words |= 1 << (word % 64)
	}
}

// Gather makes the messages that the vertices of a tile would have been pushed.
func Gather[M any](out *Outlet[M], t *csr.Tile, from *Senders[M]) {
	for start := t.First &^ 63; start < t.End(); start += 64 {
		for rest := from.receivers(t, start); rest != 0; rest &= rest - 1 {
			v := start + uint32(bits.TrailingZeros64(rest))
			for lo, hi := t.Span(v); lo < hi; lo += stride {
				room, targets, n := out.room(), t.Targets[lo:min(hi, lo+stride)], 0
				for i, u := range targets {
					room[n].From, room[n].To = u, uint32(lo+i) // the arc, for now
					n += from.Sent.Bit(u)                      // a branch here would be a coin toss
				}
				for i := range room[:n] {
					m := &room[i]
					if m.Value = from.Values[m.From]; from.Plus != nil {
						m.Value = from.Plus(m.Value, t.Weights.At(int(m.To)))
					}
					m.To = v
				}
				out.n += n
			}
		}
	}
}

// Collect appends the messages that v would have been pushed along a tile.
func Collect[M any](messages []M, t *csr.Tile, v uint32, from *Senders[M]) []M {
	lo, hi := t.Span(v)
	if from.All && from.Plus == nil {
		for _, u := range t.Targets[lo:hi] {
			messages = append(messages, from.Values[u])
		}
		return messages
	}
	for i, u := range t.Targets[lo:hi] {
		switch {
		case !from.Sent.Has(u):
		case from.Plus == nil:
			messages = append(messages, from.Values[u])
		default:
			messages = append(messages, from.Plus(from.Values[u], t.Weights.At(lo+i)))
		}
	}
	return messages
}
