// Package cycles lists the simple cycles of a graph, up to some length.
package cycles

import (
	"context"
	"errors"
	"fmt"
	"sync/atomic"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/programs/internal/random"
	"github.com/pregel-go/pregel/vertex"
)

// LengthLimit is the greatest [Options.MaxLength].
const LengthLimit = 10_000

// Options says which cycles count. A cycle is a ring of distinct vertices, and counts once however many parallel edges
// join them. A self-loop is a cycle of length 1, and two opposite directed edges are a cycle of length 2.
type Options struct {
	// MaxLength is the most edges that a cycle may have, from 1 to [LengthLimit].
	MaxLength int
	// Increasing, if set, is "weight" or names a column of the edges that holds numbers or times. A cycle then counts
	// only if some start, and some choice among parallel edges, gives strictly increasing values. An edge without a
	// value is left out. The graph should have been built with [graph.KeepAll].
	Increasing string
	// Multigraph makes two parallel undirected edges a cycle of length 2.
	Multigraph bool
}

// A Cycle is one row of the result.
type Cycle struct {
	Length int
	// Vertices follows the edges, from the least name on. An undirected cycle goes on to the lesser neighbour. With
	// [Options.Increasing], the order is the first by names of those in which the values increase.
	Vertices []vertex.ID `pregel:"cycle"`
}

// rounds is the number of supersteps over which the searches are spread, so that checkpoints can be saved between them.
const rounds = 8

// finder has each cycle found by its strongest vertex, which is the one with the most edges. So a search never enters a
// vertex that has more edges than its root, as in the listing of triangles by Chiba and Nishizeki (1985).
//
// A search reads the graph, which never changes. Sending paths as messages would take memory for all of them at once.
type finder struct {
	Options
	ctx    context.Context //nolint:containedctx // One call of Compute may be long, and must notice an interrupt.
	values *column         // nil without Increasing
	spare  []*search       // a search for each worker, whose arrays were made before the run took the budget
	taken  atomic.Int64    // the number of spare searches that workers have taken

	strength *vertex.Board[uint32]
	searches *vertex.Workspace[*search]
	rows     *vertex.Rows[Cycle]
}

func (f *finder) Setup(s *vertex.Setup) {
	f.strength = vertex.NewBoard[uint32](s)
	f.searches = vertex.NewWorkspace[*search](s)
	f.rows = vertex.NewRows[Cycle](s)
	if f.values != nil {
		f.values.register(s)
	}
}

func (f *finder) Compute(v *vertex.Vertex[bool, bool], _ []bool) {
	switch {
	case v.Superstep() == 0 && (v.Degree(graph.Out) == 0 || v.Degree(graph.In) == 0):
		v.Retire() // The vertex is on no cycle, and its strength stays 0.
	case v.Superstep() == 0:
		f.strength.Post(v, uint32(min(v.Degree(graph.Both), 1<<30)))
	case v.Superstep() == 1+int(v.ID()%rounds):
		own := f.searches.Of(v)
		if *own == nil {
			*own = f.spare[f.taken.Add(1)-1]
		}
		(*own).from(v)
		v.Retire()
	}
}

// weaker reports whether the search from a root may enter the vertex u. Ties are broken as if at random, which keeps
// the searches along a chain short.
func (f *finder) weaker(u, root vertex.ID) bool {
	own, roots := f.strength.Read(u), f.strength.Read(root)
	if own != roots {
		return 0 < own && own < roots
	}
	return random.Mix(uint64(u)) < random.Mix(uint64(root))
}

// Find lists each simple cycle once, in an order that depends on the graph alone. The caller must close the rows.
//
// Each worker has up to 12 bytes for each vertex in a [spill.Arena]. The searches read the graph at random, which is
// slow if the graph is larger than RAM.
func Find(ctx context.Context, g *graph.Graph, o Options, options ...bsp.Option) (_ *bsp.Rows[Cycle], err error) {
	if o.MaxLength < 1 || o.MaxLength > LengthLimit {
		return nil, fmt.Errorf("the greatest length of a cycle must be from 1 to %d, not %d", LengthLimit, o.MaxLength)
	}
	defer graph.Recover(&err)
	f := &finder{Options: o, ctx: ctx}
	if o.Increasing != "" {
		if f.values, err = openColumn(g, o.Increasing); err != nil {
			return nil, err
		}
	}
	setting := bsp.SettingOf(g, options...)
	arena := setting.Budget.NewArenaWithin(setting.Budget.Available() / 3)
	defer func() { err = errors.Join(err, arena.Close()) }()
	for range setting.Workers {
		f.spare = append(f.spare, newSearch(f, g, arena))
	}
	result, err := bsp.Run(ctx, g, f, options...)
	if err != nil {
		return nil, err
	}
	return bsp.RowsOf[Cycle](result), nil
}
