package main

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
)

// links holds the routes of all sectors as linked lists.
type links struct {
	visits  []visit      // the visit of each stop
	legs    [][2]float64 // each stop's distances from the previous stop and to the next stop
	sectors []int8       // the sector of each stop, or 0 for the depot
}

// A visit says where a customer stands in its route. The route is -1 while the customer is taken out.
type visit struct {
	stop, before, after stop
	route               int32
}

func newLinks(stops int) links {
	return links{make([]visit, stops), make([][2]float64, stops), make([]int8, stops)}
}

// A sector is a group of routes that one goroutine improves, by the "ruin and recreate" of Christiaens and Vanden
// Berghe (2020). Each step takes strings of customers out of routes that pass near each other, and puts each
// customer back where it costs least.
type sector struct {
	*solver
	links
	number    int8
	random    *rand.Rand
	customers []stop
	loads     []float64 // the load of each route
	sizes     []int     // the number of customers on each route
	unused    []int32   // routes that may be empty
	removed   []visit   // the visits that the current step has removed
	order     []visit   // the removed visits, in the order in which they are put back
}

const (
	meanRemoved   = 15
	longestString = 10
	blink         = 50 // one neighbour among this many is overlooked
)

func (s *solver) newSector(l links, number int8, p plan, random *rand.Rand) *sector {
	t := &sector{solver: s, links: l, number: number, random: random, customers: slices.Concat(p...)}
	t.loads, t.sizes = make([]float64, len(p)), make([]int, len(p))
	for r, route := range p {
		before := depot
		for _, c := range route {
			t.insert(visit{c, before, depot, int32(r)})
			t.sectors[c] = number
			before = c
		}
	}
	return t
}

func (t *sector) plan() (p plan) {
	for _, first := range t.customers {
		if t.visits[first].before == depot {
			var route []stop
			for c := first; c != depot; c = t.visits[c].after {
				route = append(route, c)
			}
			p = append(p, route)
		}
	}
	return p
}

// link makes b follow a, and returns their distance. The depot belongs to all sectors, and is not written to.
func (t *sector) link(a, b stop) float64 {
	leg := t.distance(a, b)
	if a != depot {
		t.visits[a].after, t.legs[a][1] = b, leg
	}
	if b != depot {
		t.visits[b].before, t.legs[b][0] = a, leg
	}
	return leg
}

func (t *sector) insert(v visit) {
	t.visits[v.stop] = v
	t.link(v.before, v.stop)
	t.link(v.stop, v.after)
	t.loads[v.route] += t.demands[v.stop]
	t.sizes[v.route]++
}

func (t *sector) remove(c stop) (v visit, saved float64) {
	v = t.visits[c]
	saved = t.legs[c][0] + t.legs[c][1] - t.link(v.before, v.after)
	t.visits[c].route = -1
	t.loads[v.route] -= t.demands[c]
	t.sizes[v.route]--
	if t.sizes[v.route] == 0 {
		t.unused = append(t.unused, v.route)
	}
	return v, saved
}

func (t *sector) present(c stop) bool { return t.sectors[c] == t.number && t.visits[c].route >= 0 }

// step makes one change, and takes it back if it is worse by more than chance allows.
func (t *sector) step(temperature float64) {
	allowed := t.ruin() + temperature*t.random.ExpFloat64()
	t.order = append(t.order[:0], t.removed...)
	t.prioritize()
	placed := 0
	for ; placed < len(t.order) && allowed >= 0; placed++ {
		v, cost := t.cheapest(t.order[placed].stop)
		t.insert(v)
		allowed -= cost
	}
	if allowed >= 0 {
		return
	}
	for _, v := range slices.Backward(t.order[:placed]) {
		t.remove(v.stop)
	}
	for _, v := range slices.Backward(t.removed) {
		t.insert(v)
	}
}

// ruin takes out strings around a random customer, and returns what that saves.
func (t *sector) ruin() (saved float64) {
	t.removed = t.removed[:0]
	longest := min(longestString, len(t.customers)/len(t.loads)+1)
	strings := 1 + t.random.IntN(4*meanRemoved/(1+longest)-1)
	seed := t.customers[t.random.IntN(len(t.customers))]
	for i, c := 0, seed; strings > 0 && i < len(t.neighbors[seed]); i, c = i+1, t.neighbors[seed][i] {
		if !t.present(c) {
			continue
		}
		ruined := slices.ContainsFunc(t.removed, func(v visit) bool { return v.route == t.visits[c].route })
		if ruined && t.random.IntN(10) > 0 { // sometimes allowed, so that a long route can cross itself
			continue
		}
		length := 1 + t.random.IntN(longest)
		for back := t.random.IntN(length); back > 0 && t.visits[c].before != depot; back-- {
			c = t.visits[c].before
		}
		for strings--; length > 0 && c != depot; length-- {
			v, detour := t.remove(c)
			t.removed = append(t.removed, v)
			saved += detour
			c = v.after
		}
	}
	return saved
}

// prioritize orders the customers to be put back: at random, largest first,
// farthest first or nearest first.
func (t *sector) prioritize() {
	t.random.Shuffle(len(t.order), func(i, j int) { t.order[i], t.order[j] = t.order[j], t.order[i] })
	switch choice := t.random.IntN(11); {
	case choice < 4:
		slices.SortFunc(t.order, func(a, b visit) int { return cmp.Compare(t.demands[b.stop], t.demands[a.stop]) })
	case choice < 7:
		slices.SortFunc(t.order, func(a, b visit) int {
			return cmp.Compare(t.distance(depot, b.stop), t.distance(depot, a.stop))
		})
		if choice == 6 {
			slices.Reverse(t.order)
		}
	}
}

// cheapest returns the best place for a customer: beside a neighbour, or on a new route.
func (t *sector) cheapest(c stop) (best visit, least float64) {
	least = math.Inf(1)
	fitting := 0
	blinked := t.random.IntN(blink)
	for _, near := range t.neighbors[c] {
		if !t.present(near) || t.loads[t.visits[near].route]+t.demands[c] > t.capacity {
			continue
		}
		fitting++
		if fitting == blinked {
			continue
		}
		at := &t.visits[near]
		direct := t.distance(c, near)
		if cost := direct + t.distance(c, at.before) - t.legs[near][0]; cost < least {
			best, least = visit{c, at.before, near, at.route}, cost
		}
		if cost := direct + t.distance(c, at.after) - t.legs[near][1]; cost < least {
			best, least = visit{c, near, at.after, at.route}, cost
		}
		if fitting >= searchNeighbors/3 {
			break
		}
	}
	if alone := 2 * t.distance(depot, c); alone < least {
		return visit{c, depot, depot, t.emptyRoute()}, alone
	}
	return best, least
}

func (t *sector) emptyRoute() int32 {
	for len(t.unused) > 0 {
		r := t.unused[len(t.unused)-1]
		t.unused = t.unused[:len(t.unused)-1]
		if t.sizes[r] == 0 {
			return r
		}
	}
	t.loads, t.sizes = append(t.loads, 0), append(t.sizes, 0)
	return int32(len(t.loads) - 1)
}
