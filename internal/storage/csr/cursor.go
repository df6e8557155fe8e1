package csr

import "slices"

// A Cursor reads the rows of one vertex after another, for one goroutine. What it returns
// is valid until it is asked about another vertex.
type Cursor struct {
	// The out-arcs of the vertices from first on are at these offsets of one tile.
	first   uint32
	offsets []uint32

	graph   *Graph
	sides   [2]cursorSide
	joined  [4][]uint32 // by direction, for rows in several pieces
	columns []*ColumnCursor
}

type cursorSide struct {
	// The outline is that of the block of so many vertices from start on.
	start, vertices uint32
	outline         []Tile

	// The rows of size vertices from first on are readable in tiles.
	first, size uint32
	weighted    bool
	tiles       []Tile
	reader      Reader

	depth Depth // that has been asked for since Reset
	// How deeply the next block will be read cannot be known, so it is taken to be as
	// deeply as was lately the habit. That is forgotten after so many blocks without.
	habit    Depth
	patience int
}

const habitPatience = 16

// One who reads the row of vertex after vertex gets ever more of them unpacked at a
// time, up to these bounds.
const (
	mostRows = 512
	mostArcs = 16 << 10
)

// NewCursor returns a cursor on a graph.
func NewCursor(g *Graph) Cursor {
	return Cursor{graph: g, sides: [2]cursorSide{{reader: NewStreamReader()}, {reader: NewStreamReader()}}}
}

// Reset forgets the rows that have been read, which an edit may have changed.
func (c *Cursor) Reset() {
	c.offsets = nil
	for i := range c.sides {
		s := &c.sides[i]
		s.vertices, s.size, s.depth = 0, 0, Nothing
	}
}

// Leave notes how the one block since Reset was read, and lets go of its pages.
func (c *Cursor) Leave() {
	for i := range c.graph.Sides() {
		s := &c.sides[i]
		s.patience--
		if s.depth >= s.habit || s.patience <= 0 {
			s.habit, s.patience = s.depth, habitPatience
		}
		if s.depth >= Neighbors {
			Release(s.outline)
		}
		for _, column := range c.columns {
			column.leave(Side(i))
		}
	}
}

// WillRead reports whether the neighbours on one side, or their columns, are likely to be asked for.
func (c *Cursor) WillRead(side Side) bool {
	return c.sides[side].habit >= Neighbors || slices.ContainsFunc(c.columns, func(column *ColumnCursor) bool { return column.sides[side].patience > 0 })
}

// Request starts to read what is likely to be asked for of some vertices, and returns
// about how many bytes that is.
func (c *Cursor) Request(block int, wanted *Selection) (bytes int64) {
	for side := range Side(len(c.sides)) {
		if habit := c.sides[side].habit; habit > Nothing {
			bytes += c.graph.Rows(side).Request(block, wanted, habit)
		}
		for _, column := range c.columns {
			bytes += column.request(side, block, wanted)
		}
	}
	return bytes
}

// Outline returns the tiles of a vertex's block on one side, for their degrees.
func (c *Cursor) Outline(side Side, v uint32) []Tile {
	s := &c.sides[side]
	if layout := &c.graph.Layout; v-s.start >= s.vertices {
		block := layout.Block(v)
		s.outline, s.depth = c.graph.Rows(side).Tiles(block), max(s.depth, Degrees)
		s.start, s.vertices = layout.Starts[block], uint32(layout.Size(block))
		if side == Out && len(s.outline) == 1 {
			c.first, c.offsets = s.outline[0].First, s.outline[0].Offsets
		}
	}
	return s.outline
}

// Tiles returns tiles in which the row of a vertex on one side is readable.
func (c *Cursor) Tiles(side Side, v uint32, weighted bool) []Tile {
	s := &c.sides[side]
	if v-s.first >= s.size || weighted && !s.weighted {
		c.read(side, v, weighted)
	}
	return s.tiles
}

// End returns the vertex up to which the rows of the last Tiles are readable.
func (c *Cursor) End(side Side) uint32 { return c.sides[side].first + c.sides[side].size }

