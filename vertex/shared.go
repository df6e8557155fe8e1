package vertex

import (
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/opaque"
	"github.com/pregel-go/pregel/internal/engine/core"
	"github.com/pregel-go/pregel/internal/engine/kernel"
	"github.com/pregel-go/pregel/internal/engine/shared"
)

// A Setup stands for a run that is about to start. A [Preparing] program passes it to constructors such as
// [NewAggregator] and [NewBoard].
type Setup opaque.Of[shared.State]

func (s *Setup) state() *shared.State { return opaque.Open((*opaque.Of[shared.State])(s)) }

// Graph returns the graph that the program will run on.
func (s *Setup) Graph() *graph.Graph { return (*graph.Graph)(s.state().Run.Loaded) }

// Fail ends the run with the error err. Fail does not return.
func (s *Setup) Fail(err error) { fault.Check(err) }

// Any is a *[Vertex] of any program, whatever its value and message types. A method that takes an Any must be given
// the vertex that is being computed.
type Any interface {
	ID() ID
	context() *core.Context
}

// Keep registers a variable as master state. The program's Master method may change the variable, Compute may read
// it, and checkpoints include it.
func Keep[T any](s *Setup, variable *T) { s.state().Keep(mem.One(variable)) }

// An Aggregator merges the values that any number of vertices contribute in a superstep. The values are merged in
// the order of the vertices' IDs, in groups that depend on the graph alone, so the result is repeatable.
type Aggregator[T any] struct {
	inner   shared.Aggregator
	combine func(a, b T) T
	total   shared.Total[T]
}

// NewAggregator returns an aggregator for the run, which merges contributions with c. The zero Combiner fails the
// run.
func NewAggregator[T any](s *Setup, c Combiner[T]) *Aggregator[T] {
	combine := opaque.Open((*opaque.Of[kernel.Combiner[T]])(&c)).Combine
	if combine == nil {
		fault.Throwf("an aggregator needs a combiner, such as vertex.Sum")
	}
	a := &Aggregator[T]{combine: combine}
	shared.InitAggregator(&a.inner, s.state(), &a.total, combine)
	return a
}

// Named gives an aggregator of numbers a name, and returns the aggregator. Its value is then reported after each
// superstep in which a vertex has added to it: in bsp.Step, and by a command in its progress line, its statistics and
// its report. Only Setup may call Named, and no two aggregators of a run may share a name. Checkpoints ignore names.
//
//	p.loss = vertex.NewAggregator(s, vertex.Sum[float64]()).Named("loss")
func (a *Aggregator[T]) Named(name string) *Aggregator[T] {
	a.inner.SetName(name)
	return a
}

// Add contributes a value on behalf of the vertex being computed.
func (a *Aggregator[T]) Add(v Any, value T) { shared.Add(&a.inner, v.context(), value, a.combine) }

// Value returns the merged contributions of the last superstep that has ended, or zero if there were none. Value
// can still be called after the run.
func (a *Aggregator[T]) Value() T { return a.total.Value }

// Empty reports whether the last superstep that has ended had no contributions.
func (a *Aggregator[T]) Empty() bool { return !a.total.Any }

// A Board has an entry for each vertex. Only that vertex posts the entry, and any vertex or the master can read the
// entry from the next superstep on. One read thus replaces a message that asks and a message that answers, as in
// pointer jumping. A board takes twice the size of T for each vertex, so keep T small.
//
// A board that does not fit the budget is paged, unless T holds pointers. Reading it at random is then slow;
// bsp.AffordsRandomReads says whether a program should use messages instead.
type Board[T any] struct {
	_     [0]*T
	inner shared.Board
}

// NewBoard returns a board whose entries start as zero. The board can be used until the run ends.
func NewBoard[T any](s *Setup) *Board[T] {
	b := new(Board[T])
	shared.InitBoard[T](&b.inner, s.state())
	return b
}

// Post sets the entry of the vertex being computed.
func (b *Board[T]) Post(v Any, entry T) { shared.Post(&b.inner, v.context(), entry) }

// Read returns the entry that vertex v last posted in an earlier superstep.
func (b *Board[T]) Read(v ID) T { return (*mem.Ref[T](&b.inner.Posted.Slice))[v] }

// Sets is a union-find structure over the vertices, in which each vertex starts in a set of its own. Joining sets
// merges components in one superstep, whereas passing labels takes a superstep for each hop. In any one superstep the
// vertices may call Join or Find, but not both. The master may always call Find. The sets take four bytes for each
// vertex, and are paged as a [Board] is if they do not fit the budget.
type Sets struct{ inner shared.Sets }

// NewSets returns disjoint sets of the run's vertices, which can be used until the run ends.
func NewSets(s *Setup) *Sets {
	sets := new(Sets)
	sets.inner.Init(s.state())
	return sets
}

// Join merges the set of v, the vertex being computed, with the sets of the other vertices.
func (s *Sets) Join(v Any, others ...ID) { s.inner.Join(v.context(), mem.As[uint32](others)) }

// Find returns the vertex with the least name in the set of v.
func (s *Sets) Find(v ID) ID { return ID(s.inner.Find(uint32(v))) }
