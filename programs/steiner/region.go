package steiner

import (
	"slices"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/vertex"
)

// A region is the part of the graph around a tree, as plain arrays for local
// search. Its vertices are numbered afresh, the terminals first.
type region struct {
	vertices  []vertex.ID // the ID in the graph of each vertex
	terminals int32
	first     []int32 // the arcs of v are arcs[first[v]:first[v+1]]
	arcs      []arc
	ends      [][2]int32 // the ends of each edge
	weights   []float64  // the weight of each edge
	start     []int32    // the edges of the tree that it surrounds
}

type arc struct{ to, edge int32 }

func (r *region) arcsOf(v int32) []arc { return r.arcs[r.first[v]:r.first[v+1]] }

func (r *region) across(edge, from int32) int32 { return r.ends[edge][0] ^ r.ends[edge][1] ^ from }

// newRegion takes the tree and the vertices that are fewest hops from it, up to the given numbers of further vertices
// and edges.
func (p *problem) newRegion(tree *Tree, vertices, edges int) *region {
	local := newNumbering(p.terminals)
	r := &region{terminals: int32(len(p.terminals))}
	inTree := map[[2]int32]bool{}
	add := func(ends [2]int32, weight float64) {
		r.ends = append(r.ends, ends)
		r.weights = append(r.weights, weight)
	}
	for i, e := range tree.Edges {
		u, v := int32(local.of(e.From)), int32(local.of(e.To))
		add([2]int32{min(u, v), max(u, v)}, e.Weight)
		inTree[r.ends[i]] = true
		r.start = append(r.start, int32(i))
	}
	vertices += len(local.vertices)
	edges += len(r.ends)
	for v := 0; v < len(local.vertices) && len(r.ends) < edges; v++ {
		for neighbor, weight := range p.graph.EdgesOf(local.vertices[v], graph.Both) {
			// No edge as heavy as the whole tree can be part of a lighter one.
			if _, known := local.numbers[neighbor]; weight >= tree.Weight || !known && len(local.vertices) >= vertices {
				continue
			}
			ends := [2]int32{int32(v), int32(local.of(neighbor))}
			if ends[0] < ends[1] && !inTree[ends] && len(r.ends) < edges {
				add(ends, weight)
			}
		}
	}
	r.vertices = local.vertices
	r.index(len(r.vertices))
	return r
}

func (r *region) size() int { return len(r.first) - 1 }

// index builds the rows of arcs from the list of edges, for the given number of vertices.
func (r *region) index(size int) {
	r.first = make([]int32, size+1)
	r.arcs = make([]arc, 2*len(r.ends))
	for _, ends := range r.ends {
		r.first[ends[0]+1]++
		r.first[ends[1]+1]++
	}
	for v := range size {
		r.first[v+1] += r.first[v]
	}
	next := slices.Clone(r.first)
	for edge, ends := range r.ends {
		for side, v := range ends {
			r.arcs[next[v]] = arc{ends[1-side], int32(edge)}
			next[v]++
		}
	}
}

func (r *region) links(edges []int32) (links []link) {
	for _, edge := range edges {
		links = append(links, link{r.vertices[r.ends[edge][0]], r.vertices[r.ends[edge][1]]})
	}
	return links
}

// pruned returns a tree without the branches that hold no terminal.
func (r *region) pruned(edges []int32) (tree solution) {
	degree := make([]int32, r.size())
	only := make([]int32, r.size()) // the XOR of a leaf's edges is its one edge
	count := func(edge, change int32) {
		for _, v := range r.ends[edge] {
			degree[v] += change
			only[v] ^= edge
		}
	}
	for _, edge := range edges {
		count(edge, 1)
	}
	for _, edge := range edges {
		for _, v := range r.ends[edge] {
			for v >= r.terminals && degree[v] == 1 {
				twig := only[v]
				count(twig, -1)
				v = r.across(twig, v)
			}
		}
	}
	slices.Sort(edges)
	for _, edge := range edges {
		if degree[r.ends[edge][0]] > 0 && degree[r.ends[edge][1]] > 0 {
			tree.edges = append(tree.edges, edge)
			tree.weight += r.weights[edge]
		}
	}
	return tree
}
