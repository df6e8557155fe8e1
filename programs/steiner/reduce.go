package steiner

import (
	"cmp"
	"slices"
	"sync/atomic"
)

// A reducer makes a region smaller, by tests that keep at least one of the region's lightest trees (Duin and Volgenant,
// 1989). This file has the changes and the tests of degree, and bounds.go has the tests of distance.
type reducer struct {
	edges    []reducedEdge
	around   [][]int32 // the edges of each vertex, of which some may have gone
	terminal []bool
	left     int     // terminals that are left
	fixed    []int32 // edges that have been contracted
	changes  int

	marks []int32 // an edge to each vertex, plus one
}

// A reducedEdge is an edge of the region, or two reduced edges end to end.
type reducedEdge struct {
	ends   [2]int32
	weight float64
	parts  [2]int32 // the two edges, unless this edge is the region's own
	gone   bool
}

// A reduction is a smaller region, and the way back.
type reduction struct {
	*region
	reducedEdges []reducedEdge
	own          int32   // how many of the reduced edges, from the first, are edges of the larger region
	origins      []int32 // the reduced edge that each edge of the smaller region is
	fixed        []int32
}

// reduce returns a reduction of the region. Unless among is nil, it takes only the edges that among marks, as if there
// were no others.
func (r *region) reduce(among []bool, stop *atomic.Bool) *reduction {
	n := r.size()
	d := &reducer{
		edges:    make([]reducedEdge, len(r.ends)),
		around:   make([][]int32, n),
		terminal: make([]bool, n),
		left:     int(r.terminals),
		marks:    make([]int32, n),
	}
	rows := make([]int32, 0, len(r.arcs))
	for v := range int32(n) {
		first := len(rows)
		for _, a := range r.arcsOf(v) {
			if among == nil || among[a.edge] {
				rows = append(rows, a.edge)
			}
		}
		d.around[v] = slices.Clip(rows[first:])
		d.terminal[v] = v < r.terminals
	}
	for edge, ends := range r.ends {
		d.edges[edge] = reducedEdge{ends: ends, weight: r.weights[edge], gone: among != nil && !among[edge]}
	}
	d.testDegrees()
	for b := newBounds(d); d.left > 1 && !stop.Load(); {
		d.changes = 0
		alive := b.test()
		d.testDegrees()
		if d.changes <= alive/50 {
			break
		}
	}
	return d.result(int32(len(r.ends)))
}

func (d *reducer) across(edge, from int32) int32 {
	return d.edges[edge].ends[0] ^ d.edges[edge].ends[1] ^ from
}

func (d *reducer) remove(edge int32) {
	d.edges[edge].gone = true
	d.changes++
}

// tidy returns the edges of a vertex, after removing self-loops and the heavier of parallel edges.
func (d *reducer) tidy(v int32) []int32 {
	for _, edge := range d.around[v] {
		switch u := d.across(edge, v); {
		case d.edges[edge].gone:
		case u == v || d.marks[u] > 0 && d.edges[d.marks[u]-1].weight <= d.edges[edge].weight:
			d.remove(edge)
		case d.marks[u] > 0:
			d.remove(d.marks[u] - 1)
			fallthrough
		default:
			d.marks[u] = edge + 1
		}
	}
	d.around[v] = slices.DeleteFunc(d.around[v], func(edge int32) bool { return d.edges[edge].gone })
	for _, edge := range d.around[v] {
		d.marks[d.across(edge, v)] = 0
	}
	return d.around[v]
}

// contract takes an edge into the tree, and returns the terminal that its ends become.
func (d *reducer) contract(edge int32) int32 {
	kept, lost := d.edges[edge].ends[0], d.edges[edge].ends[1]
	if len(d.around[kept]) < len(d.around[lost]) {
		kept, lost = lost, kept
	}
	d.remove(edge)
	for _, other := range d.around[lost] {
		if e := &d.edges[other]; !e.gone {
			e.ends = [2]int32{kept, d.across(other, lost)}
			d.around[kept] = append(d.around[kept], other)
			e.gone = e.ends[1] == kept
		}
	}
	if d.terminal[kept] && d.terminal[lost] {
		d.left--
	} else if !d.terminal[kept] && !d.terminal[lost] {
		d.left++
	}
	d.around[lost] = nil
	d.terminal[lost] = false
	d.terminal[kept] = true
	d.fixed = append(d.fixed, edge)
	return kept
}

