package csr

import (
	"sync"

	"github.com/pregel-go/pregel/internal/storage/gaps"
	"github.com/pregel-go/pregel/internal/storage/tile"
	"github.com/pregel-go/pregel/spill"
)

// A program is given a vertex's neighbours as one slice. The neighbours of a hub could take more than the whole budget
// if they had to be unpacked or joined on the heap. So a long row is unpacked once, into a file in scratch space that
// is mapped for all readers, and stays there until the graph is closed.

// longRows holds the long rows of one graph that have been unpacked into scratch space.
type longRows struct {
	budget *spill.Budget
	least  int // the fewest arcs that make a row long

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

// isLong reports whether a vertex has so many arcs in the tiles of its block that they must not be copied to the heap.
func (l *longRows) isLong(v uint32, out, in []Tile) bool {
	return l != nil && tile.Degree(out, v)+tile.Degree(in, v) >= l.least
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
	row := spill.Make[uint32](l.arena, tile.Degree(out, v)+tile.Degree(in, v)+gaps.Group)[:0]
	for _, tiles := range [][]Tile{out, in} {
		for i := range tiles {
			row = tiles[i].AppendRow(row, v)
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
		lo, hi := t.Locate(v)
		if lo == hi {
			continue
		}
		row := Tile{First: v, Offsets: []uint32{0, uint32(hi - lo)}, Targets: targets[:hi-lo]}
		row.Weights = t.RowWeights(v, weighted)
		tiles = append(tiles, row)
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
