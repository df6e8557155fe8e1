package generate

import "fmt"

// Uniform returns edgeFactor times 2^scale edges whose ends are equally likely
// to be any of 2^scale vertices.
func Uniform(scale, edgeFactor int, o Options) (*Generator, error) {
	g, err := scaled(scale, edgeFactor, o)
	if err != nil {
		return nil, err
	}
	mask := uint32(g.vertices - 1)
	g.ends = func(_ int64, r *stream) (from, to uint32, present bool) {
		bits := r.next()
		return uint32(bits) & mask, uint32(bits>>32) & mask, true
	}
	return g, nil
}

// Grid returns a grid that is numbered row by row, with an edge from each vertex to the right and an edge downward.
// Each edge is left out with the probability removed. With about a fifth removed, the grid behaves like a road network.
func Grid(rows, columns int, removed float64, o Options) (*Generator, error) {
	switch {
	case rows < 1 || columns < 1 || float64(rows)*float64(columns) > 1<<MaxScale:
		return nil, fmt.Errorf("a grid must have from 1 to 2^%d vertices, not %d by %d", MaxScale, rows, columns)
	case !(removed >= 0 && removed <= 1):
		return nil, fmt.Errorf("the share of edges removed must be from 0 to 1, not %v", removed)
	}
	width, n := int64(columns), int64(rows)*int64(columns)
	g, err := newGenerator(o, uint64(n), 2*n)
	if err != nil {
		return nil, err
	}
	g.ends = func(slot int64, r *stream) (from, to uint32, present bool) {
		v, kept := slot/2, float64(r.next()>>11) >= removed*(1<<53)
		if slot%2 == 0 {
			return uint32(v), uint32(v + 1), kept && (v+1)%width != 0
		}
		return uint32(v), uint32(v + width), kept && v+width < n
	}
	return g, nil
}
