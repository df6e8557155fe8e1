package vertex

import (
	"github.com/pregel-go/pregel/internal/base/opaque"
	"github.com/pregel-go/pregel/internal/engine/kernel"
)

// Integer is any integer type.
type Integer interface {
	~int | ~int8 | ~int16 | ~int32 | ~int64 | ~uint | ~uint8 | ~uint16 | ~uint32 | ~uint64
}

// Number is any integer or floating-point type.
type Number interface {
	Integer | ~float32 | ~float64
}

// A Combiner merges the messages to one vertex, or the contributions to an
// [Aggregator]. The built-in ones run as typed loops, without a call per
// message. The zero Combiner merges nothing.
type Combiner[T any] opaque.Of[kernel.Combiner[T]]

func combiner[T any](c kernel.Combiner[T]) Combiner[T] { return Combiner[T](opaque.Hide(c)) }

// Sum adds. Floating-point sums are exactly repeatable, as their order is fixed.
func Sum[T Number]() Combiner[T] { return combiner(kernel.Sum[T]()) }

// Min keeps the least.
func Min[T Number]() Combiner[T] { return combiner(kernel.Min[T]()) }

// Max keeps the greatest.
func Max[T Number]() Combiner[T] { return combiner(kernel.Max[T]()) }

// Or keeps every bit that is set in any.
func Or[T Integer]() Combiner[T] { return combiner(kernel.Or[T]()) }

// First keeps the first, and [Vertex.Sender] tells whose it was. A vertex that
// pulls stops at its first neighbour to have sent anything.
func First[T any]() Combiner[T] { return combiner(kernel.First[T]()) }

// Improving keeps the least message, and only if it is less than every message
// that reached the vertex earlier in the run; [Vertex.Sender] tells whose it
// was, the first among equals. The rest are dropped at the sender. Infinity and
// the greatest value of an integer type are never delivered.
func Improving[T Number]() Combiner[T] { return combiner(kernel.Improve[T]()) }

// Combine merges with a function, which is called concurrently. It must be
// associative and must not change what its arguments point to.
func Combine[T any](merge func(a, b T) T) Combiner[T] { return combiner(kernel.Func(merge)) }

// CombineInPlace is [Combine] for a function that merges a message into those before it. For arrays
// and large structs that is faster, as nothing is copied. The function must change only *merged, and
// nothing that this points to, and must not keep either pointer.
func CombineInPlace[T any](merge func(merged, message *T)) Combiner[T] {
	return combiner(kernel.InPlace(merge))
}
