package communities

import (
	"context"
	"math/rand/v2"

	"github.com/pregel-go/pregel/programs/internal/forest"
	"github.com/pregel-go/pregel/programs/internal/local"
	"github.com/pregel-go/pregel/spill"
	"github.com/pregel-go/pregel/vertex"
)

// A mover makes the iterations of [Leiden]. Vertices move to the community that gains most. Each community is then cut
// into parts that are well connected, the parts become the vertices of a smaller graph, and those move in turn.
type mover struct {
	whole      *local.Graph
	degrees    []float64 // the weighted degrees in the whole graph, with self-loops counted twice
	total      float64   // the sum of those degrees
	resolution float64
	contractor *local.Contractor
	random     *rand.Rand

	// The graph is the contracted graph of the present level. The slices are indexed by its vertices, or by communities
	// or parts, which are numbered as vertices are.
	graph           *local.Graph
	degree          []float64
	community, part []vertex.ID
	volume, size    []float64 // the total degree of each community, and of each part
	outside         []float64 // the weight from a part to the rest of its community
	members         []uint32
	order, spare    []vertex.ID
	waiting         []bool

	toward []float64 // the weight from the vertex being moved to each community or part
	near   []vertex.ID
}

func newMover(arena *spill.Arena, g *local.Graph, resolution float64) *mover {
	n := g.Vertices()
	m := &mover{
		whole:      g,
		resolution: resolution,
		contractor: local.NewContractor(arena, n),
		members:    spill.Make[uint32](arena, n),
		waiting:    spill.Make[bool](arena, n),
	}
	for _, floats := range []*[]float64{&m.degrees, &m.degree, &m.volume, &m.size, &m.outside, &m.toward} {
		*floats = spill.Make[float64](arena, n)
	}
	for _, vertices := range []*[]vertex.ID{&m.community, &m.part, &m.order, &m.spare, &m.near} {
		*vertices = spill.Make[vertex.ID](arena, n)
	}
	for v := range vertex.ID(n) {
		for arc := g.First[v]; arc < g.First[v+1]; arc++ {
			m.degrees[v] += g.Weight(arc)
			if g.Targets[arc] == v {
				m.degrees[v] += g.Weight(arc)
			}
		}
		m.total += m.degrees[v]
	}
	return m
}

// iterate improves the communities of the whole graph's vertices.
func (m *mover) iterate(ctx context.Context, community []vertex.ID, seed, number uint64) error {
	m.graph = m.whole
	m.random = rand.New(rand.NewPCG(seed, number)) //nolint:gosec // repeatable by design
	copy(m.degree, m.degrees)
	copy(m.community, community)
	// Until the end, the slice holds the vertex of the present level that each original vertex is within.
	within := forest.Sets(community)
	within.Reset()
	for m.total > 0 {
		n := m.graph.Vertices()
		m.shuffle(n)
		if err := m.move(ctx, n); err != nil {
			return err
		} else if m.compact(m.community[:n]) == n {
			break
		}
		m.shuffle(n)
		m.refine(n)
		parts := m.compact(m.part[:n])
		if parts == n {
			parts = m.compact(m.part[:copy(m.part, m.community[:n])])
		}
		clear(m.size[:parts])
		for v, part := range m.part[:n] {
			m.size[part] += m.degree[v]
			m.spare[part] = m.community[v]
		}
		m.degree, m.size, m.community, m.spare = m.size, m.degree, m.spare, m.community
		for v, at := range within {
			within[v] = m.part[at]
		}
		m.graph = m.contractor.Contract(m.graph, m.part[:n], parts)
	}
	for v, at := range within {
		community[v] = m.community[at]
	}
	return nil
}

// shuffle puts n vertices in an order that is random, but keeps to a few thousand vertices at a time, for the cache.
func (m *mover) shuffle(n int) {
	const window = 4096
	at := 0
	for _, w := range m.random.Perm((n + window - 1) / window) {
		first := at
		for v := w * window; v < min((w+1)*window, n); v, at = v+1, at+1 {
			other := first + m.random.IntN(at-first+1)
			m.order[at], m.order[other] = m.order[other], vertex.ID(v)
		}
	}
}

// compact numbers some groups from 0, and returns how many there are.
func (m *mover) compact(groups []vertex.ID) (n int) {
	numbers := m.members[:len(groups)]
	clear(numbers)
	for v, group := range groups {
		if numbers[group] == 0 {
			n++
			numbers[group] = uint32(n)
		}
		groups[v] = vertex.ID(numbers[group] - 1)
	}
	return n
}

// addToward adds an edge's weight toward a group, and appends the group to near if this is its first weight.
func (m *mover) addToward(near []vertex.ID, group vertex.ID, weight float64) []vertex.ID {
	if m.toward[group] == 0 && weight > 0 {
		near = append(near, group)
	}
	m.toward[group] += weight
	return near
}

