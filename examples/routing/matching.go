package main

import (
	"container/heap"
	"math"
	"slices"
)

// A matcher finds a perfect matching of least weight in a complete graph, by the blossom algorithm of Edmonds
// (1965).
//
// Every vertex has a price. No edge costs less than the sum of the prices of its ends, and only edges that cost
// exactly that sum are used. A tree of such edges grows from an unmatched vertex, with matched and unmatched edges
// by turns. Prices rise at the tree's outer vertices and fall at its inner vertices, until the tree can grow, reach
// another unmatched vertex, shrink an odd cycle into a blossom, or open a blossom whose own price is 0.
type matcher struct {
	cost  func(u, v int) int64 // a multiple of 4, so that all prices are whole
	mate  []int                // the partner of each vertex, or -1
	price []int64              // the price of each vertex, including the prices of its blossoms
	top   []*blossom           // the outermost blossom of each vertex
	leaf  []blossom            // each vertex as a blossom of its own

	// These fields describe the tree that is growing.
	risen  int64  // how much the root's price has risen
	bound  int64  // the rise by which the tree will have met an unmatched vertex
	offers []pair // for each vertex that is not outer, its best edge from an outer vertex
	cycles pairs  // a heap of the edges between outer vertices, keyed by the rise that makes them usable
}

// A pair is an edge, with a key by which edges are compared.
type pair struct {
	from, to int
	key      int64
}

func (p pair) reversed() pair { return pair{from: p.to, to: p.from} }

type pairs []pair

func (p pairs) Len() int           { return len(p) }
func (p pairs) Less(i, j int) bool { return p[i].key < p[j].key }
func (p pairs) Swap(i, j int)      { p[i], p[j] = p[j], p[i] }
func (p *pairs) Push(x any)        { *p = append(*p, x.(pair)) }
func (p *pairs) Pop() any {
	*p = (*p)[:len(*p)-1]
	return nil
}

// leastMatching returns the mate of each of n vertices in a perfect matching of least cost, where n is even. It
// returns nil as soon as giveUp returns true.
func leastMatching(n int, cost func(u, v int) int64, giveUp func() bool) []int {
	m := &matcher{
		cost: cost, mate: slices.Repeat([]int{-1}, n), price: make([]int64, n), top: make([]*blossom, n),
		leaf: make([]blossom, n), offers: make([]pair, n),
	}
	for v := range n {
		m.leaf[v].base = v
		m.top[v] = &m.leaf[v]
	}
	m.start()
	for root := range n {
		if m.mate[root] >= 0 {
			continue
		} else if giveUp() {
			return nil
		}
		m.startTree(root)
		for matched := false; !matched; {
			matched = m.step()
		}
	}
	return m.mate
}

// start prices each vertex at half its cheapest edge, raises each price as far as possible, and matches the
// vertices that these prices allow.
func (m *matcher) start() {
	cheapest := func(v int, less []int64) (best pair) {
		best.key = math.MaxInt64
		for u := range m.mate {
			if left := m.cost(v, u) - less[u]; u != v && (left < best.key || left == best.key && m.mate[u] < 0) {
				best = pair{v, u, left}
			}
		}
		return best
	}
	for v, nothing := 0, make([]int64, len(m.mate)); v < len(m.mate); v++ {
		m.price[v] = cheapest(v, nothing).key / 2
	}
	for v := range m.mate {
		if m.mate[v] >= 0 {
			continue
		}
		best := cheapest(v, m.price)
		m.price[v] = best.key
		if m.mate[best.to] < 0 {
			m.mate[v], m.mate[best.to] = best.to, v
		}
	}
}

func (m *matcher) startTree(root int) {
	m.risen = 0
	m.bound = math.MaxInt64
	m.cycles = m.cycles[:0]
	for v, b := range m.top {
		b.side = outside
		m.offers[v].key = math.MaxInt64
	}
	m.makeOuter(m.top[root])
}

// makeOuter makes a blossom outer, and records what the edges of its vertices offer to the tree.
func (m *matcher) makeOuter(b *blossom) {
	b.side = outer
	b.each(func(u int) {
		own, top := m.price[u], m.top[u]
		for v, other := range m.top {
			if other == top {
				continue
			}
			left := m.cost(u, v) - own
			if slack := left - m.price[v]; other.side == outer && m.risen+slack/2 < m.bound {
				heap.Push(&m.cycles, pair{u, v, m.risen + slack/2})
			} else if other.side != outer && left+m.risen < m.offers[v].key {
				m.offers[v] = (pair{u, v, left + m.risen})
				if m.mate[v] < 0 {
					m.bound = min(m.bound, m.risen+slack)
				}
			}
		}
	})
}

// step raises the prices until something can be done, does it, and reports whether the matching has grown.
func (m *matcher) step() (grown bool) {
	rise := int64(math.MaxInt64)
	reached := -1      // the vertex that the tree reaches first
	var spent *blossom // the inner blossom whose price falls to 0 first
	for v, b := range m.top {
		slack := m.offers[v].key - m.risen - m.price[v]
		if b.side == outside && (slack < rise || slack == rise && m.mate[v] < 0) {
			rise, reached, spent = slack, v, nil
		} else if b.side == inner && b.parts != nil && b.price < rise {
			rise, spent = b.price, b
		}
	}
	for len(m.cycles) > 0 && m.top[m.cycles[0].from] == m.top[m.cycles[0].to] {
		heap.Pop(&m.cycles)
	}
	switch {
	case len(m.cycles) > 0 && m.cycles[0].key-m.risen < rise:
		m.raise(m.cycles[0].key - m.risen)
		m.shrink(m.cycles[0])
	case spent != nil:
		m.raise(rise)
		m.open(spent)
	case m.mate[reached] < 0:
		m.raise(rise)
		m.augment(m.offers[reached])
		return true
	default:
		m.raise(rise)
		b := m.top[reached]
		b.side, b.entry = inner, m.offers[reached]
		m.makeOuter(m.top[m.mate[b.base]])
	}
	return false
}

func (m *matcher) raise(by int64) {
	m.risen += by
	for v := 0; v < len(m.top) && by > 0; v++ {
		b := m.top[v]
		m.price[v] += by * int64(b.side)
		if b.base == v {
			b.price += by * int64(b.side)
		}
	}
}

// augment swaps the matched and unmatched edges from an unmatched vertex up to the root.
func (m *matcher) augment(e pair) {
	for {
		above := m.mate[m.top[e.from].base]
		m.rebase(m.top[e.from], e.from)
		m.rebase(m.top[e.to], e.to)
		m.mate[e.from], m.mate[e.to] = e.to, e.from
		if above < 0 {
			return
		}
		e = m.top[above].entry
	}
}
