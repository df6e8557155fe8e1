package main

import "slices"

// A descent replaces two edges by two shorter edges for as long as it can. Within a route it reverses the part
// between the edges (2-opt), and across two routes it exchanges their ends (2-opt*). One of the new edges always
// leads to a near neighbour.
type descent struct {
	*solver
	routes plan
	places []place // the place of each stop
}

type place struct {
	route, index int
	load         float64 // the route's load up to and including the stop
}

func (s *solver) descend(p plan) plan {
	d := descent{s, p, make([]place, len(s.points))}
	for r := range p {
		d.locate(r, 0, len(p[r]))
	}
	for improved := true; improved; {
		improved = false
		for a := stop(1); int(a) < len(d.places); a++ {
			for _, b := range s.neighbors[a][:min(len(s.neighbors[a]), searchNeighbors/3)] {
				improved = b != depot && d.join(a, b) || improved
			}
		}
	}
	return slices.DeleteFunc(p, func(route []stop) bool { return len(route) == 0 })
}

// locate brings the places of part of a route up to date.
func (d *descent) locate(r, lo, hi int) {
	load := 0.0
	if lo > 0 {
		load = d.places[d.routes[r][lo-1]].load
	}
	for i, c := range d.routes[r][lo:hi] {
		load += d.demands[c]
		d.places[c] = place{r, lo + i, load}
	}
}

// beside returns the stop before c for side 0, and the one after it for side 1.
func (d *descent) beside(c stop, side int) stop {
	if route, i := d.routes[d.places[c].route], d.places[c].index+2*side-1; i >= 0 && i < len(route) {
		return route[i]
	}
	return depot
}

// join tries to cut an edge at a and an edge at b, link a to b, and link the two loose ends. It reports whether it
// has found such a change that is shorter and within the capacity.
func (d *descent) join(a, b stop) bool {
	for sides := range 4 {
		sideA, sideB := sides/2, sides%2
		looseA, looseB := d.beside(a, sideA), d.beside(b, sideB)
		before := d.distance(a, looseA) + d.distance(b, looseB)
		r := d.places[a].route
		if d.distance(a, b)+d.distance(looseA, looseB) >= before*(1-1e-12) {
			continue
		}
		if r != d.places[b].route {
			if d.exchange(a, b, sideA, sideB) {
				return true
			}
		} else if sideA == sideB {
			lo, hi := min(d.places[a].index, d.places[b].index)+sideA, max(d.places[a].index, d.places[b].index)+sideA
			slices.Reverse(d.routes[r][lo:hi])
			d.locate(r, lo, hi)
			return true
		}
	}
	return false
}

func (d *descent) exchange(a, b stop, sideA, sideB int) bool {
	keptA, restA := d.loads(a, sideA)
	keptB, restB := d.loads(b, sideB)
	if max(keptA+keptB, restA+restB) > d.capacity {
		return false
	}
	withA, withoutA := d.cut(a, sideA)
	withB, withoutB := d.cut(b, sideB)
	slices.Reverse(withB)
	slices.Reverse(withoutB)
	first, second := d.places[a].route, d.places[b].route
	d.routes[first], d.routes[second] = slices.Concat(withA, withB), slices.Concat(withoutA, withoutB)
	d.locate(first, 0, len(d.routes[first]))
	d.locate(second, 0, len(d.routes[second]))
	return true
}

// loads returns the loads of the two pieces that [descent.cut] would give.
func (d *descent) loads(c stop, side int) (with, without float64) {
	route := d.routes[d.places[c].route]
	total := d.places[route[len(route)-1]].load
	with = d.places[c].load
	if side == 0 {
		with = total - with + d.demands[c]
	}
	return with, total - with
}

// cut breaks a route on one side of c. Both pieces lead from the depot to the break.
func (d *descent) cut(c stop, side int) (with, without []stop) {
	route, at := d.routes[d.places[c].route], d.places[c].index+side
	slices.Reverse(route[at:])
	if side == 0 {
		return route[at:], route[:at]
	}
	return route[:at], route[at:]
}
