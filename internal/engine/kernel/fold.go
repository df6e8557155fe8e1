package kernel

import (
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/storage/csr"
)

// An Inbox is the combined messages for one block. A worker uses one for block
// after block, so it stays in cache, and no array of messages spans the graph.
type Inbox[M any] struct {
	First    uint32                    // vertex of the block
	Has      [csr.MaxBlock / 64]uint64 // which vertices have a message
	Words    uint64                    // which words of Has may be non-zero
	Messages []M
	Origins  []Origin
	Best     []M // by vertex of the graph, for an improving combiner
}

// An Origin orders the messages to a vertex: by stream, then by sender.
type Origin uint64

func origin(stream int, sender uint32) Origin { return Origin(stream)<<32 | Origin(sender) }

// Sender returns the vertex that sent the message.
func (o Origin) Sender() uint32 { return uint32(o) }

func (in *Inbox[M]) slot(v uint32) *M { return &in.Messages[v-in.First] }

// Mark notes that v has a message, and reports whether it is the first.
func (in *Inbox[M]) Mark(v uint32) (first bool) {
	i := v - in.First
	word, bit := i/64%64, uint64(1)<<(i%64)
	had := in.Has[word]
	in.Has[word], in.Words = had|bit, in.Words|1<<word
	return had&bit == 0
}

// FoldFirst keeps the message of least origin, in whatever order they come.
func FoldFirst[M any](in *Inbox[M], messages []Message[M], stream int) {
	for i := range messages {
		m := &messages[i]
		if at, from := m.To-in.First, origin(stream, m.From); in.Mark(m.To) || from < in.Origins[at] {
			in.Messages[at], in.Origins[at] = m.Value, from
		}
	}
}

func foldImproving[M Number](in *Inbox[M], messages []Message[M], stream int) {
	Prefetch(in.Best, messages)
	for _, m := range messages {
		at, from := m.To-in.First, origin(stream, m.From)
		best := &in.Best[m.To]
		tied := m.Value == *best && in.Has[at/64%64]>>(at%64)&1 != 0
		if m.Value < *best || tied && from < in.Origins[at] {
			in.Mark(m.To)
			*best, in.Messages[at], in.Origins[at] = m.Value, m.Value, from
		}
	}
}

func current[M Number](messages []Message[M], best []M) []Message[M] {
	n := 0
	for _, m := range messages {
		messages[n] = m
		n += oneIf(m.Value == best[m.To])
	}
	return messages[:n]
}

func below[M Number](messages []Message[M], bound M) []Message[M] {
	n := 0
	for _, m := range messages {
		messages[n] = m
		n += oneIf(m.Value < bound)
	}
	return messages[:n]
}

func least[M Number](messages []Message[M], m M) M {
	for i := range messages {
		m = min(m, messages[i].Value)
	}
	return m
}

// Go does not inline an operator that is passed in, so each has its own loop.

func foldSum[M Number](in *Inbox[M], messages []Message[M], _ int) {
	for _, m := range messages {
		if !in.Mark(m.To) {
			m.Value += *in.slot(m.To)
		}
		*in.slot(m.To) = m.Value
	}
}

func foldMin[M Number](in *Inbox[M], messages []Message[M], _ int) {
	for _, m := range messages {
		if !in.Mark(m.To) {
			m.Value = min(m.Value, *in.slot(m.To))
		}
		*in.slot(m.To) = m.Value
	}
}

func foldMax[M Number](in *Inbox[M], messages []Message[M], _ int) {
	for _, m := range messages {
		if !in.Mark(m.To) {
			m.Value = max(m.Value, *in.slot(m.To))
		}
		*in.slot(m.To) = m.Value
	}
}

func foldOr[M Integer](in *Inbox[M], messages []Message[M], _ int) {
	for _, m := range messages {
		if !in.Mark(m.To) {
			m.Value |= *in.slot(m.To)
		}
		*in.slot(m.To) = m.Value
	}
}

func alike[M Number](messages []Message[M], want M) bool {
	if isFloat[M]() && want == 0 {
		return false // 0 and -0 are equal but not alike
	}
	for _, m := range messages {
		if m.Value != want {
			return false
		}
	}
	return true
}

// Prefetch asks for the elements of an array that belong to the receivers of some messages.
func Prefetch[T, M any](array []T, messages []Message[M]) {
	if len(messages) > 0 {
		mem.PrefetchBy(array, messages, &messages[0].To)
	}
}
