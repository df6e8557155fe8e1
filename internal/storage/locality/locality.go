// Package locality orders the vertices of a graph so that neighbours are near each other.
//
// It is the coarsening of Meyerhenke, Sanders and Schulz (2014), by label propagation under a limit
// on size. The limit grows from level to level, and each level's groups are made consecutive in the
// order. So a range of any length is made of a few large groups, and few edges leave it.
package locality

import (
	"context"

	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/storage/csr"
)

// VertexBytes is the memory that [Order] takes for each vertex.
const VertexBytes = 20

const firstLimit, growth = 16, 4

// A grouping gives each vertex a label, which is one vertex of its group.
type grouping struct {
	ctx   context.Context //nolint:containedctx // lives for one call
	rows  csr.Cursor
	limit int

	order, spare []uint32
	labels       []uint32 // the label of each vertex
	sizes, votes []uint32 // by label: the members of the group, and the votes for it
	voted        []uint32 // the labels that have votes
}

// Order returns the vertices in their new order, which depends on the graph alone. It reads the rows twice for each
// power of 4 in the number of vertices, half of the time at random. The result lies in the arena.
func Order(ctx context.Context, g *csr.Graph, arena *mem.Arena) []uint32 {
	array := func() []uint32 { return mem.Make[uint32](arena, g.Vertices) }
	p := &grouping{
		ctx: ctx, rows: csr.NewCursor(g),
		order: array(), spare: array(), labels: array(), sizes: array(), votes: array(),
	}
	for v := range uint32(g.Vertices) {
		p.order[v], p.labels[v], p.sizes[v] = v, v, 1
	}
	for p.limit = firstLimit; p.limit < g.Vertices; p.limit *= growth {
		p.moveGroups()
		for v := range uint32(g.Vertices) {
			p.move([]uint32{v})
		}
		p.gather()
	}
	return p.order
}

// moveGroups lets each group join another group, unless a group has already joined it.
func (p *grouping) moveGroups() {
	for rest := p.order; len(rest) > 0; {
		label, n := p.labels[rest[0]], 1
		for n < len(rest) && p.labels[rest[n]] == label {
			n++
		}
		if int(p.sizes[label]) == n {
			p.move(rest[:n])
		}
		rest = rest[n:]
	}
}

// move gives some vertices of one group the label that most of their arcs lead to, among the groups that have room for
// them. If the vertices are a whole group, they leave their label if they can.
func (p *grouping) move(members []uint32) {
	const bothSides = 3
	own, size := p.labels[members[0]], uint32(len(members))
	for _, v := range members {
		if v%4096 == 0 {
			fault.Check(context.Cause(p.ctx))
		}
		p.rows.Reset()
		for _, u := range p.rows.Neighbors(v, bothSides) {
			label := p.labels[u]
			p.votes[label]++
			if p.votes[label] == 1 {
				p.voted = append(p.voted, label)
			}
		}
	}
	best, most := own, p.votes[own]
	if p.sizes[own] == size {
		most = 0
	}
	for _, label := range p.voted {
		votes := p.votes[label]
		better := votes > most || votes == most && best != own && p.sizes[label] < p.sizes[best]
		p.votes[label] = 0
		if better && label != own && int(p.sizes[label])+int(size) <= p.limit {
			best, most = label, votes
		}
	}
	p.voted = p.voted[:0]
	p.sizes[own] -= size
	p.sizes[best] += size
	for _, v := range members {
		p.labels[v] = best
	}
}

// gather makes each group consecutive, at the place of its first member, and keeps the order within the group.
func (p *grouping) gather() {
	next, end := p.votes, uint32(0) // by label: the place of its next member, plus one
	for _, v := range p.order {
		label := p.labels[v]
		if next[label] == 0 {
			next[label], end = end+1, end+p.sizes[label]
		}
		p.spare[next[label]-1] = v
		next[label]++
	}
	clear(next)
	p.order, p.spare = p.spare, p.order
}
