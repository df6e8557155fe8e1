package kernel

import (
	"math"

	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/storage/csr"
)

// Integer is any integer type.
type Integer interface {
	~int | ~int8 | ~int16 | ~int32 | ~int64 | ~uint | ~uint8 | ~uint16 | ~uint32 | ~uint64
}

// Number is any integer or floating-point type.
type Number interface {
	Integer | ~float32 | ~float64
}

// A Combiner is one way of merging messages. The zero Combiner merges nothing.
type Combiner[M any] struct {
	Combine func(a, b M) M
	Into    func(merged, m *M) // Into does the work of Combine in place. It may be nil.
	Folding Folding
}

// Folding is the loops of a combiner. Each gives the result of folding a vertex's
// messages from the left, in order of [Origin].
type Folding struct {
	// Fold merges messages of one stream into an inbox.
	Fold func(in *Inbox, messages Messages, stream int)
	// Custom says that Combine is the program's own function.
	Custom bool
	// Ordered says that Fold must be given the messages in order of sender.
	Ordered bool
	// KnowsSender says that Fold records the origin of the message that won.
	KnowsSender bool
	// StopsEarly says that the first message to a vertex settles the result.
	StopsEarly bool
	// Alike is set only if equal messages combine to that same message. It reports whether some messages are all equal,
	// and returns bits that stand for their value.
	Alike func(messages Messages) (bits uint64, alike bool)
	// Pull has a loop for each weighing for which there is one that is faster than [Loops.Gather]. PullAlike is the
	// loop for broadcasts that are all equal.
	Pull      [weighings]Puller
	PullAlike Puller
	// Improving is set if only messages below the best so far are delivered.
	Improving *Improving
}

// A Puller merges into an inbox what the vertices of a tile would have been pushed.
type Puller func(in *Inbox, t *csr.Tile, from *Senders)

// Improving is the further loops of a combiner that keeps each vertex's best message so far.
type Improving struct {
	// Worst is a slice of one value, which is above every message that can be delivered.
	Worst mem.Slice
	// Relax, Scatter and Reduce are the Spread, Scatter and Reduce of [Loops] for only the
	// messages below their receiver's best. They can add weights, but not multiply by them.
	Relax   func(out *Outlet, t *csr.Tile, senders Messages, best mem.Slice, weighted bool)
	Scatter func(s *Split, senders Messages, best mem.Slice, weighted bool)
	Reduce  func(sorted Messages, best mem.Slice) Messages
	// Current drops, in place, the held messages that have since been beaten.
	Current func(messages Messages, best mem.Slice) Messages
	// FoldCurrent is Fold for the messages that Current has kept. They equal their receiver's best, and must not be
	// refused for that.
	FoldCurrent func(in *Inbox, messages Messages, stream int)
}

// First returns the combiner that keeps the first message.
func First[M any]() Combiner[M] {
	return Combiner[M]{Combine: func(a, _ M) M { return a }, Folding: Folding{
		Fold: foldFirst[M], Pull: [weighings]Puller{Plain: pullFirst[M]}, KnowsSender: true, StopsEarly: true,
	}}
}

// Func returns a combiner that calls a function once for each message.
func Func[M any](combine func(a, b M) M) Combiner[M] { return custom(combine, nil) }

// InPlace is Func for a function that changes its first argument.
func InPlace[M any](into func(merged, m *M)) Combiner[M] {
	return custom(func(a, b M) M {
		into(&a, &b)
		return a
	}, into)
}

// custom must not be inlined, as nothing is inlined into the closures of a function that has been inlined itself.
//
//go:noinline
func custom[M any](combine func(a, b M) M, into func(merged, m *M)) Combiner[M] {
	fold := func(in *Inbox, untyped Messages, _ int) {
		slots, messages := mem.Typed[M](in.Values), mem.Typed[Message[M]](untyped)
		for i := range messages {
			slot, m := &slots[messages[i].To-in.First], &messages[i].Value
			switch {
			case in.Mark(messages[i].To):
				*slot = *m
			case into != nil:
				into(slot, m)
			default:
				*slot = combine(*slot, *m)
			}
		}
	}
	return Combiner[M]{combine, into, Folding{Custom: true, Ordered: true, Fold: fold}}
}

// Sum returns the combiner that adds. Rounding makes the order matter for floating-point numbers.
func Sum[M Number]() Combiner[M] {
	return Combiner[M]{Combine: func(a, b M) M { return a + b }, Folding: Folding{
		Fold: foldSum[M], Pull: [weighings]Puller{Plain: pullSum[M], Times: pullSum[M]}, Ordered: isFloat[M](),
	}}
}

// Min returns the combiner that keeps the least message.
func Min[M Number]() Combiner[M] {
	return Combiner[M]{Combine: func(a, b M) M { return min(a, b) }, Folding: idempotent[M](foldMin[M])}
}

// Max returns the combiner that keeps the greatest message.
func Max[M Number]() Combiner[M] {
	return Combiner[M]{Combine: func(a, b M) M { return max(a, b) }, Folding: idempotent[M](foldMax[M])}
}

// Or returns the combiner that keeps every bit that is set in any message.
func Or[M Integer]() Combiner[M] {
	return Combiner[M]{Combine: func(a, b M) M { return a | b }, Folding: idempotent[M](foldOr[M])}
}

// idempotent returns the loops of a combiner under which equal messages combine to that same message.
func idempotent[M Number](fold func(in *Inbox, messages Messages, stream int)) Folding {
	return Folding{Fold: fold, Alike: alike[M], PullAlike: pullFirst[M]}
}

// Improve returns the combiner that keeps the least message, if that is below all that the vertex was sent before.
func Improve[M Number]() Combiner[M] {
	improving := &Improving{
		Worst: greatest(mem.TypeFor[M]()), Relax: relax[M], Scatter: scatterImproving[M], Reduce: reduceImproving[M],
		Current: current[M], FoldCurrent: foldFirst[M],
	}
	return Combiner[M]{
		Combine: func(a, b M) M { return min(a, b) },
		Folding: Folding{Fold: foldImproving[M], KnowsSender: true, Improving: improving},
	}
}

func isFloat[M Number]() bool { return M(1)/2 != 0 }

func greatest(t *mem.Type) mem.Slice {
	one, most := t.Make(1), uint64(math.MaxUint64)>>(64-8*t.Size)
	switch v := one.Index(0); {
	case v.CanFloat():
		v.SetFloat(math.Inf(1))
	case v.CanInt():
		v.SetInt(int64(most >> 1))
	default:
		v.SetUint(most)
	}
	return one
}
