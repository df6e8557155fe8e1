package main

import "slices"

// A blossom is a single vertex, or an odd cycle of smaller blossoms. Every vertex of a blossom except its base is
// matched within the blossom.
type blossom struct {
	base   int
	parts  []*blossom // the blossoms round the cycle, starting with the part that holds the base
	links  []pair     // the edge from each part to the next; the links at odd indexes are matched
	parent *blossom
	price  int64

	side  side
	entry pair // for an inner blossom, the edge by which the tree enters it
	seen  bool
}

// A side says where a blossom stands in the tree. Its value is the sign with which the blossom's price changes.
type side int8

const (
	inner side = iota - 1
	outside
	outer
)

func (b *blossom) each(visit func(v int)) {
	if b.parts == nil {
		visit(b.base)
	}
	for _, part := range b.parts {
		part.each(visit)
	}
}

// up returns the edge that leads from a blossom towards the root of the tree. The root's edge leads to -1.
func (m *matcher) up(b *blossom) pair {
	if b.side == inner {
		return b.entry.reversed()
	}
	return pair{from: b.base, to: m.mate[b.base]}
}

// ancestry returns the blossoms on the path from vertex v up to the root, or up to the first blossom marked as
// seen.
func (m *matcher) ancestry(v int) (path []*blossom) {
	for ; v >= 0; v = m.up(m.top[v]).to {
		path = append(path, m.top[v])
		if m.top[v].seen {
			break
		}
	}
	return path
}

// shrink makes a blossom of the cycle that an edge closes.
func (m *matcher) shrink(e pair) {
	down := m.ancestry(e.from)
	for _, b := range down {
		b.seen = true
	}
	back := m.ancestry(e.to)
	for _, b := range down {
		b.seen = false
	}
	down, back = down[:slices.Index(down, back[len(back)-1])+1], back[:len(back)-1]
	slices.Reverse(down)
	whole := &blossom{base: down[0].base, parts: slices.Concat(down, back), side: outer}
	for _, b := range down[1:] {
		whole.links = append(whole.links, m.up(b).reversed())
	}
	whole.links = append(whole.links, e)
	for _, b := range back {
		whole.links = append(whole.links, m.up(b))
	}
	for _, part := range whole.parts {
		part.parent = whole
	}
	whole.each(func(v int) { m.top[v] = whole })
	for _, part := range whole.parts {
		if part.side == inner {
			m.makeOuter(part)
		}
	}
}

// partWith returns the index of the part of b that holds vertex v.
func (m *matcher) partWith(b *blossom, v int) int {
	part := &m.leaf[v]
	for part.parent != b {
		part = part.parent
	}
	return slices.Index(b.parts, part)
}

// toBase walks from part i to the first part, in the direction that has an even number of links. It calls visit for
// each unmatched link on the way, oriented in that direction, with the parts at the link's ends.
func (b *blossom) toBase(i int, visit func(link pair, from, to *blossom)) {
	for at := i + 1; i%2 == 1 && at < len(b.parts); at += 2 {
		visit(b.links[at], b.parts[at], b.parts[(at+1)%len(b.parts)])
	}
	for at := i - 2; i%2 == 0 && at >= 0; at -= 2 {
		visit(b.links[at].reversed(), b.parts[at+1], b.parts[at])
	}
}

// open dissolves an inner blossom. The parts between its entry and its base stay in the tree.
func (m *matcher) open(b *blossom) {
	entered := m.partWith(b, b.entry.to)
	for _, part := range b.parts {
		part.parent = nil
		part.side = outside
		part.each(func(v int) { m.top[v] = part })
	}
	b.parts[entered].side, b.parts[entered].entry = inner, b.entry
	b.toBase(entered, func(link pair, from, to *blossom) {
		to.side, to.entry = inner, link
		m.makeOuter(from)
	})
}

// rebase changes the matching inside a blossom so that vertex v becomes the base.
func (m *matcher) rebase(b *blossom, v int) {
	if b.parts == nil {
		return
	}
	i := m.partWith(b, v)
	m.rebase(b.parts[i], v)
	b.toBase(i, func(link pair, from, to *blossom) {
		m.rebase(from, link.from)
		m.rebase(to, link.to)
		m.mate[link.from], m.mate[link.to] = link.to, link.from
	})
	b.base = v
	b.parts = slices.Concat(b.parts[i:], b.parts[:i])
	b.links = slices.Concat(b.links[i:], b.links[:i])
}
