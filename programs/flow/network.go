package flow

import (
	"context"
	"runtime"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/programs/internal/local"
	"github.com/pregel-go/pregel/spill"
	"github.com/pregel-go/pregel/vertex"
)

// A flowArc is a [link] that knows where its reverse is.
type flowArc struct {
	to             vertex.ID
	back           uint32
	capacity, flow float64
}

// A flowNetwork is the residual graph of the serial method, in an arena.
type flowNetwork struct {
	arena    *spill.Arena
	first    []uint32 // the arcs of v are all[first[v]:first[v+1]]
	all      []flowArc
	sinkSide []bool
}

// newFlowNetwork copies a graph, in which no edge is taken to have more capacity than the limit.
func newFlowNetwork(ctx context.Context, arena *spill.Arena, g *graph.Graph, limit float64) (*flowNetwork, error) {
	n := g.Vertices()
	most := max(local.Arcs(g), int(2*g.Edges()))
	p := &flowNetwork{
		arena:    arena,
		first:    spill.Make[uint32](arena, n+1),
		all:      spill.Make[flowArc](arena, most)[:0],
		sinkSide: spill.Make[bool](arena, n),
	}
	for v := range vertex.ID(n) {
		if v%4096 == 0 && ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		var in []vertex.ID
		if g.Directed() {
			in = g.Neighbors(v, graph.In)
		}
		for u, capacity := range g.EdgesOf(v, graph.Out) {
			for ; len(in) > 0 && in[0] < u; in = in[1:] {
				p.add(v, in[0], 0)
			}
			p.add(v, u, min(capacity, limit))
		}
		for _, u := range in {
			p.add(v, u, 0)
		}
		p.first[v+1] = uint32(len(p.all))
	}
	// Each row ascends, so the arcs that enter a vertex are met in the order of their reverses in the vertex's own row.
	met := spill.Make[uint32](arena, n)
	for i := range p.all {
		to := p.all[i].to
		p.all[i].back = p.first[to] + met[to]
		met[to]++
	}
	return p, nil
}

func (p *flowNetwork) add(from, to vertex.ID, capacity float64) {
	if last := len(p.all) - 1; last >= int(p.first[from]) && p.all[last].to == to {
		p.all[last].capacity += capacity
	} else if to != from {
		p.all = append(p.all, flowArc{to: to, capacity: capacity})
	}
}

func (p *flowNetwork) linksOf(v vertex.ID, buffer []link) []link {
	defer runtime.KeepAlive(p)
	for _, through := range p.all[p.first[v]:p.first[v+1]] {
		buffer = append(buffer, link{through.to, through.capacity, through.flow})
	}
	return buffer
}

func (p *flowNetwork) onSinkSide(v vertex.ID) bool {
	defer runtime.KeepAlive(p)
	return p.sinkSide[v]
}

func (p *flowNetwork) Close() error {
	p.first, p.all, p.sinkSide = nil, nil, nil
	return p.arena.Close()
}
