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
	Values  mem.Slice  // the broadcast of each vertex
	Sent    bitset.Set // the vertices whose value counts
	All     bool       // Every vertex that has an arc has sent.
	Retired bitset.Set // the receivers to skip
}

func (*loops[M]) Place(s *Senders, untyped Messages) {
	values, sent, broadcasts := mem.Typed[M](s.Values), s.Sent, mem.Typed[Message[M]](untyped)
	// Every vertex in between has sent too.
	if first, n := broadcasts[0].From, len(broadcasts); int(broadcasts[n-1].From-first) == n-1 {
		run := values[first:][:n]
		for i := range broadcasts {
			run[i] = broadcasts[i].Value
		}
		sent.AddRange(first, first+uint32(n))
		return
	}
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

func (*loops[M]) Recall(room Messages, s *Senders, first uint32) Messages {
	values, broadcasts, n := mem.Typed[M](s.Values), mem.Typed[Message[M]](room), 0
	for i, word := range s.Sent[first/64:][:bitset.Words(len(broadcasts))] {
		for ; word != 0; word, n = word&(word-1), n+1 {
			from := first + uint32(64*i+bits.TrailingZeros64(word))
			broadcasts[n] = Message[M]{Value: values[from], From: from}
		}
	}
	return room.Head(n)
}

func (*loops[M]) Pick(untyped mem.Slice, from Messages, vertices bitset.Set, at *[csr.MaxBlock]uint16) {
	values, broadcasts, n := mem.Typed[M](untyped), mem.Typed[Message[M]](from), 0
	for i, word := range vertices {
		for ; word != 0; word, n = word&(word-1), n+1 {
			values[n] = broadcasts[at[uint(64*i+bits.TrailingZeros64(word))%csr.MaxBlock]].Value
		}
	}
}

func (*loops[M]) Lay(s *Senders, first uint32, vertices bitset.Set, untyped mem.Slice) {
	values := mem.Typed[M](untyped)
	for i, word := range vertices {
		places := mem.Typed[M](s.Values)[int(first)+64*i:]
		s.Sent[int(first)/64+i] |= word
		if ^word == 0 {
			values = values[copy(places, values[:64]):]
			continue
		}
		for ; word != 0; word, values = word&(word-1), values[1:] {
			places[bits.TrailingZeros64(word)] = values[0]
		}
	}
}

// receivers returns which of the 64 vertices from start on have a row in t and
// are not retired.
func (s *Senders) receivers(t *csr.Tile, start uint32) uint64 {
	inTile := bitset.Below(int(min(t.End()-start, 64))) &^ bitset.Below(int(max(t.First, start)-start))
	return inTile &^ s.Retired[start/64]
}

// allReceive reports whether no vertex of t, nor any that shares a word with one, has retired.
func (s *Senders) allReceive(t *csr.Tile) bool {
	var retired uint64
	for _, word := range s.Retired[t.First/64 : bitset.Words(int(t.End()))] {
		retired |= word
	}
	return retired == 0
}

func (in *Inbox) add(word uint32, found uint64) {
	if found != 0 {
		in.Has[word%64] |= found
		in.Words |= 1 << (word % 64)
	}
}

func (l *loops[M]) Gather(out *Outlet, t *csr.Tile, from *Senders) {
	values, weigh := mem.Typed[M](from.Values), l.weigh[from.Channel.Weighing()]
	for start := t.First &^ 63; start < t.End(); start += 64 {
		for rest := from.receivers(t, start); rest != 0; rest &= rest - 1 {
			v := start + uint32(bits.TrailingZeros64(rest))
			for lo, hi := t.Span(v); lo < hi; lo += stride {
				room, targets, n := room[M](out), t.Targets[lo:min(hi, lo+stride)], 0
				for i, u := range targets {
					room[n].From, room[n].To = u, uint32(lo+i) // For now, To holds the arc.
					n += from.Sent.Bit(u)                      // The processor could not predict a branch here.
				}
				for i := range room[:n] {
					m := &room[i]
					m.Value = values[m.From]
					if weigh != nil {
						m.Value = weigh(m.Value, t.Weights.At(int(m.To)))
					}
					m.To = v
				}
				out.n += n
			}
		}
	}
}

func (l *loops[M]) Combine(in *Inbox, t *csr.Tile, from *Senders) {
	const lead = 32 // The values of this many arcs are prefetched.
	slots, values := mem.Typed[M](in.Values), mem.Typed[M](from.Values)
	var weighed M
	combine, into, weigh, asked := l.combine, l.into, l.weigh[from.Channel.Weighing()], 0
	for start := t.First &^ 63; start < t.End(); start += 64 {
		for rest := from.receivers(t, start); rest != 0; rest &= rest - 1 {
			v := start + uint32(bits.TrailingZeros64(rest))
			slot, begun := &slots[v-in.First], in.holds(v)
			for arc, end := t.Span(v); arc < end; arc++ {
				if arc+lead > asked {
					all := len(t.Targets)
					mem.Prefetch(values, t.Targets[min(max(asked, arc), all):min(arc+2*lead, all)])
					asked = arc + 2*lead
				}
				u := t.Targets[arc]
				if !from.All && !from.Sent.Has(u) {
					continue
				}
				m := &values[u]
				if weigh != nil {
					weighed, m = weigh(*m, t.Weights.At(arc)), &weighed
				}
				switch {
				case !begun:
					*slot, begun = *m, in.Mark(v)
				case into != nil:
					into(slot, m)
				default:
					*slot = combine(*slot, *m)
				}
			}
		}
	}
}

func (l *loops[M]) Collect(list *mem.Slice, enough int, calls []Call, tiles []csr.Tile, from *Senders) (done int) {
	messages, values, weigh := *mem.Ref[M](list), *mem.Ref[M](&from.Values), l.weigh[from.Channel.Weighing()]
	for ; done == 0 || done < len(calls) && len(messages) < enough; done++ {
		call := &calls[done]
		call.At = uint32(len(messages)) - call.Count
		for j := range tiles {
			t := &tiles[j]
			lo, hi := t.Span(call.ID)
			if from.All && weigh == nil {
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
					messages = append(messages, values[u])
					if weigh != nil {
						messages[len(messages)-1] = weigh(values[u], t.Weights.At(lo+i))
					}
				}
			}
		}
		call.Count = uint32(len(messages)) - call.At
	}
	*mem.Ref[M](list) = messages
	return done
}
