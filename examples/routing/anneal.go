package main

import (
	"cmp"
	"context"
	"math"
	"slices"
)

const (
	// The first and the last temperature, as multiples of the length of a typical edge.
	hottest, coldest = 5, 0.03

	sectorCustomers = 200  // the fewest customers in a sector
	sectorRoutes    = 8    // the fewest routes in a sector
	epochSteps      = 4000 // the steps that each sector takes in an epoch
)

// anneal improves a plan by simulated annealing: it applies [sector.step], and accepts worse plans less and less
// often. In each epoch the routes are divided into sectors by their bearing from the depot, and the sectors are
// worked on in parallel.
func (s *solver) anneal(ctx context.Context, p plan, e effort) plan {
	best := p.clone()
	least := s.cost(p)
	clock := e.clock()
	links := newLinks(len(s.points))
	typical := s.typicalEdge(p)
	for epoch, steps := 0, 0; ctx.Err() == nil; epoch++ {
		progress := clock(steps)
		allowed := cmp.Or(e.iterations, math.MaxInt) - steps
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
		p = slices.Concat(parts...)
		steps += each * len(parts)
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
			total += s.distance(route[i-1], route[i])
			edges++
		}
	}
	return total / max(edges, 1)
}

// deal sorts the routes by their bearing from the depot, starting at a random route, and cuts them into 1, 2, 4 or
// 8 parts.
func (s *solver) deal(p plan, epoch int) []plan {
	bearing := func(route []stop) float64 {
		middle := s.points[route[len(route)/2]]
		return math.Atan2(middle.y-s.points[depot].y, middle.x-s.points[depot].x)
	}
	sorted := slices.SortedStableFunc(slices.Values(p), func(a, b []stop) int {
		return cmp.Compare(bearing(a), bearing(b))
	})
	first := s.random(epoch * 16).IntN(len(p))
	count := 1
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
