package main

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"
)

// A linKernighan improves a tour by the moves of Lin and Kernighan (1973) and of Or (1976). It then repeatedly
// kicks the tour with a double bridge, improves the tour around the kick, and takes the kick back unless the tour
// is about as short as before (Martin, Otto and Felten, 1991).
type linKernighan struct {
	*solver
	ring
	candidates [][]near // the cities that each city may be linked to, nearest first
	random     *rand.Rand

	due     []stop // the cities from which moves are still to be tried
	waiting []bool // whether each city is in due

	// These fields describe the current chain of moves.
	first    stop    // the city where the chain starts
	began    int     // the length of the ring's log when the chain started
	gain     float64 // the best gain that the chain has found
	bestUpTo int     // the length of the ring's log at that best gain
}

type near struct {
	stop
	distance float64
}

// breadths is how many ways are tried at each step of a chain.
var breadths = append([]int{4, 3, 2}, slices.Repeat([]int{1}, 22)...)

// chain improves a tour by chained Lin-Kernighan search until the effort is spent. It runs two searches in
// parallel.
func (s *solver) chain(ctx context.Context, tour []stop, candidates [][]stop, e effort) []stop {
	const searches, epochs = 2, 4
	rows := make([][]near, len(candidates))
	for a, row := range candidates {
		for _, b := range row {
			rows[a] = append(rows[a], near{b, s.distance(stop(a), b)})
		}
		slices.SortStableFunc(rows[a], func(x, y near) int { return cmp.Compare(x.distance, y.distance) })
	}
	for epoch, whole := 0, e.clock(); epoch < epochs; epoch++ {
		found := make(plan, searches)
		inParallel(searches, func(i int) {
			c := &linKernighan{
				solver: s, ring: newRing(append(slices.Clone(tour), depot)), candidates: rows,
				random: s.random(epoch*searches + i), waiting: make([]bool, len(rows)),
			}
			c.wake(c.order...)
			c.improve()
			typical := s.cost(plan{tour}) / float64(len(rows))
			for kicks := epoch * e.iterations / epochs; ctx.Err() == nil && len(rows) >= 8; kicks += searches {
				progress := whole(kicks)
				if progress*epochs >= float64(epoch+1) {
					break
				}
				c.try(typical * startTemperature * max(1-progress*1.1, 0))
			}
			found[i] = c.from(depot)[1:]
		})
		tour = slices.MinFunc(found, func(a, b []stop) int { return cmp.Compare(s.cost(plan{a}), s.cost(plan{b})) })
	}
	return tour
}

// startTemperature is the mean loss that a kick may cause at the start, as a share of the length of a typical edge.
const startTemperature = 0.3

// try makes one kick, and keeps it if the loss is within a random allowance whose mean is the temperature.
func (c *linKernighan) try(temperature float64) {
	var cuts [4]stop
	cuts[0] = stop(c.random.IntN(len(c.order)))
	c.log = c.log[:0]
	for i := 1; i < len(cuts); i++ {
		cuts[i] = cuts[0]
		for steps := 0; steps < walkSteps || slices.Contains(cuts[:i], cuts[i]); steps++ {
			if steps < 2*walkSteps {
				row := c.candidates[cuts[i]]
				cuts[i] = row[c.random.IntN(len(row))].stop
			} else {
				cuts[i] = c.beside(cuts[i], true)
			}
		}
	}
	slices.SortFunc(cuts[:], func(a, b stop) int { return cmp.Compare(c.place[a], c.place[b]) })
	var after [4]stop
	for i, city := range cuts {
		after[i] = c.beside(city, true)
	}
	loss := 0.0
	for i, city := range cuts {
		loss += c.distance(city, after[(i+2)%4]) - c.distance(city, after[i])
		c.wake(city, after[i])
	}
	c.swap(cuts[0], after[0], cuts[3], after[3])
	c.swap(cuts[0], cuts[3], after[2], cuts[2])
	c.swap(cuts[3], cuts[2], after[1], cuts[1])
	c.swap(cuts[2], cuts[1], after[0], after[3])
	if loss-c.improve() > temperature*c.random.ExpFloat64() {
		c.undo(0)
	}
}

