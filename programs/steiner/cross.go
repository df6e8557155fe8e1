package steiner

import (
	"github.com/pregel-go/pregel/programs/internal/forest"
	"github.com/pregel-go/pregel/vertex"
)

// cross returns a tree that has, in each place where two differ, the edges of the lighter there.
//
// With the edges that they share contracted, the others fall into biconnected blocks. Either tree's
// part of a block joins all the vertices that the rest needs, so each block is a choice of its own.
func (r *region) cross(a, b solution) solution {
	var child []int32
	shared, differing, inA := forest.New(r.size()), []int32{}, []bool{}
	for x, y := a.edges, b.edges; len(x)+len(y) > 0; {
		switch {
		case len(y) == 0 || len(x) > 0 && x[0] < y[0]:
			differing, inA, x = append(differing, x[0]), append(inA, true), x[1:]
		case len(x) == 0 || y[0] < x[0]:
			differing, inA, y = append(differing, y[0]), append(inA, false), y[1:]
		default:
			shared.Join(vertex.ID(r.ends[x[0]][0]), vertex.ID(r.ends[x[0]][1]))
			child, x, y = append(child, x[0]), x[1:], y[1:]
		}
	}
	if len(differing) == 0 {
		return a
	}
	contracted, numbers := new(region), newNumbering(nil)
	number := func(v int32) int32 { return int32(numbers.of(shared.Find(vertex.ID(v)))) }
	for _, edge := range differing {
		contracted.ends = append(contracted.ends, [2]int32{number(r.ends[edge][0]), number(r.ends[edge][1])})
	}
	contracted.index(len(numbers.vertices))
	contracted.eachBlock(func(block []int32) {
		excess := 0.0 // of a over b
		for _, i := range block {
			if inA[i] {
				excess += r.weights[differing[i]]
			} else {
				excess -= r.weights[differing[i]]
			}
		}
		for _, i := range block {
			if inA[i] == (excess < 0) {
				child = append(child, differing[i])
			}
		}
	})
	return r.pruned(child)
}

// eachBlock gives the edges of each biconnected block of a connected region without loops (Hopcroft and Tarjan, 1973).
func (r *region) eachBlock(found func(edges []int32)) {
	depth := make([]int32, r.size())
	var open []int32
	var visit func(v, via int32) (highest int32)
	visit = func(v, via int32) (highest int32) {
		highest = depth[v]
		for _, a := range r.arcsOf(v) {
			switch first := len(open); {
			case depth[a.to] == 0:
				depth[a.to], open = depth[v]+1, append(open, a.edge)
				reached := visit(a.to, a.edge)
				highest = min(highest, reached)
				if reached >= depth[v] {
					found(open[first:])
					open = open[:first]
				}
			case a.edge != via && depth[a.to] < depth[v]:
				highest, open = min(highest, depth[a.to]), append(open, a.edge)
			}
		}
		return highest
	}
	depth[0] = 1
	visit(0, -1)
}
