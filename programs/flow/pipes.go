package flow

import (
	"context"
	"runtime"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/programs/internal/local"
	"github.com/pregel-go/pregel/spill"
	"github.com/pregel-go/pregel/vertex"
)

// A pipe is a [link] that knows its twin.
type pipe struct {
	to             vertex.ID
	back           uint32
	capacity, flow float64
}

// pipes are a whole network in an arena.
type pipes struct {
	arena    *spill.Arena
	first    []uint32 // by vertex
	all      []pipe
	sinkSide []bool
}

// layPipes copies a graph, in which no edge is taken to have more capacity than the limit.
func layPipes(ctx context.Context, arena *spill.Arena, g *graph.Graph, limit float64) (*pipes, error) {
	n, most := g.Vertices(), max(local.Arcs(g), int(2*g.Edges()))
	p := &pipes{arena, spill.Make[uint32](arena, n+1), spill.Make[pipe](arena, most)[:0], spill.Make[bool](arena, n)}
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
	// Each row ascends, so the twins of the pipes to a vertex come in its own order.
	met := spill.Make[uint32](arena, n)
	for i := range p.all {
		to := p.all[i].to
		p.all[i].back, met[to] = p.first[to]+met[to], met[to]+1
	}
	return p, nil
}

func (p *pipes) add(from, to vertex.ID, capacity float64) {
	if last := len(p.all) - 1; last >= int(p.first[from]) && p.all[last].to == to {
		p.all[last].capacity += capacity
	} else if to != from {
		p.all = append(p.all, pipe{to: to, capacity: capacity})
	}
}

func (p *pipes) linksOf(v vertex.ID, buffer []link) []link {
	defer runtime.KeepAlive(p)
	for _, through := range p.all[p.first[v]:p.first[v+1]] {
		buffer = append(buffer, link{through.to, through.capacity, through.flow})
	}
	return buffer
}

func (p *pipes) onSinkSide(v vertex.ID) bool {
	defer runtime.KeepAlive(p)
	return p.sinkSide[v]
}

func (p *pipes) Close() error {
	p.first, p.all, p.sinkSide = nil, nil, nil
	return p.arena.Close()
}
