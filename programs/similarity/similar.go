// Package similarity finds, for each vertex, the vertices whose neighbours are most like its own.
package similarity

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/spill"
	"github.com/pregel-go/pregel/vertex"
)

// A Measure scores two vertices by the neighbours that they share.
type Measure uint8

// The measures.
const (
	Jaccard    Measure = iota // the shared neighbours, over the vertices that are neighbours of either
	Overlap                   // the shared neighbours, over the lesser of the two degrees
	Cosine                    // the shared neighbours, over the geometric mean of the two degrees
	AdamicAdar                // the sum over the shared neighbours of 1 / ln n, where n vertices share that neighbour
)

// weight returns what a neighbour counts for, if so many vertices share it.
func (m Measure) weight(sharers int) float64 {
	if m == AdamicAdar {
		return 1 / math.Log(float64(sharers))
	}
	return 1
}

// score returns the score of two vertices of degrees a and b, whose shared neighbours have the given total weight.
func (m Measure) score(shared, a, b float64) float64 {
	switch m {
	case Jaccard:
		return shared / (a + b - shared)
	case Overlap:
		return shared / min(a, b)
	case Cosine:
		return math.Sqrt(shared * shared / (a * b)) // With the root taken last, equal cosines are equal floats.
	default:
		return shared
	}
}

// DefaultK is the number of pairs for each vertex, unless the options give another.
const DefaultK = 10

// Options says which pairs [Similar] finds.
type Options struct {
	K       int // the most pairs for each vertex; 0 means DefaultK
	Measure Measure
	// Neighbors says which edges lead to a vertex's neighbours; 0 means graph.Both. If the edges lead from users to
	// items, graph.Out compares only the users, and graph.In only the items.
	Neighbors graph.Direction
}

// settled returns the options with their defaults filled in, or an error if any is out of range.
func (o Options) settled() (Options, error) {
	o.K, o.Neighbors = cmp.Or(o.K, DefaultK), cmp.Or(o.Neighbors, graph.Both)
	switch {
	case o.K < 0:
		return o, fmt.Errorf("the number of pairs for each vertex is %d, and must not be negative", o.K)
	case o.Measure > AdamicAdar:
		return o, fmt.Errorf("there is no measure %d", o.Measure)
	case o.Neighbors > graph.Both:
		return o, fmt.Errorf("there is no direction %d", o.Neighbors)
	}
	return o, nil
}

// A Pair says that V is among the vertices that are most similar to U.
type Pair struct {
	U, V  vertex.ID
	Score float64
}

// similar has each vertex search an index for its best pairs, and emit them. It sends no messages, since those would
// take the square of a hub's degree.
type similar struct {
	Options Options // The field is exported so that checkpoints record it.

	index    *index
	window   int // the candidates for which a worker has sums at one time
	searches *vertex.Workspace[search]
	pairs    *vertex.Rows[Pair]
}

func (p *similar) Setup(s *vertex.Setup) {
	p.pairs = vertex.NewRows[Pair](s)
	p.searches = vertex.NewWorkspace[search](s)
	p.searches.Reserve(searchBytes(p.window))
}

func (p *similar) Compute(v *vertex.Vertex[uint8, uint8], _ []uint8) {
	if int(v.ID())%p.index.turns != v.Superstep() {
		return
	}
	s, g := p.searches.Of(v), v.Graph()
	if s.index == nil {
		*s = newSearch(p.index, p.Options, p.window)
	}
	for _, m := range s.bestFor(v.ID(), uint32(g.Ordinal(v.ID()))) {
		p.pairs.Emit(v, Pair{v.ID(), g.AtOrdinal(int(m.ordinal)), m.score})
	}
	v.Retire()
}

// Similar returns, for each vertex U in the order of names, its K best pairs with other vertices that share a neighbour
// with it. The best pair comes first, and of equal pairs the one whose V has the lesser name. Weights, self-loops and
// parallel edges count for nothing. The caller should close the rows.
//
// The result is exact. The work is at most the sum of the squares of the degrees, and far less where hubs cannot change
// the best pairs: a star takes linear time. Each rank holds an index of 8 bytes for each neighbour of each vertex, in a
// [spill.Arena].
func Similar(ctx context.Context, g *graph.Graph, o Options, options ...bsp.Option) (_ *bsp.Rows[Pair], err error) {
	defer graph.Recover(&err)
	o, err = o.settled()
	if err != nil {
		return nil, err
	}
	setting := bsp.SettingOf(g, options...)
	arena := setting.Budget.NewArenaWithin(setting.Budget.Available() / 2)
	defer func() { err = errors.Join(err, arena.Close()) }()
	p := &similar{Options: o, window: windowWithin(setting.Budget, setting.Workers, g.Vertices())}
	p.index, err = newIndex(ctx, arena, g, o.Neighbors)
	if err != nil {
		return nil, err
	}
	result, err := bsp.Run(ctx, g, p, options...)
	if err != nil {
		return nil, err
	}
	return bsp.RowsOf[Pair](result), nil
}

// windowWithin returns a window with which the sums of all workers take a sixteenth of the free budget at most.
func windowWithin(budget *spill.Budget, workers, vertices int) int {
	const least = 64
	return int(max(least, min(int64(vertices), budget.Available()/16/candidateBytes/int64(workers))))
}
