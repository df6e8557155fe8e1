package locality

import "math"

// inheritPlaces replaces the cluster in each label of a level by the place that the cluster has in the next level.
func (o *orderer) inheritPlaces(l, next *level) {
	n, clusters := len(l.labels), len(next.labels)
	asks := o.send(n, clusters, func(s span, out *bins) {
		for v := s.lo; v < s.hi; v++ {
			if label := l.labels[v]; label != 0 {
				out.add(s.worker, label-1, v, 0)
			}
		}
	})
	o.setLabels(l, o.send(clusters, n, func(s span, out *bins) {
		s.take(asks, func(r record) { out.add(s.worker, r.From, next.labels[r.To]+1, 0) })
	}, asks))
}

// setLabels sets the label of each record's receiver to the record's From.
func (o *orderer) setLabels(l *level, labels *bins) {
	o.sweep(len(l.labels), func(s span) { s.take(labels, func(r record) { l.labels[r.To] = r.From }) }, labels)
}

// neighbourLabels returns two records for each edge of a level, which tell each end the label of the other end and the
// weight. It frees the edges, and returns no records if they have been freed before.
func (o *orderer) neighbourLabels(l *level) *bins {
	n := len(l.labels)
	labels := o.newBins(o.passing, n)
	if l.edges != nil {
		turned := o.send(n, n, func(s span, out *bins) {
			s.take(l.edges, func(e record) {
				labels.add(s.worker, e.From, l.labels[e.To], e.Value)
				out.add(s.worker, e.From, e.To, e.Value)
			})
		}, l.edges)
		o.sweep(n, func(s span) {
			s.take(turned, func(e record) { labels.add(s.worker, e.From, l.labels[e.To], e.Value) })
		}, turned)
	}
	labels.settle()
	return labels
}

// pull returns how strongly an edge draws a node towards the end of its cluster, or towards the start if the result is
// negative. The distance is from the place of the node's cluster to the place of the neighbour's cluster. The nearest
// clusters count most, so that the order steps from one cluster to the next where the two touch. Pulls are whole
// numbers, whose sum does not depend on the order of adding.
func pull(weight float64, distance int64) int64 {
	if distance == 0 {
		return 0
	}
	d := float64(distance)
	return int64(weight * (1 << 24) / (d * math.Abs(d)))
}

// sortKey returns a number that ascends with a sum of pulls.
func sortKey(pulls int64) uint32 {
	key := math.Float32bits(float32(pulls))
	return key ^ (uint32(int32(key)>>31) | 1<<31)
}

// placeNodes replaces the place of the cluster in each label of a level by the place of the node itself. The nodes are
// sorted by the places of their clusters, and then by the pulls on them. The nodes without edges come last.
func (o *orderer) placeNodes(l *level, clusters int) {
	n, neighbours := len(l.labels), o.neighbourLabels(l)
	members := o.send(n, clusters, func(s span, out *bins) {
		pulls := o.pulls[s.worker][:s.hi-s.lo]
		clear(pulls)
		s.take(neighbours, func(r record) { pulls[r.To-s.lo] += pull(r.Value, int64(r.From)-int64(l.labels[r.To])) })
		for v := s.lo; v < s.hi; v++ {
			if label := l.labels[v]; label != 0 {
				out.add(s.worker, label-1, sortKey(pulls[v-s.lo]), float64(v))
			}
		}
	}, neighbours)
	starts := make([]uint32, members.count)
	for bin := range starts {
		starts[bin] = uint32(members.Len(bin))
	}
	end := startsOf(starts)
	for v, label := range l.labels {
		if label == 0 {
			l.labels[v] = end
			l.record(end, uint32(v))
			end++
		}
	}
	o.setLabels(l, o.send(clusters, n, func(s span, out *bins) {
		place := starts[s.bin]
		o.sorters[s.worker].Drain(members.Box, s.bin, func(sorted []record) {
			for _, r := range sorted {
				out.add(s.worker, uint32(r.Value), place, 0)
				l.record(place, uint32(r.Value))
				place++
			}
		})
	}, members))
}

// record notes which node has a place, if the level's nodes are the graph's vertices.
func (l *level) record(place, node uint32) {
	if l.places != nil {
		l.places[place] = node
	}
}
