// Package kernel holds the loops that run once per edge or message.
//
// The built-in combiners are compiled for each message type, so that none of
// these loops makes a call per edge. The engine calls them a tile or a chunk of
// messages at a time.
package kernel

import (
	"math"
	"reflect"

	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/storage/csr"
	"github.com/pregel-go/pregel/internal/storage/shuffle"
)

// Integer is any integer type.
type Integer interface {
	~int | ~int8 | ~int16 | ~int32 | ~int64 | ~uint | ~uint8 | ~uint16 | ~uint32 | ~uint64
}

// Number is any integer or floating-point type.
type Number interface {
	Integer | ~float32 | ~float64
}

// A Message is in flight, or is a broadcast waiting at the vertex From.
type Message[M any] = shuffle.Record[M]

// A Combiner is the loops for one way of merging messages. Each gives the
// result of folding a vertex's messages from the left, in order of [Origin].
type Combiner[M any] struct {
	// Combine merges two values. It is nil if there is no combiner.
	Combine func(a, b M) M
	// Fold merges messages of one stream into an inbox.
	Fold func(in *Inbox[M], messages []Message[M], stream int)
	// Custom says that Combine is the program's own function.
	Custom bool
	// Ordered says that Fold must be given the messages in order of sender.
	Ordered bool
	// KnowsSender says that Fold records the origin of the message that won.
	KnowsSender bool
	// StopsEarly says that the first message to a vertex settles the result.
	StopsEarly bool
	// Alike, if set, says that equal messages combine to one of them, and reports
	// whether these all equal m.
	Alike func(messages []Message[M], m M) bool
	// Pull, if set, is faster than [Gather] for broadcasts without weights.
	Pull func(in *Inbox[M], t *csr.Tile, from *Senders[M])
	// Improving is set if only messages below the best so far are delivered.
	Improving *Improving[M]
}

// Improving is the further loops of a combiner that keeps each vertex's best.
type Improving[M any] struct {
	// Worst is above every message that can be delivered.
	Worst M
	// Relax is [Spread] for only the messages below their receiver's best.
	Relax func(out *Outlet[M], t *csr.Tile, senders []Message[M], best []M, weighted bool)
	// Scatter is Relax for a sparse superstep.
	Scatter func(s *Split[M], senders []Message[M], best []M, weighted bool)
	// Current drops, in place, the held messages that have since been beaten.
	Current func(messages []Message[M], best []M) []Message[M]
	// Below keeps, in place, the messages below a bound.
	Below func(messages []Message[M], bound M) []Message[M]
	// Least returns the least of some messages and m, or NaN if one is.
	Least func(messages []Message[M], m M) M
	// AtLeast reports whether a >= b.
	AtLeast func(a, b M) bool
	// Add adds a weight as Relax does. It is nil for integers, whose sums may wrap round.
	Add func(m M, weight float64) M

	reduce func(sorted []Message[M], best []M) []Message[M]
}

// First keeps the first message.
func First[M any]() Combiner[M] {
	return Combiner[M]{
		Combine: func(a, _ M) M { return a }, Fold: FoldFirst[M], Pull: PullFirst[M],
		KnowsSender: true, StopsEarly: true,
	}
}

// Func combines with a function, which is called once per message.
func Func[M any](combine func(a, b M) M) Combiner[M] {
	return Combiner[M]{Combine: combine, Custom: true, Ordered: true, Fold: func(in *Inbox[M], messages []Message[M], _ int) {
		for i := range messages {
			if slot, m := in.slot(messages[i].To), &messages[i].Value; in.Mark(messages[i].To) {
				*slot = *m
			} else {
				*slot = combine(*slot, *m)
			}
		}
	}}
}

// Sum adds. Rounding makes the order matter for floating-point numbers.
func Sum[M Number]() Combiner[M] {
	return Combiner[M]{Combine: func(a, b M) M { return a + b }, Fold: foldSum[M], Pull: pullSum[M], Ordered: isFloat[M]()}
}

// Min keeps the least.
func Min[M Number]() Combiner[M] {
	return Combiner[M]{Combine: func(a, b M) M { return min(a, b) }, Fold: foldMin[M], Alike: alike[M]}
}

// Max keeps the greatest.
func Max[M Number]() Combiner[M] {
	return Combiner[M]{Combine: func(a, b M) M { return max(a, b) }, Fold: foldMax[M], Alike: alike[M]}
}

// Or keeps every bit that is set.
func Or[M Integer]() Combiner[M] {
	return Combiner[M]{Combine: func(a, b M) M { return a | b }, Fold: foldOr[M], Alike: alike[M]}
}

// Improve keeps the least, if it is below all that the vertex was sent before.
func Improve[M Number]() Combiner[M] {
	improving := &Improving[M]{
		Worst: greatest[M](), Relax: relax[M], Scatter: scatterImproving[M], Current: current[M], reduce: reduceImproving[M],
		Below: below[M], Least: least[M], AtLeast: func(a, b M) bool { return a >= b },
	}
	if isFloat[M]() {
		improving.Add = func(m M, weight float64) M { return m + M(weight) }
	}
	return Combiner[M]{Combine: func(a, b M) M { return min(a, b) }, Fold: foldImproving[M], KnowsSender: true, Improving: improving}
}

func isFloat[M Number]() bool { return M(1)/2 != 0 }

func greatest[M Number]() M {
	if isFloat[M]() {
		return M(math.Inf(1))
	}
	most := uint64(math.MaxUint64) >> (64 - 8*mem.SizeOf[M]())
	if reflect.ValueOf(M(0)).CanInt() {
		most >>= 1
	}
	return M(most)
}
