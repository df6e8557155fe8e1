package kernel

import (
	"math"
	"slices"

	"github.com/pregel-go/pregel/internal/base/bitset"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/storage/csr"
	"github.com/pregel-go/pregel/internal/storage/unpacked"
)

// A row is the arcs that a broadcast has in one tile. With more than four fields,
// the compiler would build it on the stack.
type row struct {
	tile   *csr.Tile
	lo, hi uint32
	sender int // the index of the broadcast
}

// A Split receives the messages that one worker makes in a sparse superstep. The messages for the worker's own Size
// vertices, from First on, go to Near. The worker may read the state of those vertices, and so drop what they would not
// accept. All other messages go to Far, as other workers are changing their receivers' state.
type Split struct {
	Worker      int
	First, Size uint32
	Near, Far   Messages

	rows   []row
	stored int // how many of the rows must be read from a store
	arcs   int
	reader csr.Reader
}

// Find finds the rows of some broadcasts in a graph in memory, and returns how many arcs they have.
func (s *Split) Find(senders mem.Field, resident []csr.Tile, layout *csr.Layout) (arcs int) {
	rows, blockOf := slices.Grow(s.rows[:0], senders.Len())[:senders.Len()], layout.BlockOf
	for i := range rows {
		v := *senders.At(i)
		t := &resident[blockOf[v/64]]
		span := t.Offsets[v-t.First:][:2]
		rows[i], arcs = row{t, span[0], span[1], i}, arcs+int(span[1]-span[0])
	}
	s.rows, s.arcs, s.stored = rows, arcs, 0
	return arcs
}

// FindStored is Find for a stored graph. It takes the rows from a view of unpacked tiles, where that has them.
func (s *Split) FindStored(senders mem.Field, side *csr.Rows, layout *csr.Layout, view *unpacked.View) (arcs int) {
	rows, blockOf, known := slices.Grow(s.rows[:0], senders.Len()), layout.BlockOf, view.Tiles
	s.stored = 0
	for i := range senders.Len() {
		v := *senders.At(i)
		block := int(blockOf[v/64])
		t := known[block]
		if t == nil {
			t = view.Miss(s.Worker, block)
		}
		if t != nil {
			span := t.Offsets[v-t.First:][:2]
			rows, arcs = append(rows, row{t, span[0], span[1], i}), arcs+int(span[1]-span[0])
			continue
		}
		tiles := side.Tiles(block)
		for j := range tiles {
			if lo, hi := tiles[j].Locate(v); lo < hi {
				rows, arcs = append(rows, row{&tiles[j], uint32(lo), uint32(hi), i}), arcs+hi-lo
				s.stored++
			}
		}
	}
	s.rows, s.arcs = rows, arcs
	return arcs
}

// Read makes the rows that Find has found readable, for Scatter. Cold says that they may have to come from the disk.
func (s *Split) Read(senders mem.Field, weighted, cold bool) {
	if s.stored > 0 {
		s.readStored(senders, weighted, cold)
	}
	if s.stored < len(s.rows) {
		touch(s.rows, weighted)
	}
}

func (s *Split) readStored(senders mem.Field, weighted, cold bool) {
	for _, r := range s.rows {
		switch {
		case !r.tile.Stored():
		case cold:
			r.tile.RequestRow(*senders.At(r.sender), weighted)
		default:
			r.tile.Touch(*senders.At(r.sender), weighted)
		}
	}
	all := s.reader.Begin(s.arcs, s.rows[0].tile.Weights.Kind)
	for i := range s.rows {
		if r := &s.rows[i]; r.tile.Stored() {
			r.lo, r.hi = s.reader.Append(r.tile, *senders.At(r.sender), weighted)
			r.tile = all
		}
	}
}

