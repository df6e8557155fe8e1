package kernel

import (
	"math"
	"slices"

	"github.com/pregel-go/pregel/internal/base/bitset"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/storage/csr"
)

// A row is the arcs that a broadcast has in one tile. With more than four fields,
// the compiler would build it on the stack.
type row struct {
	tile   *csr.Tile
	lo, hi uint32
	sender int // index of the broadcast
}

// A Split takes the messages of one worker in a sparse superstep. Those for its
// own Size vertices from First on are near. It may look at those vertices' state,
// and so drop what they would; the others' state is being changed meanwhile.
type Split[M any] struct {
	First, Size uint32
	Near, Far   []Message[M]

	rows   []row
	arcs   int
	reader csr.Reader
}

// Find finds the rows of some broadcasts, and returns how many arcs they have.
func (s *Split[M]) Find(senders []Message[M], side *csr.Rows, layout *csr.Layout) (arcs int) {
	rows := slices.Grow(s.rows[:0], len(senders))
	if resident, blockOf := side.Resident(), layout.BlockOf; resident != nil {
		rows = rows[:len(senders)]
		for i := range rows {
			t := &resident[blockOf[senders[i].From/64]]
			span := t.Offsets[senders[i].From-t.First:][:2]
			rows[i], arcs = row{t, span[0], span[1], i}, arcs+int(span[1]-span[0])
		}
	} else {
		for i := range senders {
			tiles := side.Tiles(layout.Block(senders[i].From))
			for j := range tiles {
				if lo, hi := tiles[j].Span(senders[i].From); lo < hi {
					rows, arcs = append(rows, row{&tiles[j], uint32(lo), uint32(hi), i}), arcs+hi-lo
				}
			}
		}
	}
	s.rows, s.arcs = rows, arcs
	return arcs
}

// Read makes the rows that were found readable, for Scatter. Cold says that they may be on the disk.
func (s *Split[M]) Read(senders []Message[M], weighted, cold bool) {
	if len(s.rows) == 0 || !s.rows[0].tile.Stored() {
		touch(s.rows, weighted)
		return
	}
	for _, r := range s.rows {
		if v := senders[r.sender].From; cold {
			r.tile.RequestRow(v, weighted)
		} else {
			r.tile.Touch(v, weighted)
		}
	}
	all := s.reader.Begin(s.arcs, s.rows[0].tile.Weights.Kind)
	for i := range s.rows {
		r := &s.rows[i]
		r.lo, r.hi = s.reader.Append(r.tile, senders[r.sender].From, weighted)
		r.tile = all
	}
}

// touch reads the ends of the rows. In a loop this short, many cache misses overlap.
//
//go:noinline
func touch(rows []row, weighted bool) (sum uint32) {
	for _, r := range rows {
		if int(r.hi) < len(r.tile.Targets) {
			if sum += r.tile.Targets[r.hi]; weighted && len(r.tile.Weights.Raw) > 0 {
				sum += uint32(r.tile.Weights.Raw[int(r.hi)*r.tile.Weights.Kind.Size()])
			}
		}
	}
	return sum
}

// Add adds messages.
func (s *Split[M]) Add(messages []Message[M]) {
	for i := range messages {
		if messages[i].To-s.First < s.Size {
			s.Near = append(s.Near, messages[i])
		} else {
			s.Far = append(s.Far, messages[i])
		}
	}
}

// room returns Near with space for the arcs, and its length.
func (s *Split[M]) room() ([]Message[M], int) {
	return slices.Grow(s.Near, s.arcs)[:len(s.Near)+s.arcs], len(s.Near)
}

// Scatter is [Spread] for a sparse superstep.
func (s *Split[M]) Scatter(senders []Message[M], retired bitset.Set, plus Plus[M]) {
	near, n := s.room()
	for i := range s.rows {
		r := &s.rows[i]
		m := senders[r.sender]
		for j, to := range r.tile.Targets[r.lo:r.hi] {
			if near[n] = (Message[M]{Value: m.Value, To: to, From: m.From}); plus != nil {
				near[n].Value = plus(m.Value, r.tile.Weights.At(int(r.lo)+j))
			}
			if to-s.First < s.Size {
				n += 1 - retired.Bit(to)
			} else {
				s.Far = append(s.Far, near[n])
			}
		}
	}
	s.Near = near[:n]
}

func scatterImproving[M Number](s *Split[M], senders []Message[M], best []M, weighted bool) {
	if len(s.rows) == 0 {
		return
	}
	switch kind := s.rows[0].tile.Weights.Kind; {
	case !weighted:
		scatterAdding(s, senders, best, []float64{math.Copysign(0, -1)}) // which, unlike 0, leaves even -0 as it is
	case kind == csr.Unit:
		scatterAdding[M, uint8](s, senders, best, []uint8{1})
	case kind == csr.Uint8:
		scatterAdding[M, uint8](s, senders, best, nil)
	case kind == csr.Uint16:
		scatterAdding[M, uint16](s, senders, best, nil)
	case kind == csr.Float32:
		scatterAdding[M, float32](s, senders, best, nil)
	default:
		scatterAdding[M, float64](s, senders, best, nil)
	}
}

// scatterAdding adds the weights of the arcs, or else the same one to all.
func scatterAdding[M Number, W csr.Weight](s *Split[M], senders []Message[M], best []M, same []W) {
	near, n := s.room()
	for i := range s.rows {
		r := &s.rows[i]
		m, weights, step := senders[r.sender], same, 0
		if same == nil {
			weights, step = mem.View[W](r.tile.Weights.Raw)[r.lo:], 1
		}
		for j, to := range r.tile.Targets[r.lo:r.hi] {
			if near[n] = (Message[M]{Value: m.Value + M(weights[j*step]), To: to, From: m.From}); to-s.First < s.Size {
				n += oneIf(near[n].Value < best[to])
			} else {
				s.Far = append(s.Far, near[n])
			}
		}
	}
	s.Near = near[:n]
}

// Reduce combines, in place, messages that are sorted by receiver and then by
// origin. Best is that of an improving combiner, or nil if they have been accepted.
func (c *Combiner[M]) Reduce(sorted []Message[M], best []M) []Message[M] {
	if len(sorted) == 0 {
		return sorted
	} else if best != nil {
		return c.Improving.reduce(sorted, best)
	}
	n, last := 1, sorted[0].To
	if c.StopsEarly {
		for _, m := range sorted[1:] {
			sorted[n] = m
			n, last = n+oneIf(m.To != last), m.To
		}
		return sorted[:n]
	}
	for _, m := range sorted[1:] {
		if kept := &sorted[n-1]; m.To == kept.To {
			kept.Value = c.Combine(kept.Value, m.Value)
		} else {
			sorted[n] = m
			n++
		}
	}
	return sorted[:n]
}

func reduceImproving[M Number](sorted []Message[M], best []M) []Message[M] {
	n, last := 0, ^uint32(0)
	for _, m := range sorted {
		if m.Value < best[m.To] {
			n -= oneIf(m.To == last)
			best[m.To], sorted[n], last = m.Value, m, m.To
			n++
		}
	}
	return sorted[:n]
}
