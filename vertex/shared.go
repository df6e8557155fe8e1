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

// A Setup is a run that is about to start.
type Setup opaque.Of[shared.State]

func (s *Setup) state() *shared.State { return opaque.Open((*opaque.Of[shared.State])(s)) }

// Graph returns the graph.
func (s *Setup) Graph() *graph.Graph { return (*graph.Graph)(s.state().Run.Loaded) }

// Fail ends the run with an error. It does not return.
func (s *Setup) Fail(err error) { fault.Check(err) }

// Any is a *[Vertex] of any program.
type Any interface {
	ID() ID
	context() *core.Context
}

// Keep makes a variable master state: the master hook may change it, Compute
// may read it, and checkpoints include it.
func Keep[T any](s *Setup, variable *T) { s.state().Keep(mem.One(variable)) }

// An Aggregator merges a value from any number of vertices in each superstep.
// They are merged in order of ID, in groups that depend on the graph alone.
type Aggregator[T any] struct {
	inner   shared.Aggregator
	combine func(a, b T) T
	total   shared.Total[T]
}

// NewAggregator returns an aggregator for this run.
func NewAggregator[T any](s *Setup, c Combiner[T]) *Aggregator[T] {
	combine := opaque.Open((*opaque.Of[kernel.Combiner[T]])(&c)).Combine
	if combine == nil {
		fault.Throwf("an aggregator needs a combiner, such as vertex.Sum")
	}
	a := &Aggregator[T]{combine: combine}
	shared.InitAggregator(&a.inner, s.state(), &a.total, combine)
	return a
}

// Add contributes a value on behalf of the vertex being computed.
func (a *Aggregator[T]) Add(v Any, value T) { shared.Add(&a.inner, v.context(), value, a.combine) }

// Value returns what was added in the last superstep to have ended, merged, or
// zero if nothing was. It can still be read after the run.
func (a *Aggregator[T]) Value() T { return a.total.Value }

// Empty reports whether nothing was added in the last superstep to have ended.
func (a *Aggregator[T]) Empty() bool { return !a.total.Any }

// A Board has an entry for each vertex, which that vertex posts and any vertex,
// or the master, can read from the next superstep on. It replaces a question
// and its answer, as in pointer jumping, by one read. It is never spilled, and
// takes twice the size of T for each vertex, so keep T small.
type Board[T any] struct {
	_     [0]*T
	inner shared.Board
}

// NewBoard returns a board of zeros, which can be used until the run ends.
func NewBoard[T any](s *Setup) *Board[T] {
	b := new(Board[T])
	shared.InitBoard[T](&b.inner, s.state())
	return b
}

// Post sets the entry of the vertex being computed.
func (b *Board[T]) Post(v Any, entry T) { shared.Post(&b.inner, v.context(), entry) }

// Read returns the entry that a vertex last posted in an earlier superstep.
func (b *Board[T]) Read(v ID) T { return (*mem.Ref[T](&b.inner.Posted))[v] }

// Sets is disjoint sets of vertices, of which each starts in its own. Joining them merges
// components in one superstep, where passing labels takes one for each hop. Vertices
// may join or find in a superstep, but not both; the master may always find.
// The sets are never spilled, and take four bytes for each vertex.
type Sets struct{ inner shared.Sets }

// NewSets returns sets that can be used until the run ends.
func NewSets(s *Setup) *Sets {
	sets := new(Sets)
	sets.inner.Init(s.state())
	return sets
}

// Join merges the set of the vertex being computed with those of any others.
func (s *Sets) Join(v Any, others ...ID) { s.inner.Join(v.context(), mem.As[uint32](others)) }

// Find returns the vertex with the least name in the set of v.
func (s *Sets) Find(v ID) ID { return ID(s.inner.Find(uint32(v))) }
