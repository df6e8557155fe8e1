package locality

import "github.com/pregel-go/pregel/spill"

// mergeEdges sets the edges of a level, given its edges with their repeats. The weights of repeats add up.
func (o *orderer) mergeEdges(l *level, repeated *bins) {
	l.edges = o.newBins(o.lasting, len(l.labels))
	o.sweep(len(l.labels), func(s span) {
		var last record
		o.sorters[s.worker].Drain(repeated.Box, s.bin, func(sorted []record) {
			for _, e := range sorted {
				if e.To == last.To && e.From == last.From {
					last.Value += e.Value
					continue
				}
				l.edges.addEdge(s.worker, last.To, last.From, last.Value)
				last = e
			}
		})
		l.edges.addEdge(s.worker, last.To, last.From, last.Value)
	}, repeated)
	l.edges.settle()
}

// A pick is the best edge of a node so far. Both ends of an edge rate it alike, and no two edges tie, so the only
// cycles among the picks are pairs of nodes that pick each other.
type pick struct {
	rating    float64 // 0 until the node has an edge
	hash      uint64  // breaks ties
	neighbour uint32
}

func (p *pick) consider(node, neighbour uint32, rating float64) {
	if rating < p.rating {
		return
	}
	// Each step can be undone, so different edges have different hashes.
	hash := (uint64(min(node, neighbour))<<32 | uint64(max(node, neighbour))) * 0x9e3779b97f4a7c15
	hash = (hash ^ hash>>32) * 0xd6e8feb86659fd93
	hash = (hash ^ hash>>32) * 0xd6e8feb86659fd93
	if rating > p.rating || hash > p.hash {
		*p = pick{rating, hash, neighbour}
	}
}

// size returns the number of vertices in a node.
func (l *level) size(node uint32) float64 {
	if l.sizes == nil {
		return 1
	}
	return float64(l.sizes[node])
}

// pickEdges makes each node's parent the neighbour along its best edge, or the node itself if it has no edge. An edge
// is rated by the square of its weight over the sizes of both ends, which prefers long borders and small nodes.
func (o *orderer) pickEdges(l *level) {
	n := len(l.labels)
	forth := o.send(n, n, func(s span, out *bins) {
		s.read(l.edges, func(e record) { out.add(s.worker, e.From, e.To, e.Value*e.Value/l.size(e.To)) })
	}, l.edges)
	back := l.edges
	if l.sizes != nil {
		back = o.send(n, n, func(s span, out *bins) {
			s.read(forth, func(e record) { out.add(s.worker, e.From, e.To, e.Value/l.size(e.To)) })
		}, forth)
	}
	o.sweep(n, func(s span) {
		picks := o.picks[s.worker][:s.hi-s.lo]
		for i := range picks {
			picks[i] = pick{neighbour: s.lo + uint32(i)}
		}
		s.take(forth, func(e record) { picks[e.To-s.lo].consider(e.To, e.From, e.Value/l.size(e.To)) })
		if l.sizes != nil {
			s.take(back, func(e record) { picks[e.To-s.lo].consider(e.To, e.From, e.Value) })
		} else {
			s.read(back, func(e record) { picks[e.To-s.lo].consider(e.To, e.From, e.Value*e.Value) })
		}
		for i := range picks {
			o.parents[s.lo+uint32(i)] = picks[i].neighbour
		}
	}, forth, back)
}

// labelTrees labels each node that has an edge with the number of its tree of picked edges, plus one. It returns the
// number of trees.
func (o *orderer) labelTrees(l *level) int {
	n, parents, labels := len(l.labels), o.parents, l.labels
	asks := o.send(n, n, func(s span, out *bins) {
		for v := s.lo; v < s.hi; v++ {
			if parents[v] != v {
				out.add(s.worker, parents[v], v, 0)
			}
		}
	})
	trees := o.labelRoots(l, asks)
	// Each node asks its parent for the label. A parent that has no label yet answers with its own parent, so the
	// distance to the root halves in each round.
	const isParent, isLabel = 0, 2
	for asks.total() > 0 {
		answers := o.send(n, n, func(s span, out *bins) {
			s.take(asks, func(r record) {
				if label := labels[r.To]; label != 0 {
					out.add(s.worker, r.From, label, isLabel)
				} else {
					out.add(s.worker, r.From, parents[r.To], isParent)
				}
			})
		}, asks)
		asks = o.send(n, n, func(s span, out *bins) {
			s.take(answers, func(r record) {
				if r.Value == isLabel {
					labels[r.To] = r.From
				} else if labels[r.To] == 0 {
					parents[r.To] = r.From
					out.add(s.worker, r.From, r.To, 0)
				}
			})
		}, answers)
	}
	return trees
}

// labelRoots numbers the roots from 1 in their labels, and returns how many there are. A root is the lesser of two
// nodes that have picked each other. The bins hold a record from each node to its parent.
func (o *orderer) labelRoots(l *level, children *bins) int {
	starts := make([]uint32, children.count)
	o.sweep(len(l.labels), func(s span) {
		roots := uint32(0)
		clear(l.labels[s.lo:s.hi])
		s.read(children, func(r record) {
			if r.To < r.From && o.parents[r.To] == r.From {
				l.labels[r.To] = 1
				roots++
			}
		})
		starts[s.bin] = roots
	}, children)
	roots := startsOf(starts)
	o.sweep(len(l.labels), func(s span) {
		last := starts[s.bin]
		for v := s.lo; v < s.hi; v++ {
			if l.labels[v] != 0 {
				last++
				l.labels[v] = last
			}
		}
	})
	return int(roots)
}

// clusterSizes returns the number of vertices in each cluster of a level.
func (o *orderer) clusterSizes(l *level, clusters int) []uint32 {
	members := o.send(len(l.labels), clusters, func(s span, out *bins) {
		for v := s.lo; v < s.hi; v++ {
			if label := l.labels[v]; label != 0 {
				out.add(s.worker, label-1, uint32(l.size(v)), 0)
			}
		}
	})
	sizes := spill.Make[uint32](o.arena, clusters)
	o.sweep(clusters, func(s span) { s.take(members, func(r record) { sizes[r.To] += r.From }) }, members)
	return sizes
}

// contractEdges returns the edges between the clusters of a level, with repeats. It frees the level's own edges unless
// they are needed to place the nodes.
func (o *orderer) contractEdges(l *level, clusters int) *bins {
	n, edges, read := len(l.labels), l.edges, span.read
	if l.depth < firstPulled {
		l.edges, read = nil, span.take
	}
	halves := o.send(n, n, func(s span, out *bins) {
		read(s, edges, func(e record) { out.add(s.worker, e.From, l.labels[e.To]-1, e.Value) })
	}, edges)
	return o.send(n, clusters, func(s span, out *bins) {
		s.take(halves, func(e record) { out.addEdge(s.worker, l.labels[e.To]-1, e.From, e.Value) })
	}, halves)
}
