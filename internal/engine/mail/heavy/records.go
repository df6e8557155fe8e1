package heavy

import (
	"reflect"

	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/engine/kernel"
)

// The records of this package have the layout of a [kernel.Message], so the same boxes and loops serve them.

// A waiting is a broadcast that has not yet gone along its heavy arcs.
type waiting[F float] struct {
	value F
	// round counts the sides and the supersteps since the last pass over the store.
	round  uint32
	sender uint32
}

// An offer is a message that has been made late.
type offer[F float] struct {
	value    F
	receiver uint32
	// ticket is the round times the number of vertices, plus the sender. Among equal offers the least ticket wins,
	// which is the offer that would have come first.
	ticket uint32
}

type float interface{ float32 | float64 }

// records is the loops over the records of one type of float. A float64 holds either type exactly.
type records interface {
	// least returns the least of x and some broadcasts, or NaN if one of them is NaN.
	least(broadcasts kernel.Messages, x float64) float64
	// keepBelow drops, in place, the messages that are not below a bound.
	keepBelow(messages kernel.Messages, bound float64) kernel.Messages
	// plus adds a weight as the kernel does, and returns the sum both as a number and as a message's value.
	plus(x, weight float64) (float64, mem.Slice)
	// putOff turns broadcasts into waiting records of a round, in place.
	putOff(broadcasts kernel.Messages, round uint32)
	// firstRound returns the round of the first waiting record, and how many records in a row have that round.
	firstRound(list kernel.Messages) (round uint32, n int)
	// issueTickets turns messages into offers, in place, given the ticket that sender 0 would have.
	issueTickets(messages kernel.Messages, first uint32)
}

// recordsOf returns nil unless the messages are floats. Sums of integers may wrap round, and so break the order.
func recordsOf(t *mem.Type) records {
	switch t.Reflect.Kind() {
	case reflect.Float32:
		return new(floats[float32])
	case reflect.Float64:
		return new(floats[float64])
	default:
		return nil
	}
}

type floats[F float] struct{}

func (*floats[F]) least(broadcasts kernel.Messages, x float64) float64 {
	for _, m := range mem.Typed[kernel.Message[F]](broadcasts) {
		x = min(x, float64(m.Value))
	}
	return x
}

func (*floats[F]) keepBelow(untyped kernel.Messages, bound float64) kernel.Messages {
	messages, n := mem.Typed[kernel.Message[F]](untyped), 0
	for _, m := range messages {
		messages[n] = m
		if m.Value < F(bound) {
			n++
		}
	}
	return untyped.Head(n)
}

func (*floats[F]) plus(x, weight float64) (float64, mem.Slice) {
	sum := F(x) + F(weight)
	return float64(sum), mem.One(&sum)
}

func (*floats[F]) putOff(broadcasts kernel.Messages, round uint32) {
	list := mem.Typed[waiting[F]](broadcasts)
	for i, m := range mem.Typed[kernel.Message[F]](broadcasts) {
		list[i] = waiting[F]{value: m.Value, round: round, sender: m.From}
	}
}

func (*floats[F]) firstRound(untyped kernel.Messages) (round uint32, n int) {
	list := mem.Typed[waiting[F]](untyped)
	for n < len(list) && list[n].round == list[0].round {
		n++
	}
	return list[0].round, n
}

func (*floats[F]) issueTickets(messages kernel.Messages, first uint32) {
	offers := mem.Typed[offer[F]](messages)
	for i, m := range mem.Typed[kernel.Message[F]](messages) {
		offers[i] = offer[F]{value: m.Value, receiver: m.To, ticket: first + m.From}
	}
}
