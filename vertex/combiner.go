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

// A Combiner merges the messages to one vertex, or the contributions to an [Aggregator]. The built-in combiners run
// as typed loops, without a function call for each message. The zero Combiner merges nothing.
type Combiner[T any] opaque.Of[kernel.Combiner[T]]

func combiner[T any](c kernel.Combiner[T]) Combiner[T] { return Combiner[T](opaque.Hide(c)) }

// Sum returns a combiner that adds the values. Floating-point sums are exactly repeatable, because the order of the
// additions is fixed.
func Sum[T Number]() Combiner[T] { return combiner(kernel.Sum[T]()) }

// Min returns a combiner that keeps the least value.
func Min[T Number]() Combiner[T] { return combiner(kernel.Min[T]()) }

// Max returns a combiner that keeps the greatest value.
func Max[T Number]() Combiner[T] { return combiner(kernel.Max[T]()) }

// Or returns a combiner that takes the bitwise OR of the values.
func Or[T Integer]() Combiner[T] { return combiner(kernel.Or[T]()) }

// First returns a combiner that keeps the first message, in the order that [Program] describes. [Vertex.Sender]
// tells which vertex sent that message. When messages are pulled, a vertex stops reading at its first neighbour
// that has sent anything.
func First[T any]() Combiner[T] { return combiner(kernel.First[T]()) }

// Improving returns a combiner that delivers the least message, and only if that message is less than every message
// that reached the vertex earlier in the run. Other messages are dropped at the sender. [Vertex.Sender] tells which
// vertex sent the delivered message; among equal messages the first wins. Infinity and the greatest value of an
// integer type are never delivered.
func Improving[T Number]() Combiner[T] { return combiner(kernel.Improve[T]()) }

// Combine returns a combiner that merges values with the function merge, which is called concurrently. The function
// must be associative, and must not change anything that its arguments point to.
func Combine[T any](merge func(a, b T) T) Combiner[T] { return combiner(kernel.Func(merge)) }

// CombineInPlace is like [Combine], but the function merges each message into the result so far. For arrays and
// large structs that is faster, because nothing is copied. The function must change only *merged, and not any
// memory that *merged points to. It must not keep either pointer.
func CombineInPlace[T any](merge func(merged, message *T)) Combiner[T] {
	return combiner(kernel.InPlace(merge))
}
