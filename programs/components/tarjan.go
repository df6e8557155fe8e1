package components

import (
	"context"
	"errors"
	"math"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/programs/internal/local"
	"github.com/pregel-go/pregel/programs/internal/resident"
	"github.com/pregel-go/pregel/spill"
	"github.com/pregel-go/pregel/vertex"
)

// tarjan is the algorithm of Tarjan (1972): one search in depth. A vertex from which nothing
// found earlier can be reached is the root of a component, whose members are all on top of the stack.
type tarjan struct {
	graph   *graph.Graph
	rows    *local.Graph
	lowest  []uint32 // by vertex: the earliest that it is known to reach; 0 until it is found
	waiting []vertex.ID
	path    []step
	found   uint32

	first []vertex.ID // by vertex: that of its component
	count int
}

type step struct {
	vertex       vertex.ID
	number, next uint32 // in the order of finding; and its next arc
}

const finished = math.MaxUint32

func byTarjan(ctx context.Context, g *graph.Graph, options []bsp.Option) (_ *Partition, err error) {
	release, err := resident.Reserve(ctx, g, 4, "holding the components", options)
	if err != nil {
		return nil, err
	}
	defer release()
	arena, n := bsp.SettingOf(g, options...).Budget.NewArena(), g.Vertices()
	defer func() { err = errors.Join(err, arena.Close()) }()
	defer graph.Recover(&err)
	t := tarjan{graph: g, first: make([]vertex.ID, n), lowest: spill.Make[uint32](arena, n), waiting: spill.Make[vertex.ID](arena, n)[:0], path: spill.Make[step](arena, n)[:0]}
	if t.rows, err = local.Copy(ctx, arena, g, graph.Out, false); err != nil {
		return nil, err
	}
	for v := range vertex.ID(n) {
		if t.lowest[v] == 0 {
			t.search(v)
		}
	}
	first := t.first
	return &Partition{Count: t.count, firsts: bsp.NewResult(g, func(v vertex.ID) vertex.ID { return first[v] }, nil)}, context.Cause(ctx)
}

func (t *tarjan) enter(v vertex.ID) {
	t.found++
	t.lowest[v], t.waiting, t.path = t.found, append(t.waiting, v), append(t.path, step{v, t.found, uint32(t.rows.First[v])})
}

func (t *tarjan) search(start vertex.ID) {
	for t.enter(start); len(t.path) > 0; {
		top := &t.path[len(t.path)-1]
		low, end := t.lowest[top.vertex], uint32(t.rows.First[top.vertex+1])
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

func (t *tarjan) close(root vertex.ID) {
	at, first := len(t.waiting)-1, root
	for least := t.graph.Ordinal(root); t.waiting[at] != root; at-- {
		if rank := t.graph.Ordinal(t.waiting[at]); rank < least {
			first, least = t.waiting[at], rank
		}
	}
	for _, v := range t.waiting[at:] {
		t.first[v], t.lowest[v] = first, finished
	}
	t.waiting, t.count = t.waiting[:at], t.count+1
}
