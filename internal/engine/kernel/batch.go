package kernel

import "github.com/pregel-go/pregel/internal/base/mem"

// A Vote is how a call of Compute ends.
type Vote uint32

// These are the votes. A vertex that retires also halts, so Retire includes the bit of Halt.
const (
	StayAwake Vote = 0
	Halt      Vote = 1
	Retire    Vote = 3
)

// A Call is one vertex that is due.
type Call struct {
	ID        uint32
	At, Count uint32 // the place and the number of its messages among the batch's values
	Vote      Vote   // before the call, whether the vertex is awake; afterwards, how it has voted
}

// A Batch is calls in ascending order of vertex, and the values of their messages.
type Batch struct {
	Calls   []Call
	Values  mem.Slice
	Senders mem.Field // the sender of each value, if the combiner knows the senders
}

// Sender returns the sender of a value, or 0 if it is not known.
func (b *Batch) Sender(at uint32) uint32 {
	if int64(at) >= int64(b.Senders.Len()) {
		return 0
	}
	return *b.Senders.At(int(at))
}

func (*loops[M]) Unwrap(values mem.Slice, messages Messages) {
	to, from := mem.Typed[M](values), mem.Typed[Message[M]](messages)
	for i := range from {
		to[i] = from[i].Value
	}
}

func (*loops[M]) Wrap(messages Messages, b *Batch) {
	to, values := mem.Typed[Message[M]](messages), mem.Typed[M](b.Values)
	for i := range b.Calls {
		call := &b.Calls[i]
		to[i] = Message[M]{Value: values[call.At], To: call.ID, From: b.Sender(call.At)}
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
	calls, values, waiting := b.Calls, mem.Typed[M](b.Values), mem.Typed[Message[M]](later)
	for i := range calls { // This loop stands alone, as each call of bucket clobbers every register.
		buckets[i] = open
		if calls[i].Count > 0 {
			waiting[i].Value = values[calls[i].At]
			buckets[i] = l.bucket(waiting[i].Value)
		}
	}
	// The processor cannot predict which messages wait, so they are sorted into two lists without a branch.
	kept := 0
	for i, bucket := range buckets[:len(calls)] {
		call, waits := calls[i], oneIf(bucket > open)
		waiting[held], buckets[held] = Message[M]{Value: waiting[i].Value, To: call.ID, From: call.At}, bucket
		call.Count -= uint32(waits)
		calls[kept] = call
		held, kept = held+waits, kept+1-waits&int(call.Vote)
	}
	b.Calls = calls[:kept]
	return held
}
