package main

import "slices"

// A ring is a tour whose changes can be undone. The direction of the tour has no meaning, and any change may flip
// it.
type ring struct {
	order []stop
	place []int32   // the index of each city in order
	log   [][4]stop // the swaps that have been made
}

func newRing(order []stop) ring {
	r := ring{order: order, place: make([]int32, len(order))}
	for i, city := range order {
		r.place[city] = int32(i)
	}
	return r
}

func (r *ring) from(city stop) []stop {
	return slices.Concat(r.order[r.place[city]:], r.order[:r.place[city]])
}

func (r *ring) beside(city stop, forward bool) stop {
	switch i := int(r.place[city]); {
	case forward && i+1 == len(r.order):
		return r.order[0]
	case forward:
		return r.order[i+1]
	case i == 0:
		return r.order[len(r.order)-1]
	default:
		return r.order[i-1]
	}
}

// swap replaces the edges a-b and c-d, which go the same way, by a-c and b-d.
func (r *ring) swap(a, b, c, d stop) {
	r.log = append(r.log, [4]stop{a, b, c, d})
	r.reverse(a, b, c, d)
}

// undo takes back swaps until only the first keep remain.
func (r *ring) undo(keep int) {
	for ; len(r.log) > keep; r.log = r.log[:len(r.log)-1] {
		m := r.log[len(r.log)-1]
		r.reverse(m[0], m[2], m[1], m[3])
	}
}

// reverse turns round the path from b to c, or the rest if that is shorter.
func (r *ring) reverse(a, b, c, d stop) {
	if r.beside(a, true) != b {
		a, b, c, d = d, c, b, a
	}
	order, place, n := r.order, r.place, int32(len(r.order))
	lo, hi := place[b], place[c]
	length := (hi-lo+n)%n + 1
	if 2*length > n {
		lo, hi, length = place[d], place[a], n-length
	}
	for swaps := length / 2; swaps > 0; lo, hi = lo%n, (hi+n)%n {
		run := min(swaps, n-lo, hi+1)
		for swaps -= run; run > 0; run, lo, hi = run-1, lo+1, hi-1 {
			x, y := order[lo], order[hi]
			order[lo], order[hi], place[x], place[y] = y, x, hi, lo
		}
	}
}

// move takes the path from first to end out from between the cities before and after, and puts it between the
// cities at and other, with first beside at. The argument ahead says that other follows at in the direction in
// which end follows first.
func (r *ring) move(before, first, end, after, at, other stop, ahead bool) {
	left, right := at, other
	if !ahead {
		left, right = other, at
	}
	r.swap(before, first, left, right)
	r.swap(before, left, after, end)
	if ahead {
		r.swap(left, end, first, right)
	}
}
