package csr

import (
	"sync"

	"github.com/pregel-go/pregel/internal/storage/gaps"
	"github.com/pregel-go/pregel/spill"
)

// A program is given a vertex's neighbours as one slice. Those of a hub could be larger than the whole budget, if they
// had to be unpacked or joined on the heap. So a long row is unpacked once, into a file in scratch space that is
// mapped for all who ask, and stays until the graph is closed.

// longRows is the rows of one graph that have been unpacked in that way.
type longRows struct {
	budget *spill.Budget
	least  int // arcs in a long row

	mu    sync.Mutex
	arena *spill.Arena // nil until a row has been asked for
	rows  map[longKey][]uint32
}

type longKey struct {
	vertex  uint32
	out, in bool
}

// newLongRows returns nil for a graph that has no long row. What counts as long grows with the budget.
func newLongRows(s *Summary, budget *spill.Budget) *longRows {
	least := max(int64(budget.PageSize()/2), budget.Limit()>>11)
	if budget.PageSize() < 4<<10 { // the budget of tests, which spills all that it can
		least = int64(budget.PageSize() / 2)
	}
	if s.MaxDegree < least {
		return nil
	}
	return &longRows{budget: budget, least: int(least), rows: map[longKey][]uint32{}}
}

// isLong reports whether a vertex has so many arcs in the tiles of its block that they are not to be copied.
func (l *longRows) isLong(v uint32, out, in []Tile) bool {
	return l != nil && Degree(out, v)+Degree(in, v) >= l.least
}

// neighbors returns the far ends of a vertex's arcs in the tiles of its block, of which either side may be nil.
func (l *longRows) neighbors(v uint32, out, in []Tile) []uint32 {
	l.mu.Lock()
	defer l.mu.Unlock()
	key := longKey{v, out != nil, in != nil}
	if row := l.rows[key]; row != nil {
		return row
	}
	if l.arena == nil {
		l.arena = l.budget.NewArenaWithin(0)
	}
	row := spill.Make[uint32](l.arena, Degree(out, v)+Degree(in, v)+gaps.Group)[:0]
	for _, tiles := range [][]Tile{out, in} {
		for i := range tiles {
			t := &tiles[i]
			switch lo, hi := t.Span(v); {
			case lo == hi:
			case t.isPacked():
				t.unpack(nil, row[len(row):cap(row)], int(v-t.First), int(v-t.First)+1)
				row = row[:len(row)+hi-lo]
			default:
				row = append(row, t.Targets[lo:hi]...)
			}
		}
	}
	l.rows[key] = row[:len(row):len(row)]
	return l.rows[key]
}

// tiles returns tiles that have only the long row of a vertex, given the packed tiles of its block on one side.
func (l *longRows) tiles(v uint32, side Side, packed []Tile, weighted bool) (tiles []Tile) {
	var sides [2][]Tile
	sides[side] = packed
	targets := l.neighbors(v, sides[Out], sides[In])
	for i := range packed {
		t := &packed[i]
		lo, hi := t.Span(v)
		if lo == hi {
			continue
		}
		weights := Weights{Kind: t.Weights.Kind}
		if size := weights.Kind.Size(); weighted && size > 0 {
			weights.Raw = t.needWeights(nil, int(v-t.First), int(v-t.First)+1)[lo*size : hi*size]
		}
		tiles = append(tiles, Tile{First: v, Offsets: []uint32{0, uint32(hi - lo)}, Targets: targets[:hi-lo], Weights: weights})
		targets = targets[hi-lo:]
	}
	return tiles
}

func (l *longRows) close() error {
	if l == nil {
		return nil
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	arena := l.arena
	l.arena = nil
	clear(l.rows)
	if arena == nil {
		return nil
	}
	return arena.Close()
}

// LongNeighbors returns the neighbours of a vertex in a direction if they are a long row of a store,
// and otherwise nil. They are valid until the graph is closed.
func (g *Graph) LongNeighbors(v uint32, direction uint8) []uint32 {
	if g.long == nil {
		return nil
	}
	var sides [2][]Tile
	for side := range g.SidesOf(direction) {
		sides[side] = g.Rows(side).Tiles(g.Layout.Block(v))
	}
	if !g.long.isLong(v, sides[Out], sides[In]) {
		return nil
	}
	return g.long.neighbors(v, sides[Out], sides[In])
}
