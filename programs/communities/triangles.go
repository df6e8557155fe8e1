package communities

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/vertex"
)

// A Corner describes the triangles at one vertex. Self-loops and parallel edges count for nothing.
type Corner struct {
	Triangles int64 // the triangles that the vertex is in, with direction ignored
	// Clustering is the share of the possible edges between the vertex's neighbours that exist, each direction counting
	// apart, as LDBC Graphalytics defines it (LCC).
	Clustering float64
}

// A credit is some triangles of a vertex, and the arcs on their far sides.
type credit struct{ triangles, arcs int64 }

// triangles is the forward algorithm of Schank and Wagner (2005). Each triangle is
// found once, by its vertex of greatest ID, which tells the other two.
//
// A vertex looks only at its neighbours of lower ID, and at their neighbours of lower ID still. Hubs have the lowest
// IDs, so no such list is long. The lists are read from the graph, which never changes; sending them would take the
// square of a hub's degree in memory.
type triangles struct{ tables *sync.Pool }

func (triangles) Combiner() vertex.Combiner[credit] {
	return vertex.Combine(func(a, b credit) credit { return credit{a.triangles + b.triangles, a.arcs + b.arcs} })
}

func (p triangles) Compute(v *vertex.Vertex[Corner, credit], credits []credit) {
	if v.Superstep() == 0 {
		t := p.tables.Get().(*table)
		own := t.search(v.Graph(), v.ID())
		for _, n := range t.below {
			if n.credit.triangles > 0 {
				v.Send(n.id, n.credit)
			}
		}
		p.tables.Put(t)
		if own.triangles > 0 {
			v.Send(v.ID(), own)
		}
	} else {
		s := 0.0
		eachNeighbor(v.Graph(), v.ID(), math.MaxUint32, func(vertex.ID, int64) { s++ })
		*v.Value() = Corner{credits[0].triangles, float64(credits[0].arcs) / (s * (s - 1))}
	}
	v.VoteToHalt()
}

// eachNeighbor visits the other vertices below a limit that are linked to v, once
// each and in order, with the number of directions in which they are.
func eachNeighbor(g *graph.Graph, v, limit vertex.ID, visit func(u vertex.ID, arcs int64)) {
	eachOnce(v, g.Neighbors(v, graph.Out), g.Neighbors(v, graph.In), limit, visit)
}

// eachOnce is [eachNeighbor] for a caller that has the rows of v.
func eachOnce(v vertex.ID, out, in []vertex.ID, limit vertex.ID, visit func(u vertex.ID, arcs int64)) {
	for {
		u := limit
		arcs := int64(0)
		for _, side := range [...][]vertex.ID{out, in} {
			if len(side) > 0 {
				u = min(u, side[0])
			}
		}
		if u == limit {
			return
		}
		for _, side := range [...]*[]vertex.ID{&out, &in} {
			before := len(*side)
			for len(*side) > 0 && (*side)[0] == u {
				*side = (*side)[1:]
			}
			arcs += int64(min(before-len(*side), 1))
		}
		if u != v {
			visit(u, arcs)
		}
	}
}

// A table is the neighbours below one vertex, hashed by their low bits.
type table struct {
	below []neighbor
	heads [1 << 16]int32 // for each hash, the index in below of its first neighbour, plus one
}

type neighbor struct {
	id     vertex.ID
	next   int32 // the index of the next neighbour with the same hash, plus one
	arcs   int64
	seenBy int // the last scan that met the neighbour
	credit credit
}

// search finds the triangles whose greatest vertex is v.
func (t *table) search(g *graph.Graph, v vertex.ID) (own credit) {
	for _, n := range t.below {
		t.heads[uint16(n.id)] = 0
	}
	t.below = t.below[:0]
	eachNeighbor(g, v, v, func(u vertex.ID, arcs int64) {
		t.below = append(t.below, neighbor{id: u, next: t.heads[uint16(u)], arcs: arcs})
		t.heads[uint16(u)] = int32(len(t.below))
	})
	sides := []graph.Direction{graph.Out, graph.In}
	if !g.Directed() {
		sides = sides[:1]
	}
	for i := 1; i < len(t.below); i++ {
		for side, d := range sides {
			for run := range g.NeighborRuns(t.below[i].id, d) {
				own.arcs += t.scan(&t.below[i], run, 2*i+side) * int64(2/len(sides))
				if run[len(run)-1] >= t.below[i].id {
					break
				}
			}
		}
		// So far, only the neighbour's own scans have credited it.
		own.triangles += t.below[i].credit.triangles
	}
	return own
}

// scan credits the triangles that some arcs of u close, and counts those arcs.
// The two scans of u are numbered 2i and 2i+1, so an edge met twice is known.
func (t *table) scan(u *neighbor, run []vertex.ID, scan int) (arcs int64) {
	for _, id := range run {
		if id >= u.id {
			break
		}
		for at := t.heads[uint16(id)]; at != 0; at = t.below[at-1].next {
			if w := &t.below[at-1]; w.id == id && w.seenBy != scan {
				arcs++
				if w.seenBy != scan&^1 {
					u.credit = credit{u.credit.triangles + 1, u.credit.arcs + w.arcs}
					w.credit = credit{w.credit.triangles + 1, w.credit.arcs + u.arcs}
				}
				w.seenBy = scan
			}
		}
	}
	return arcs
}

// Triangles finds each vertex's triangles and clustering coefficient, in two
// supersteps, with O(E^1.5) work and at most one message for each edge and vertex.
func Triangles(ctx context.Context, g *graph.Graph, options ...bsp.Option) (*bsp.Result[Corner], error) {
	return bsp.Run(ctx, g, triangles{&sync.Pool{New: func() any { return new(table) }}}, options...)
}

// VerifyTriangles checks a result against a serial merging of sorted lists.
func VerifyTriangles(g *graph.Graph, result *bsp.Result[Corner]) error {
	below := make([][]vertex.ID, g.Vertices())
	degrees := make([]float64, g.Vertices())
	for v := range vertex.ID(g.Vertices()) {
		all := slices.Compact(slices.Sorted(slices.Values(g.Neighbors(v, graph.Both))))
		all = slices.DeleteFunc(all, func(u vertex.ID) bool { return u == v })
		at, _ := slices.BinarySearch(all, v)
		below[v] = slices.Clone(all[:at])
		degrees[v] = float64(len(all))
	}
	want := make([]credit, g.Vertices())
	corner := func(at, u, w vertex.ID) {
		want[at].triangles++
		want[at].arcs += 2
		if g.Directed() && hasArc(g, u, w) != hasArc(g, w, u) {
			want[at].arcs--
		}
	}
	for v := range vertex.ID(g.Vertices()) {
		for _, u := range below[v] {
			for a, b := below[v], below[u]; len(a) > 0 && len(b) > 0; {
				switch w := a[0]; {
				case w < b[0]:
					a = a[1:]
				case w > b[0]:
					b = b[1:]
				default:
					corner(v, u, w)
					corner(u, v, w)
					corner(w, v, u)
					a, b = a[1:], b[1:]
				}
			}
		}
	}
	for v, got := range result.All() {
		if c := (Corner{want[v].triangles, float64(want[v].arcs) / max(degrees[v]*(degrees[v]-1), 1)}); got != c {
			return fmt.Errorf("vertex %s has %+v, and should have %+v", g.Name(v), got, c)
		}
	}
	return nil
}

func hasArc(g *graph.Graph, from, to vertex.ID) bool {
	for run := range g.NeighborRuns(from, graph.Out) {
		if at, found := slices.BinarySearch(run, to); at < len(run) {
			return found
		}
	}
	return false
}