// walkSteps is how far from each other, by candidate edges, the cuts of a kick are.
const walkSteps = 25

func (c *linKernighan) wake(cities ...stop) {
	for _, city := range cities {
		if !c.waiting[city] {
			c.waiting[city] = true
			c.due = append(c.due, city)
		}
	}
}

// improve tries moves from each city that is due, and returns what they gain.
func (c *linKernighan) improve() (gain float64) {
	for i := 0; i < len(c.due); i++ { //nolint:intrange // more become due meanwhile
		c.first = c.due[i]
		c.began = len(c.log)
		c.gain = 0
		c.waiting[c.due[i]] = false
		for _, forward := range [...]bool{true, false} {
			second := c.beside(c.first, forward)
			if c.gain == 0 && !c.shift(forward) {
				c.extend(second, c.distance(c.first, second))
			}
		}
		for _, move := range c.log[c.began:] {
			c.wake(move[:]...)
		}
		gain += c.gain
	}
	c.due = c.due[:0]
	return gain
}

// extend takes one more step in a chain. The edge from c.first to last is about to be removed, and gained is the
// gain so far, counting that removal. The step links last to a nearby city, and cuts the edge at that city which
// makes the result a tour again.
func (c *linKernighan) extend(last stop, gained float64) {
	type way struct {
		link, cut stop
		gained    float64
	}
	var room [4]way
	depth := len(c.log) - c.began
	forward := c.beside(c.first, true) == last
	ways := room[:0]
	for _, n := range c.candidates[last] {
		if gained-n.distance <= c.gain {
			break
		}
		w := way{n.stop, c.beside(n.stop, !forward), gained - n.distance}
		if w.link == c.first || w.cut == last || c.undoes(last, w.link, w.cut) {
			continue
		}
		w.gained += c.distance(w.link, w.cut)
		if len(ways) < breadths[depth] {
			ways = append(ways, w)
		} else if w.gained > ways[len(ways)-1].gained {
			ways[len(ways)-1] = w
		}
		for i := len(ways) - 1; i > 0 && ways[i].gained > ways[i-1].gained; i-- {
			ways[i], ways[i-1] = ways[i-1], ways[i]
		}
	}
	for _, w := range ways {
		c.swap(c.first, last, w.cut, w.link)
		if closed := w.gained - c.distance(w.cut, c.first); closed > c.gain+1e-9*w.gained {
			c.gain, c.bestUpTo = closed, len(c.log)
		}
		if depth+1 < len(breadths) {
			c.extend(w.cut, w.gained)
		}
		if c.gain > 0 {
			c.undo(c.bestUpTo)
			return
		}
		c.undo(c.began + depth)
	}
}

// undoes reports whether a step would add an edge that the chain has cut, or cut an edge that the chain has added.
func (c *linKernighan) undoes(last, link, cut stop) bool {
	for _, m := range c.log[c.began:] {
		cutsAdded := m[1] == link && m[3] == cut || m[1] == cut && m[3] == link
		if cutsAdded || m[2] == last && m[3] == link || m[2] == link && m[3] == last {
			return true
		}
	}
	return false
}

// shift tries to move a run of up to three cities, starting at c.first, to a place between two other cities. It
// reports whether it has shortened the tour.
func (c *linKernighan) shift(forward bool) bool {
	before, end := c.beside(c.first, !forward), c.first
	var run [3]stop
	for length := 1; length <= len(run) && length+3 < len(c.order); length, end = length+1, c.beside(end, forward) {
		run[length-1] = end
		after := c.beside(end, forward)
		freed := c.distance(before, c.first) + c.distance(end, after) - c.distance(before, after)
		for _, n := range c.candidates[c.first] {
			if n.distance >= freed {
				break
			}
			for _, ahead := range [...]bool{true, false} {
				other := c.beside(n.stop, forward == ahead)
				gain := freed - n.distance - c.distance(end, other) + c.distance(n.stop, other)
				if gain > 1e-9*freed && !slices.Contains(run[:length], n.stop) &&
					!slices.Contains(run[:length], other) {
					c.move(before, c.first, end, after, n.stop, other, ahead)
					c.gain = gain
					return true
				}
			}
		}
	}
	return false
}
