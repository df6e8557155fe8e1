package csr

import "iter"

// SidesOf yields the sides that a direction selects: bit 0 is Out and bit 1 is
// In. An undirected graph has only the out-side, which any direction selects.
func (s *Summary) SidesOf(direction uint8) iter.Seq[Side] {
	if !s.Directed {
		direction = 1
	}
	return func(yield func(Side) bool) {
		for side := Out; side <= In; side++ {
			if direction>>side&1 != 0 && !yield(side) {
				return
			}
		}
	}
}

// Around holds the arcs of one vertex, on one side or both.
type Around struct {
	Vertex uint32
	Tiles  [2][]Tile // the tiles of the vertex's block, by side; nil for a side that is left out
}

// Neighbors returns the far ends of the arcs: in place if they are in one
// piece, and otherwise joined in *buffer.
func (a *Around) Neighbors(buffer *[]uint32) (row []uint32) {
	joined := false
	for _, tiles := range &a.Tiles {
		for i := range tiles {
			lo, hi := tiles[i].Span(a.Vertex)
			switch part := tiles[i].Targets[lo:hi:hi]; {
			case len(part) == 0:
			case row == nil:
				row = part
			default:
				if !joined {
					row, joined = append((*buffer)[:0], row...), true
				}
				row = append(row, part...)
				*buffer = row
			}
		}
	}
	return row
}

// Sides returns the vertex, and the tiles that hold its out-arcs and its in-arcs.
func (a *Around) Sides() (v uint32, out, in []Tile) { return a.Vertex, a.Tiles[Out], a.Tiles[In] }

// Arcs yields the far end and weight of each arc of a vertex. The function find returns the arcs as [Around.Sides]
// does. The iterator is one closure, which the compiler turns into a plain loop.
func Arcs[ID ~uint32](find func() (v uint32, out, in []Tile)) iter.Seq2[ID, float64] {
	return func(yield func(ID, float64) bool) {
		for v, tiles, in := find(); len(tiles)+len(in) > 0; tiles = tiles[1:] {
			if len(tiles) == 0 {
				tiles, in = in, nil
			}
			t := &tiles[0]
			lo, hi := t.Span(v)
			for j, to := range t.Targets[lo:hi] {
				if !yield(ID(to), t.Weights.At(lo+j)) {
					return
				}
			}
		}
	}
}
