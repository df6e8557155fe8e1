package components

import (
	"context"
	"errors"
	"math"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/programs/internal/local"
	"github.com/pregel-go/pregel/programs/internal/resident"
	"github.com/pregel-go/pregel/programs/internal/results"
	"github.com/pregel-go/pregel/spill"
	"github.com/pregel-go/pregel/vertex"
)

// tarjan is the algorithm of Tarjan (1972): one depth-first search. A vertex from which nothing found earlier can be
// reached is the root of a component, whose members are all on top of the stack of waiting vertices.
type tarjan struct {
	graph   *graph.Graph
	rows    *local.Graph
	lowest  []uint32 // the least number that each vertex is known to reach; 0 until the vertex is found
	waiting []vertex.ID
	path    []step
	found   uint32

	first []vertex.ID // the vertex with the least name in each vertex's component
	count int
}

// A step is a vertex on the path of the search.
type step struct {
	vertex       vertex.ID
	number, next uint32 // the vertex's number in the order of finding, and its next arc
}

const finished = math.MaxUint32

// byTarjan finds the strong components serially, on a copy of the graph.
func byTarjan(ctx context.Context, g *graph.Graph, options []bsp.Option) (_ *Partition, err error) {
	release, err := resident.Reserve(ctx, g, 4, "holding the components", options)
	if err != nil {
		return nil, err
	}
	defer release()
	arena := bsp.SettingOf(g, options...).Budget.NewArena()
	n := g.Vertices()
	defer func() { err = errors.Join(err, arena.Close()) }()
	defer graph.Recover(&err)
	t := tarjan{
		graph:   g,
		first:   make([]vertex.ID, n),
		lowest:  spill.Make[uint32](arena, n),
		waiting: spill.Make[vertex.ID](arena, n)[:0],
		path:    spill.Make[step](arena, n)[:0],
	}
	if t.rows, err = local.Copy(ctx, arena, g, graph.Out, false); err != nil {
		return nil, err
	}
	for v := range vertex.ID(n) {
		if t.lowest[v] == 0 {
			t.search(v)
		}
	}
	return &Partition{Count: t.count, firsts: results.Of(g, t.first)}, context.Cause(ctx)
}

func (t *tarjan) enter(v vertex.ID) {
	t.found++
	t.lowest[v] = t.found
	t.waiting = append(t.waiting, v)
	t.path = append(t.path, step{v, t.found, uint32(t.rows.First[v])})
}

func (t *tarjan) search(start vertex.ID) {
	t.enter(start)
	for len(t.path) > 0 {
		top := &t.path[len(t.path)-1]
		low := t.lowest[top.vertex]
		end := uint32(t.rows.First[top.vertex+1])
		for ; top.next < end && t.lowest[t.rows.Targets[top.next]] != 0; top.next++ {
			low = min(low, t.lowest[t.rows.Targets[top.next]])
		}
		t.lowest[top.vertex] = low
		if top.next < end {
			t.enter(t.rows.Targets[top.next])
			continue
		}
		t.path = t.path[:len(t.path)-1]
		if low == top.number {
			t.close(top.vertex)
		}
	}
}

// close takes a root's component off the stack.
func (t *tarjan) close(root vertex.ID) {
	at := len(t.waiting) - 1
	first := root
	for least := t.graph.Ordinal(root); t.waiting[at] != root; at-- {
		if ordinal := t.graph.Ordinal(t.waiting[at]); ordinal < least {
			first = t.waiting[at]
			least = ordinal
		}
	}
	for _, v := range t.waiting[at:] {
		t.first[v], t.lowest[v] = first, finished
	}
	t.waiting = t.waiting[:at]
	t.count++
}
