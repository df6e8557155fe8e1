package mail

import (
	"reflect"

	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/engine/kernel"
)

// floats is what [heavy] does with messages that are floating-point numbers. A float64 holds
// either kind exactly.
type floats interface {
	// least returns the least of some messages and x, or NaN if one is.
	least(messages kernel.Messages, x float64) float64
	// below keeps, in place, the messages below a bound.
	below(messages kernel.Messages, bound float64) kernel.Messages
	// plus adds a weight as the kernel does, and returns the sum both as a number and as a value.
	plus(x, weight float64) (float64, mem.Slice)
}

// floatsOf returns nil for any other type. The sums of integers may wrap round.
func floatsOf(t *mem.Type) floats {
	return map[reflect.Kind]floats{reflect.Float32: new(floatsLike[float32]), reflect.Float64: new(floatsLike[float64])}[t.Reflect.Kind()]
}

type floatsLike[F float32 | float64] struct{}

func (*floatsLike[F]) least(messages kernel.Messages, x float64) float64 {
	for _, m := range mem.Typed[kernel.Message[F]](messages) {
		x = min(x, float64(m.Value))
	}
	return x
}

func (*floatsLike[F]) below(untyped kernel.Messages, bound float64) kernel.Messages {
	messages, n := mem.Typed[kernel.Message[F]](untyped), 0
	for _, m := range messages {
		messages[n] = m
		if m.Value < F(bound) {
			n++
		}
	}
	return untyped.Head(n)
}

func (*floatsLike[F]) plus(x, weight float64) (float64, mem.Slice) {
	sum := F(x) + F(weight)
	return float64(sum), mem.One(&sum)
}