// testDegrees removes a vertex that has one edge, and bypasses a vertex that has two. For a terminal it contracts the
// only edge, or the lightest edge if that leads to another terminal.
func (d *reducer) testDegrees() {
	const busy = 64 // a vertex with more edges is looked at only once
	for start := range int32(len(d.around)) {
		for due := []int32{start}; len(due) > 0 && d.left > 1; {
			v := due[len(due)-1]
			due = due[:len(due)-1]
			if v != start && len(d.around[v]) > busy {
				continue
			}
			switch edges := d.tidy(v); {
			case len(edges) == 0:
			case d.terminal[v]:
				lightest := slices.MinFunc(edges, func(a, b int32) int {
					return cmp.Compare(d.edges[a].weight, d.edges[b].weight)
				})
				if len(edges) == 1 || d.terminal[d.across(lightest, v)] {
					if into := d.contract(lightest); len(d.around[into]) <= busy {
						due = append(due, into)
					}
				}
			case len(edges) == 1:
				d.remove(edges[0])
				due = append(due, d.across(edges[0], v))
			case len(edges) == 2:
				due = append(due, d.across(edges[0], v), d.across(edges[1], v))
				d.bypass(v, edges[0], edges[1])
			}
		}
	}
}

func (d *reducer) bypass(v, a, b int32) {
	joined := reducedEdge{
		ends:   [2]int32{d.across(a, v), d.across(b, v)},
		weight: d.edges[a].weight + d.edges[b].weight,
		parts:  [2]int32{a, b},
	}
	d.remove(a)
	d.remove(b)
	for _, end := range joined.ends {
		d.around[end] = append(d.around[end], int32(len(d.edges)))
	}
	d.edges = append(d.edges, joined)
}

func (d *reducer) result(own int32) *reduction {
	small := &reduction{region: new(region), reducedEdges: d.edges, own: own, fixed: d.fixed}
	numbers := d.marks
	n := int32(0)
	for v := range int32(len(d.around)) {
		d.tidy(v)
	}
	for _, terminals := range []bool{true, false} {
		for v, edges := range d.around {
			if d.terminal[v] == terminals && (terminals || len(edges) > 0 && d.left > 1) {
				numbers[v] = n
				n++
			}
		}
	}
	for i, e := range d.edges {
		if !e.gone && d.left > 1 {
			small.ends = append(small.ends, [2]int32{numbers[e.ends[0]], numbers[e.ends[1]]})
			small.weights = append(small.weights, e.weight)
			small.origins = append(small.origins, int32(i))
		}
	}
	small.terminals = int32(d.left)
	small.index(int(n))
	return small
}

// restore returns the edges of the larger region that a tree of the smaller stands for.
func (r *reduction) restore(edges []int32) (restored []int32) {
	due := slices.Clone(r.fixed)
	for _, edge := range edges {
		due = append(due, r.origins[edge])
	}
	for len(due) > 0 {
		edge := due[len(due)-1]
		due = due[:len(due)-1]
		if edge < r.own {
			restored = append(restored, edge)
		} else {
			due = append(due, r.reducedEdges[edge].parts[:]...)
		}
	}
	return restored
}

// carry returns the weights that the smaller region would have if the larger region had the given weights.
func (r *reduction) carry(weights []float64) (carried []float64) {
	weights = slices.Clip(weights)
	for _, s := range r.reducedEdges[r.own:] {
		weights = append(weights, weights[s.parts[0]]+weights[s.parts[1]])
	}
	for _, origin := range r.origins {
		carried = append(carried, weights[origin])
	}
	return carried
}