// move takes vertices from a queue, and moves each to its best community. When a vertex has moved, its neighbours join
// the queue again.
func (m *mover) move(ctx context.Context, n int) error {
	g := m.graph
	queue := m.order[:n]
	empty := m.spare[:0]
	clear(m.volume[:n])
	clear(m.members[:n])
	for v, c := range m.community[:n] {
		m.volume[c] += m.degree[v]
		m.members[c]++
		m.waiting[v] = true
	}
	for c, members := range m.members[:n] {
		if members == 0 {
			empty = append(empty, vertex.ID(c))
		}
	}
	for head, due, steps := 0, n, 0; due > 0; head, due, steps = (head+1)%n, due-1, steps+1 {
		if steps%(1<<14) == 0 && ctx.Err() != nil {
			return context.Cause(ctx)
		}
		v := queue[head]
		from := m.community[v]
		m.volume[from] -= m.degree[v]
		m.members[from]--
		m.waiting[v] = false
		if m.members[from] == 0 {
			m.volume[from] = 0
		}
		to, gain := m.bestCommunity(v)
		switch {
		case gain < 0 && m.members[from] > 0:
			to = empty[len(empty)-1]
			empty = empty[:len(empty)-1]
		case to != from && m.members[from] == 0:
			empty = append(empty, from)
		}
		m.community[v] = to
		m.volume[to] += m.degree[v]
		m.members[to]++
		if to == from {
			continue
		}
		for _, u := range g.Row(v) {
			if !m.waiting[u] && m.community[u] != to {
				m.waiting[u] = true
				queue[(head+due)%n] = u
				due++
			}
		}
	}
	return nil
}

// bestCommunity returns the best community for a vertex that has left its own, and the gain over being alone.
func (m *mover) bestCommunity(v vertex.ID) (best vertex.ID, most float64) {
	g := m.graph
	near := m.near[:0]
	for arc := g.First[v]; arc < g.First[v+1]; arc++ {
		if u := g.Targets[arc]; u != v {
			near = m.addToward(near, m.community[u], g.Weight(arc))
		}
	}
	// The vertex moves only for a gain that rounding could not give, or the queue might never empty.
	best = m.community[v]
	price := m.resolution * (m.degree[v] / m.total)
	most = m.toward[best] - float64(price*m.volume[best]) + float64(1e-12*m.degree[v])
	for _, c := range near {
		if gain := m.toward[c] - float64(price*m.volume[c]); gain > most {
			best, most = c, gain
		}
		m.toward[c] = 0
	}
	return best, most
}

// refine starts each vertex as a part. A vertex that is still alone joins the best part of its community, if both the
// vertex and that part are well connected to the rest of the community.
func (m *mover) refine(n int) {
	g := m.graph
	clear(m.volume[:n])
	for v := range vertex.ID(n) {
		c := m.community[v]
		m.part[v] = v
		m.size[v] = m.degree[v]
		m.outside[v] = 0
		m.waiting[v] = true
		m.volume[c] += m.degree[v]
		for arc := g.First[v]; arc < g.First[v+1]; arc++ {
			if u := g.Targets[arc]; m.community[u] == c && u != v {
				m.outside[v] += g.Weight(arc)
			}
		}
	}
	for _, v := range m.order[:n] {
		c := m.community[v]
		near := m.near[:0]
		if !m.waiting[v] || !m.wellConnected(v, c) {
			continue
		}
		for arc := g.First[v]; arc < g.First[v+1]; arc++ {
			if u := g.Targets[arc]; m.community[u] == c && u != v {
				near = m.addToward(near, m.part[u], g.Weight(arc))
			}
		}
		best := v
		most := 0.0
		link := 0.0
		price := m.resolution * (m.degree[v] / m.total)
		for _, part := range near {
			if gain := m.toward[part] - float64(price*m.size[part]); gain > most && m.wellConnected(part, c) {
				best = part
				most = gain
				link = m.toward[part]
			}
			m.toward[part] = 0
		}
		if best != v {
			m.part[v] = best
			m.waiting[best] = false
			m.size[best] += m.degree[v]
			m.outside[best] = m.outside[best] + m.outside[v] - float64(2*link)
		}
	}
}

func (m *mover) wellConnected(part, community vertex.ID) bool {
	return m.outside[part] >= m.resolution*(m.size[part]/m.total)*(m.volume[community]-m.size[part])
}

// modularity returns the modularity of the whole graph's communities.
func (m *mover) modularity(community []vertex.ID) (sum float64) {
	clear(m.volume)
	if m.total == 0 {
		return 0
	}
	g, across := m.whole, 0.0
	for v, c := range community {
		m.volume[c] += m.degrees[v]
		for arc := g.First[v]; arc < g.First[v+1]; arc++ {
			if community[g.Targets[arc]] != c {
				across += g.Weight(arc)
			}
		}
	}
	for _, volume := range m.volume {
		sum += float64(volume / m.total * (volume / m.total))
	}
	return 1 - across/m.total - float64(m.resolution*sum)
}
