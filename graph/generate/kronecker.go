package generate

import "fmt"

// initiator holds Graph500's chance of each quadrant. Its index is twice the bit of the first end, plus the bit of the
// second end.
var initiator = [4]float64{0.57, 0.19, 0.19, 0.05}

// Kronecker returns the generator of the Graph500 specification: edgeFactor
// times 2^scale edges, whose ends are chosen a bit at a time from four unequal
// quadrants and then renumbered by one random permutation. The edges are
// independent, so their order is already a shuffle.
func Kronecker(scale, edgeFactor int, o Options) (*Generator, error) {
	g, err := scaled(scale, edgeFactor, o)
	if err != nil {
		return nil, err
	}
	quadrants, renumber := newQuadrants(), newPermutation(scale, o.Seed)
	g.ends = func(_ int64, r *stream) (from, to uint32, present bool) {
		from, to = quadrants.draw(r, scale)
		return renumber.of(from), renumber.of(to), true
	}
	return g, nil
}

func scaled(scale, edgeFactor int, o Options) (*Generator, error) {
	switch {
	case scale < 1 || scale > MaxScale:
		return nil, fmt.Errorf("the scale must be from 1 to %d, not %d", MaxScale, scale)
	case edgeFactor < 1 || edgeFactor > 1<<20:
		return nil, fmt.Errorf("the edge factor must be from 1 to %d, not %d", 1<<20, edgeFactor)
	}
	return newGenerator(o, 1<<scale, int64(edgeFactor)<<scale)
}

// quadrants draws four bits of both ends at once, by Walker's alias method. An
// outcome is the first end's four bits above the second's.
type quadrants [256]struct {
	keep  uint32 // out of 2^24
	alias uint8
}

func newQuadrants() *quadrants {
	var mass [256]float64
	var light, heavy []int
	for outcome := range mass {
		mass[outcome] = 256
		for bit := range 4 {
			mass[outcome] = float64(mass[outcome] * initiator[outcome>>(4+bit)&1*2+outcome>>bit&1])
		}
		if mass[outcome] < 1 {
			light = append(light, outcome)
		} else {
			heavy = append(heavy, outcome)
		}
	}
	q := new(quadrants)
	for outcome := range q {
		q[outcome].alias = uint8(outcome)
	}
	for ; len(light) > 0 && len(heavy) > 0; light = light[1:] {
		l, h := light[0], heavy[0]
		q[l].keep, q[l].alias = uint32(mass[l]*(1<<24)), uint8(h)
		mass[h] -= 1 - mass[l]
		if mass[h] < 1 {
			light, heavy = append(light, h), heavy[1:]
		}
	}
	return q
}

func (q *quadrants) draw(r *stream, scale int) (from, to uint32) {
	for drawn := 0; drawn < scale; drawn += 8 {
		bits := r.next()
		first, second := q.outcome(uint32(bits)), q.outcome(uint32(bits>>32))
		from = from<<8 | first&0xf0 | second>>4
		to = to<<8 | first&0xf<<4 | second&0xf
	}
	mask := uint32(uint64(1)<<scale - 1)
	return from & mask, to & mask
}

func (q *quadrants) outcome(bits uint32) uint32 {
	entry, outcome := q[uint8(bits)], bits&0xff
	if bits>>8 >= entry.keep {
		outcome = uint32(entry.alias)
	}
	return outcome
}

// A permutation renumbers the numbers of a given width in bits. It is rounds of steps that can each be undone: add,
// multiply by an odd number, and fold the high half onto the low half.
type permutation struct {
	add, multiply [3]uint32
	mask, half    uint32
}

func newPermutation(scale int, seed uint64) *permutation {
	p := &permutation{mask: uint32(uint64(1)<<scale - 1), half: uint32(scale+1) / 2}
	r := newStream(seed, 1<<63)
	for i := range p.add {
		p.add[i], p.multiply[i] = uint32(r.next()), uint32(r.next())|1
	}
	return p
}

func (p *permutation) of(x uint32) uint32 {
	for i := range p.add {
		x = (x + p.add[i]) * p.multiply[i] & p.mask
		x ^= x >> (p.half & 31)
	}
	return x
}