// EachBlock shows to visit each block of the worker's own vertices that the rows lead into, perhaps several times.
// The rows must have been read.
func (s *Split) EachBlock(layout *csr.Layout, visit func(block int)) {
	var first, size uint32 // the block that was shown last
	for i := range s.rows {
		r := &s.rows[i]
		for _, to := range r.tile.Targets[r.lo:r.hi] {
			if to-first >= size && to-s.First < s.Size {
				block := layout.Block(to)
				first, size = layout.Starts[block], uint32(layout.Size(block))
				visit(block)
			}
		}
	}
}

// touch reads the ends of the rows. In a loop this short, many cache misses overlap.
//
//go:noinline
func touch(rows []row, weighted bool) (sum uint32) {
	for _, r := range rows {
		if int(r.hi) < len(r.tile.Targets) {
			sum += r.tile.Targets[r.hi]
			if weighted && len(r.tile.Weights.Raw) > 0 {
				sum += uint32(r.tile.Weights.Raw[int(r.hi)*r.tile.Weights.Kind.Size()])
			}
		}
	}
	return sum
}

func (*loops[M]) Divide(untyped Messages, first, size uint32, inside, outside *Messages) {
	messages := mem.Typed[Message[M]](untyped)
	for i := range messages {
		to := outside
		if messages[i].To-first < size {
			to = inside
		}
		if list := mem.Ref[Message[M]](to); list != nil {
			*list = append(*list, messages[i])
		}
	}
}

// room gives Near space for a message along each arc. It returns Near with that space, and Near's length without it.
func (s *Split) room() (Messages, int) {
	n := s.Near.Len()
	s.Near = s.Near.Grow(s.arcs)
	return s.Near.Head(n + s.arcs), n
}

func (l *loops[M]) Scatter(s *Split, broadcasts Messages, retired bitset.Set, w Weighing) {
	room, n := s.room()
	weigh := l.weigh[w]
	senders, near, far := mem.Typed[Message[M]](broadcasts), mem.Typed[Message[M]](room), mem.Ref[Message[M]](&s.Far)
	for i := range s.rows {
		r := &s.rows[i]
		m := senders[r.sender]
		for j, to := range r.tile.Targets[r.lo:r.hi] {
			near[n] = (Message[M]{Value: m.Value, To: to, From: m.From})
			if weigh != nil {
				near[n].Value = weigh(m.Value, r.tile.Weights.At(int(r.lo)+j))
			}
			if to-s.First < s.Size {
				n += 1 - retired.Bit(to)
			} else {
				*far = append(*far, near[n])
			}
		}
	}
	s.Near = s.Near.Head(n)
}

func scatterImproving[M Number](s *Split, broadcasts Messages, bests mem.Slice, weighted bool) {
	senders, best := mem.Typed[Message[M]](broadcasts), mem.Typed[M](bests)
	if len(s.rows) == 0 {
		return
	}
	switch kind := s.rows[0].tile.Weights.Kind; {
	case !weighted:
		// Adding -0, unlike adding 0, leaves even -0 as it is.
		scatterAdding(s, senders, best, []float64{math.Copysign(0, -1)})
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

// scatterAdding adds the weight of each arc to its message. If same is not nil, it adds that one weight instead.
func scatterAdding[M Number, W csr.Weight](s *Split, senders []Message[M], best []M, same []W) {
	room, n := s.room()
	near, far := mem.Typed[Message[M]](room), mem.Ref[Message[M]](&s.Far)
	for i := range s.rows {
		r := &s.rows[i]
		m, weights, step := senders[r.sender], same, 0
		if same == nil {
			weights, step = mem.View[W](r.tile.Weights.Raw)[r.lo:], 1
		}
		for j, to := range r.tile.Targets[r.lo:r.hi] {
			near[n] = (Message[M]{Value: m.Value + M(weights[j*step]), To: to, From: m.From})
			if to-s.First < s.Size {
				n += oneIf(near[n].Value < best[to])
			} else {
				*far = append(*far, near[n])
			}
		}
	}
	s.Near = s.Near.Head(n)
}
