package components

import (
	"context"
	"errors"
	"slices"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/programs/internal/forest"
	"github.com/pregel-go/pregel/programs/internal/merging"
	"github.com/pregel-go/pregel/spill"
	"github.com/pregel-go/pregel/vertex"
)

const (
	spreadSteps    = 64 // the supersteps after which a flood that has not covered its component is given up
	verticesPerArc = 64 // the graph's vertices for each arc outside the flood that may be held in memory
)

// spreading floods a component along its edges in both directions. The vertices that are visited are the answer, so
// the program needs no values, and all its messages are equal.
type spreading struct{ givenUp bool }

func (*spreading) Combiner() vertex.Combiner[label] { return vertex.Min[label]() }

func (*spreading) Compute(v *vertex.Vertex[struct{}, label], _ []label) {
	v.BroadcastAlong(graph.Both, flooded)
	v.Retire()
}

func (p *spreading) Master(m *vertex.Master) {
	p.givenUp = m.Superstep() >= spreadSteps
	if p.givenUp {
		m.Stop()
	}
}

// byMessages finds the weak components with no random reads but those of one bit for each vertex. It floods a hub's
// component. If few edges are left, as is usual, it joins their ends in memory. Otherwise package merging finds the
// other components, or all of them if the flood was given up.
func byMessages(ctx context.Context, g *graph.Graph, options []bsp.Option) (*Partition, error) {
	program := new(spreading)
	flood, err := bsp.Run(ctx, g, program, bsp.Options(options...), bsp.Wake(hub(g)...), bsp.InParts(false))
	if err != nil {
		return nil, err
	}
	reached := make([]uint64, g.Vertices()/64+1)
	for v := range vertex.ID(g.Vertices()) {
		if !program.givenUp && flood.Visited(v) {
			reached[v/64] |= 1 << (v % 64)
		}
	}
	if err = flood.Close(); err != nil {
		return nil, err
	}
	isFlooded := func(v vertex.ID) bool { return reached[v/64]>>(v%64)&1 != 0 }
	rest, err := (*Partition)(nil), errManyArcs
	if !program.givenUp {
		rest, err = joinFew(ctx, g, isFlooded, bsp.SettingOf(g, options...).Budget)
	}
	if errors.Is(err, errManyArcs) {
		rest = new(Partition)
		rest.firsts, rest.Count, err = merging.Components(ctx, g, isFlooded, options...)
	}
	if err != nil {
		return nil, err
	}
	return withFlood(g, rest, isFlooded), nil
}

// withFlood adds the flooded component, if there is any, to a partition of the other vertices. Closing the new
// partition closes the old one.
func withFlood(g *graph.Graph, rest *Partition, isFlooded func(vertex.ID) bool) *Partition {
	count := rest.Count
	var first vertex.ID
	for v := range g.All() {
		if isFlooded(v) {
			first = v
			count++
			break
		}
	}
	firsts := bsp.Derive(rest.firsts, func(v, other vertex.ID) vertex.ID {
		if isFlooded(v) {
			return first
		}
		return other
	})
	return &Partition{Count: count, firsts: firsts}
}

var errManyArcs = errors.New("too many arcs are outside the flood to be held in memory")

// joinFew returns the partition of the vertices that are not flooded, or else errManyArcs.
func joinFew(
	ctx context.Context, g *graph.Graph, isFlooded func(vertex.ID) bool, budget *spill.Budget,
) (p *Partition, err error) {
	arena := budget.NewArena()
	defer func() {
		if p == nil {
			err = errors.Join(err, arena.Close())
		}
	}()
	defer graph.Recover(&err)
	ends := spill.Make[vertex.ID](arena, g.Vertices()/verticesPerArc*2)[:0] // both ends of each arc
	count := 0
	for v := range vertex.ID(g.Vertices()) {
		if isFlooded(v) {
			continue
		} else if ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		count++
		for u := range g.EdgesOf(v, graph.Out) {
			if u == v || u < v && !g.Directed() {
				continue
			} else if len(ends)+2 > g.Vertices()/verticesPerArc*2 {
				return nil, errManyArcs
			}
			ends = append(ends, v, u)
		}
	}
	members := spill.Make[vertex.ID](arena, len(ends))
	copy(members, ends)
	slices.Sort(members)
	members = slices.Compact(members)
	index := func(v vertex.ID) vertex.ID {
		i, _ := slices.BinarySearch(members, v)
		return vertex.ID(i)
	}
	sets := forest.Sets(spill.Make[vertex.ID](arena, len(members)))
	sets.Reset()
	for arc := range slices.Chunk(ends, 2) {
		if sets.Join(index(arc[0]), index(arc[1])) {
			count--
		}
	}
	firsts := nameSets(g, sets, members, ends[:len(members)])
	return &Partition{Count: count, firsts: bsp.NewResult(g, func(v vertex.ID) vertex.ID {
		if !isFlooded(v) {
			if i, found := slices.BinarySearch(members, v); found {
				return firsts[i]
			}
		}
		return v
	}, arena.Close)}, nil
}

// nameSets fills firsts with the vertex of the least name in each member's set, and returns firsts. The sets are of
// indices into members.
func nameSets(g *graph.Graph, sets forest.Sets, members, firsts []vertex.ID) []vertex.ID {
	copy(firsts, members)
	for i, v := range members {
		if root := sets.Find(vertex.ID(i)); g.Ordinal(v) < g.Ordinal(firsts[root]) {
			firsts[root] = v
		}
	}
	for i := range members {
		firsts[i] = firsts[sets.Find(vertex.ID(i))]
	}
	return firsts
}
