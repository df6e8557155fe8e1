package steiner

import (
	"github.com/pregel-go/pregel/programs/internal/forest"
	"github.com/pregel-go/pregel/vertex"
)

// cross returns a tree that has, in each place where two trees differ, the edges of the tree that is lighter there.
//
// Once the shared edges are contracted, the other edges fall into biconnected blocks. Either tree's part of a block
// joins all the vertices that the rest of the tree needs, so each block is a choice of its own.
func (r *region) cross(a, b solution) solution {
	var child []int32
	shared := forest.New(r.size())
	differing := []int32{}
	inA := []bool{}
	for x, y := a.edges, b.edges; len(x)+len(y) > 0; {
		switch {
		case len(y) == 0 || len(x) > 0 && x[0] < y[0]:
			differing = append(differing, x[0])
			inA = append(inA, true)
			x = x[1:]
		case len(x) == 0 || y[0] < x[0]:
			differing = append(differing, y[0])
			inA = append(inA, false)
			y = y[1:]
		default:
			shared.Join(vertex.ID(r.ends[x[0]][0]), vertex.ID(r.ends[x[0]][1]))
			child = append(child, x[0])
			x = x[1:]
			y = y[1:]
		}
	}
	if len(differing) == 0 {
		return a
	}
	contracted := new(region)
	numbers := newNumbering(nil)
	number := func(v int32) int32 { return int32(numbers.of(shared.Find(vertex.ID(v)))) }
	for _, edge := range differing {
		contracted.ends = append(contracted.ends, [2]int32{number(r.ends[edge][0]), number(r.ends[edge][1])})
	}
	contracted.index(len(numbers.vertices))
	contracted.eachBlock(func(block []int32) {
		excess := 0.0 // how much more a weighs than b in the block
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
			first := len(open)
			switch {
			case depth[a.to] == 0:
				depth[a.to] = depth[v] + 1
				open = append(open, a.edge)
				reached := visit(a.to, a.edge)
				highest = min(highest, reached)
				if reached >= depth[v] {
					found(open[first:])
					open = open[:first]
				}
			case a.edge != via && depth[a.to] < depth[v]:
				highest = min(highest, depth[a.to])
				open = append(open, a.edge)
			}
		}
		return highest
	}
	depth[0] = 1
	visit(0, -1)
}