func (c *Cursor) read(side Side, v uint32, weighted bool) {
	s, outline := &c.sides[side], c.Outline(side, v)
	s.depth = max(s.depth, DepthFor(weighted))
	switch {
	case !Stored(outline):
		s.first, s.size, s.weighted, s.tiles = s.start, s.vertices, true, outline
	case Packed(outline) && c.graph.long.isLong(v, outline, nil):
		s.first, s.size, s.weighted, s.tiles = v, 1, weighted, c.graph.long.tiles(v, side, outline, weighted)
	case v-s.first < s.size: // the caller may be holding the neighbours, so they stay where they are
		s.weighted, s.tiles = true, s.reader.Range(outline, s.first, s.first+s.size, true)
	default:
		size := uint32(1)
		if v-(s.first+s.size) < 4 {
			degree := c.graph.Rows(side).Arcs[c.graph.Layout.Block(v)]/uint64(s.vertices) + 1
			size = max(min(4*s.size, mostRows, uint32(mostArcs/degree), s.start+s.vertices-v), 1)
		}
		for size > 1 && len(outline) > 1 && arcsOf(outline, v, v+size) > 8*mostArcs { // some of the rows are long
			size /= 2
		}
		s.first, s.size, s.weighted, s.tiles = v, size, weighted, s.reader.Range(outline, v, v+size, weighted)
	}
}

// arcsOf returns how many arcs the vertices from first up to end have in the tiles of their block.
func arcsOf(tiles []Tile, first, end uint32) (arcs int) {
	for i := range tiles {
		if lo, hi := tiles[i].rowsOf(first, end); lo < hi {
			arcs += int(tiles[i].Offsets[hi] - tiles[i].Offsets[lo])
		}
	}
	return arcs
}

// onlyOut reports whether the out-edges are all that a direction selects.
func (c *Cursor) onlyOut(direction uint8) bool { return direction == 1 || !c.graph.Directed }

// around returns the edges of a vertex in a direction.
func (c *Cursor) around(v uint32, direction uint8, weighted bool) Around {
	a := Around{Vertex: v}
	for side := range c.graph.SidesOf(direction) {
		a.Tiles[side] = c.Tiles(side, v, weighted)
	}
	return a
}

// Weighted returns those edges and their weights, as [Around.Sides] does.
func (c *Cursor) Weighted(v uint32, direction uint8) (_ uint32, out, in []Tile) {
	if s := &c.sides[Out]; v-s.first < s.size && s.weighted && c.onlyOut(direction) {
		return v, s.tiles, nil
	}
	a := c.around(v, direction, true)
	return a.Sides()
}

// QuickDegree is Degree, which it must be given to fall back on. That way it can be inlined.
func (c *Cursor) QuickDegree(v uint32, direction uint8, degree func(*Cursor, uint32, uint8) int) int {
	if i := uint(v - c.first); direction == 1 && i+1 < uint(len(c.offsets)) {
		return int(c.offsets[i+1] - c.offsets[i])
	}
	return degree(c, v, direction)
}

// Degree returns the number of edges of a vertex in a direction.
func (c *Cursor) Degree(v uint32, direction uint8) (degree int) {
	if s := &c.sides[Out]; v-s.start < s.vertices && len(s.outline) == 1 && c.onlyOut(direction) {
		lo, hi := s.outline[0].Span(v)
		return hi - lo
	}
	for side := range c.graph.SidesOf(direction) {
		degree += Degree(c.Outline(side, v), v)
	}
	return degree
}

// Neighbors returns the far ends of the edges of a vertex in a direction.
func (c *Cursor) Neighbors(v uint32, direction uint8) []uint32 {
	if s := &c.sides[Out]; v-s.first < s.size && len(s.tiles) == 1 && c.onlyOut(direction) {
		lo, hi := s.tiles[0].Span(v)
		return s.tiles[0].Targets[lo:hi:hi]
	}
	if row := c.graph.LongNeighbors(v, direction); row != nil {
		return row
	}
	a := c.around(v, direction, false)
	return a.Neighbors(&c.joined[direction%4])
}
