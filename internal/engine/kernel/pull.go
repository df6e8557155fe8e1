package kernel

import (
	"math/bits"

	"github.com/pregel-go/pregel/internal/base/bitset"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/storage/csr"
)

// Senders is one stream of broadcasts, laid out for receivers to pull from.
type Senders struct {
	Channel Channel
	Values  mem.Slice  // by vertex
	Sent    bitset.Set // the vertices whose value counts
	All     bool       // every vertex with an arc has sent
	Retired bitset.Set // receivers to skip
}

func (*loops[M]) Place(s *Senders, untyped Messages) {
	values, sent, broadcasts := mem.Typed[M](s.Values), s.Sent, mem.Typed[Message[M]](untyped)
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
func (s *Senders) receivers(t *csr.Tile, start uint32) uint64 {
	inTile := bitset.Below(int(min(t.End()-start, 64))) &^ bitset.Below(int(max(t.First, start)-start))
	return inTile &^ s.Retired[start/64]
}

// pullFirst gives each vertex that has no message yet that of its first
// neighbour to have sent one. Stopping there is what makes a search in the
// middle of a small-world graph read only a sliver of its edges.
func pullFirst[M any](in *Inbox, t *csr.Tile, from *Senders) {
	offsets, targets, sent := t.Offsets, t.Targets, from.Sent
	slots, values := mem.Typed[M](in.Values), mem.Typed[M](from.Values)
	for start := t.First &^ 63; start < t.End(); start += 64 {
		word, found := (start-in.First)/64%64, uint64(0)
		for rest := from.receivers(t, start) &^ in.Has[word]; rest != 0; rest &= rest - 1 {
			v := start + uint32(bits.TrailingZeros64(rest))
			for _, u := range targets[offsets[v-t.First]:offsets[v-t.First+1]] {
				if sent.Has(u) {
					slots[v-in.First], in.Origins[v-in.First] = values[u], origin(int(from.Channel), u)
					found |= rest & -rest
					break
				}
			}
		}
		in.add(word, found)
	}
}

func (in *Inbox) add(word uint32, found uint64) {
	if found != 0 {
		in.Has[word%64] |= found
		in.Words |= 1 << (word % 64)
	}
}

func (l *loops[M]) Gather(out *Outlet, t *csr.Tile, from *Senders) {
	values, weighted := mem.Typed[M](from.Values), from.Channel.Weighted()
	for start := t.First &^ 63; start < t.End(); start += 64 {
		for rest := from.receivers(t, start); rest != 0; rest &= rest - 1 {
			v := start + uint32(bits.TrailingZeros64(rest))
			for lo, hi := t.Span(v); lo < hi; lo += stride {
				room, targets, n := room[M](out), t.Targets[lo:min(hi, lo+stride)], 0
				for i, u := range targets {
					room[n].From, room[n].To = u, uint32(lo+i) // the arc, for now
					n += from.Sent.Bit(u)                      // a branch here would be a coin toss
				}
				for i := range room[:n] {
					m := &room[i]
					if m.Value = values[m.From]; weighted {
						m.Value = l.plus(m.Value, t.Weights.At(int(m.To)))
					}
					m.To = v
				}
				out.n += n
			}
		}
	}
}

func (l *loops[M]) Collect(list *mem.Slice, enough int, calls []Call, tiles []csr.Tile, from *Senders) (done int) {
	messages, values, weighted := *mem.Ref[M](list), *mem.Ref[M](&from.Values), from.Channel.Weighted()
	for ; done == 0 || done < len(calls) && len(messages) < enough; done++ {
		call := &calls[done]
		call.At = uint32(len(messages)) - call.Count
		for j := range tiles {
			t := &tiles[j]
			lo, hi := t.Span(call.ID)
			if from.All && !weighted {
				n := len(messages)
				if cap(messages)-n < hi-lo {
					messages = append(messages, make([]M, hi-lo)...)
				}
				messages = messages[:n+hi-lo]
				for i, u := range t.Targets[lo:hi] {
					messages[n+i] = values[u]
				}
				continue
			}
			for i, u := range t.Targets[lo:hi] {
				if from.Sent.Has(u) {
					if messages = append(messages, values[u]); weighted {
						messages[len(messages)-1] = l.plus(values[u], t.Weights.At(lo+i))
					}
				}
			}
		}
		call.Count = uint32(len(messages)) - call.At
	}
	*mem.Ref[M](list) = messages
	return done
}
