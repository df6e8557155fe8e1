package kernel

import (
	"math"

	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/storage/csr"
	"github.com/pregel-go/pregel/internal/storage/shuffle"
)

// An Inbox is the combined messages for one block. A worker uses one for block
// after block, so it stays in cache, and no array of messages spans the graph.
type Inbox struct {
	First   uint32                    // the first vertex of the block
	Has     [csr.MaxBlock / 64]uint64 // which vertices have a message
	Words   uint64                    // which words of Has may be non-zero
	Values  mem.Slice                 // a slot for each vertex, and a spare slot at the end
	Origins []Origin                  // the origin of each slot's value, if the combiner needs it
	Best    mem.Slice                 // for an improving combiner, the best message of each vertex of the graph
}

// An Origin orders the messages to a vertex: by stream, then by sender.
type Origin struct{ sender, stream uint32 }

func origin(stream int, sender uint32) Origin { return Origin{sender, uint32(stream)} }

func (o Origin) before(other Origin) bool {
	return uint64(o.stream)<<32|uint64(o.sender) < uint64(other.stream)<<32|uint64(other.sender)
}

// Senders returns the senders of the inbox's values, if the combiner knows them.
func (in *Inbox) Senders() mem.Field {
	if len(in.Origins) == 0 {
		return mem.Field{}
	}
	return mem.FieldOf(in.Origins, &in.Origins[0].sender)
}

// Mark notes that v has a message, and reports whether it is the first.
func (in *Inbox) Mark(v uint32) (first bool) {
	i := v - in.First
	word, bit := i/64%64, uint64(1)<<(i%64)
	had := in.Has[word]
	in.Has[word], in.Words = had|bit, in.Words|1<<word
	return had&bit == 0
}

// holds reports whether v has a message.
func (in *Inbox) holds(v uint32) bool { return in.Has[(v-in.First)/64%64]>>(v%64)&1 != 0 }

// foldFirst keeps the message of least origin, in whatever order they come.
func foldFirst[M any](in *Inbox, untyped Messages, stream int) {
	slots, messages := mem.Typed[M](in.Values), mem.Typed[Message[M]](untyped)
	origins, words, spare := in.Origins, in.Words, uint32(len(in.Origins)-1)
	for i := range messages {
		m := &messages[i]
		at, from := m.To-in.First, origin(stream, m.From)
		word := &in.Has[at/64%64]
		// The processor cannot predict whether the message wins, so a loser too is stored, in the spare slot.
		loses := uint32(*word>>(at%64)) & uint32(oneIf(!from.before(origins[at])))
		*word, words = *word|1<<(at%64), words|1<<(at/64%64)
		at += (spare - at) & -loses
		slots[at], origins[at] = m.Value, from
	}
	in.Words = words
}

func foldImproving[M Number](in *Inbox, messages Messages, stream int) {
	in.Best.Prefetch(shuffle.To(messages))
	slots, bests := mem.Typed[M](in.Values), mem.Typed[M](in.Best)
	for _, m := range mem.Typed[Message[M]](messages) {
		at, from := m.To-in.First, origin(stream, m.From)
		best := &bests[m.To]
		tied := m.Value == *best && in.holds(m.To)
		if m.Value < *best || tied && from.before(in.Origins[at]) {
			in.Mark(m.To)
			*best, slots[at], in.Origins[at] = m.Value, m.Value, from
		}
	}
}

func current[M Number](held Messages, bests mem.Slice) Messages {
	bests.Prefetch(shuffle.To(held))
	messages, best, n := mem.Typed[Message[M]](held), mem.Typed[M](bests), 0
	for _, m := range messages {
		messages[n] = m
		n += oneIf(m.Value == best[m.To])
	}
	return held.Head(n)
}

// Go does not inline an operator that is passed in, so each has its own loop.

func foldSum[M Number](in *Inbox, messages Messages, _ int) {
	slots := mem.Typed[M](in.Values)
	for _, m := range mem.Typed[Message[M]](messages) {
		slot := &slots[m.To-in.First]
		if !in.Mark(m.To) {
			m.Value += *slot
		}
		*slot = m.Value
	}
}

func foldMin[M Number](in *Inbox, messages Messages, _ int) {
	slots := mem.Typed[M](in.Values)
	for _, m := range mem.Typed[Message[M]](messages) {
		slot := &slots[m.To-in.First]
		if !in.Mark(m.To) {
			m.Value = min(m.Value, *slot)
		}
		*slot = m.Value
	}
}

func foldMax[M Number](in *Inbox, messages Messages, _ int) {
	slots := mem.Typed[M](in.Values)
	for _, m := range mem.Typed[Message[M]](messages) {
		slot := &slots[m.To-in.First]
		if !in.Mark(m.To) {
			m.Value = max(m.Value, *slot)
		}
		*slot = m.Value
	}
}

func foldOr[M Integer](in *Inbox, messages Messages, _ int) {
	slots := mem.Typed[M](in.Values)
	for _, m := range mem.Typed[Message[M]](messages) {
		slot := &slots[m.To-in.First]
		if !in.Mark(m.To) {
			m.Value |= *slot
		}
		*slot = m.Value
	}
}

func alike[M Number](untyped Messages) (bits uint64, alike bool) {
	messages := mem.Typed[Message[M]](untyped)
	want := messages[0].Value
	for _, m := range messages {
		if m.Value != want {
			return 0, false
		}
	}
	if isFloat[M]() {
		return math.Float64bits(float64(want)), want != 0 // The numbers 0 and -0 are equal, but their bits differ.
	}
	return uint64(want), true
}
