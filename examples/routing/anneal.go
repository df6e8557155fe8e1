package main

import (
	"cmp"
	"context"
	"math"
	"slices"
)

const (
	// Temperatures, as shares of a typical edge.
	hottest, coldest = 5, 0.03

	sectorCustomers = 200 // at least
	sectorRoutes    = 8   // at least
	epochSteps      = 4000
)

// anneal changes a plan by [sector.step], accepting worse ones less and less
// often. In each epoch the routes are dealt by their bearing from the depot into
// sectors, which are worked on at once.
func (s *solver) anneal(ctx context.Context, p plan, e effort) plan {
	best, least, clock := p.clone(), s.cost(p), e.clock()
	links, typical := newLinks(len(s.points)), s.typicalEdge(p)
	for epoch, steps := 0, 0; ctx.Err() == nil; epoch++ {
		progress, allowed := clock(steps), cmp.Or(e.iterations, math.MaxInt)-steps
		if progress >= 1 {
			break
		}
		parts := s.deal(p, epoch)
		each := (min(allowed, epochSteps*len(parts))-1)/len(parts) + 1
		sectors := make([]*sector, len(parts))
		for i, part := range parts {
			sectors[i] = s.newSector(links, int8(i+1), part, s.random(epoch*16+i+1))
		}
		inParallel(len(parts), func(i int) {
			temperature := typical * hottest * math.Pow(coldest/hottest, progress)
			for range each {
				sectors[i].step(temperature)
			}
			parts[i] = sectors[i].plan()
		})
		p, steps = slices.Concat(parts...), steps+each*len(parts)
		if epoch%16 == 15 {
			p = s.descend(p)
		}
		if cost := s.cost(p); cost < least {
			best, least = p.clone(), cost
		}
	}
	return s.descend(best)
}

// typicalEdge returns the mean length of the edges between customers.
func (s *solver) typicalEdge(p plan) float64 {
	total, edges := 0.0, 0.0
	for _, route := range p {
		for i := 1; i < len(route); i++ {
			total, edges = total+s.distance(route[i-1], route[i]), edges+1
		}
	}
	return total / max(edges, 1)
}

// deal cuts the routes, in order of bearing from a random one on, into 1, 2, 4 or 8 parts.
func (s *solver) deal(p plan, epoch int) []plan {
	bearing := func(route []stop) float64 {
		middle := s.points[route[len(route)/2]]
		return math.Atan2(middle.y-s.points[depot].y, middle.x-s.points[depot].x)
	}
	sorted := slices.SortedStableFunc(slices.Values(p), func(a, b []stop) int { return cmp.Compare(bearing(a), bearing(b)) })
	first, count := s.random(epoch*16).IntN(len(p)), 1
	sorted = slices.Concat(sorted[first:], sorted[:first])
	for count < 8 && 2*count*sectorRoutes <= len(p) && 2*count*count*sectorCustomers <= len(s.points) {
		count *= 2
	}
	parts := make([]plan, count)
	for i := range parts {
		parts[i] = sorted[i*len(p)/count : (i+1)*len(p)/count]
	}
	return parts
}
