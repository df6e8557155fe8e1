package kernel

import "github.com/pregel-go/pregel/internal/base/mem"

// A Vote is how a call of Compute ends.
type Vote uint32

// The votes. A vertex that retires also halts.
const (
	StayAwake Vote = 0
	Halt      Vote = 1
	Retire    Vote = 3
)

// A Call is one vertex that is due.
type Call struct {
	ID        uint32
	From      uint32 // the sender, if the combiner knows it
	At, Count uint32 // of its messages, among the batch's values
	Vote      Vote   // of its last call; after this one, of this one
}

// A Batch is calls in ascending order of vertex, and the values of their messages.
type Batch struct {
	Calls  []Call
	Values mem.Slice
}

func (*loops[M]) Unwrap(values mem.Slice, messages Messages) {
	to, from := mem.Typed[M](values), mem.Typed[Message[M]](messages)
	for i := range from {
		to[i] = from[i].Value
	}
}

func (*loops[M]) Wrap(messages Messages, b Batch) {
	to, values := mem.Typed[Message[M]](messages), mem.Typed[M](b.Values)
	for i := range b.Calls {
		call := &b.Calls[i]
		to[i] = Message[M]{Value: values[call.At], To: call.ID, From: call.From}
	}
}

func (*loops[M]) Arrange(values mem.Slice, messages Messages, first uint32, places []uint32) {
	to, from := mem.Typed[M](values), mem.Typed[Message[M]](messages)
	for i := range from {
		if at := from[i].To - first; int64(at) < int64(len(places)) {
			to[places[at]] = from[i].Value
			places[at]++
		}
	}
}

func (l *loops[M]) Bucket(values mem.Slice) int { return l.bucket(mem.Typed[M](values)[0]) }

func (l *loops[M]) HoldBack(b *Batch, open int, later Messages, buckets []int) (held int) {
	calls, values, n := b.Calls, mem.Typed[M](b.Values), 0
	for i := range calls { // apart from the rest, as each call clobbers every register
		for at := calls[i].At; at < calls[i].At+calls[i].Count; at, n = at+1, n+1 {
			buckets[n] = l.bucket(values[at])
		}
	}
	// Which messages wait is a coin toss, so they are sorted into two lists without a branch.
	waiting, kept, n := mem.Typed[Message[M]](later), 0, 0
	for i := range calls {
		call := &calls[i]
		id, from, first, end, vote := call.ID, call.From, call.At, call.At+call.Count, call.Vote
		due := first
		for at := first; at < end; at, n = at+1, n+1 {
			m, bucket := values[at], buckets[n]
			values[due], waiting[held], buckets[held] = m, Message[M]{Value: m, To: id, From: from}, bucket
			waits := oneIf(bucket > open)
			due, held = due+uint32(1-waits), held+waits
		}
		call = &calls[kept]
		call.ID, call.From, call.At, call.Count, call.Vote = id, from, first, due-first, vote
		kept += oneIf(due > first) | oneIf(vote == StayAwake)
	}
	b.Calls = calls[:kept]
	return held
}
