package csr

import (
	"slices"

	"github.com/pregel-go/pregel/internal/storage/tile"
)

// A Cursor reads the rows of one vertex after another, for one goroutine. The slices that it returns are valid until it
// is asked about another vertex.
type Cursor struct {
	// The out-arcs of the vertices from first on are at these offsets of one tile.
	first    uint32
	offsets  []uint32
	unpacked []uint32 // holds the offsets, if the tile keeps them packed

	graph   *Graph
	sides   [2]cursorSide
	joined  [4][]uint32 // buffers for rows that lie in several pieces, by direction
	columns []*ColumnCursor
}

type cursorSide struct {
	// The outline belongs to the block that starts at the vertex start and has the given number of vertices.
	start, vertices uint32
	outline         []Tile

	// The rows of size vertices from first on are readable in tiles.
	first, size uint32
	weighted    bool
	tiles       []Tile
	reader      Reader

	depth Depth // the greatest depth that has been asked for since Reset
	// How deeply the next block will be read cannot be known, so habit holds the depth of recent blocks as a
	// prediction. The prediction is dropped after patience more blocks that are read less deeply.
	habit    Depth
	patience int
}

// habitPatience is the number of blocks for which a cursor keeps predicting a read that has stopped happening.
const habitPatience = 16

// A caller that reads the rows of consecutive vertices gets more and more rows unpacked at a time, up to these bounds.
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

// Leave ends the reading of the one block that has been read since Reset. It notes how deeply the block was read, and
// releases the block's pages.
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
	isRead := func(column *ColumnCursor) bool { return column.sides[side].patience > 0 }
	return c.sides[side].habit >= Neighbors || slices.ContainsFunc(c.columns, isRead)
}

// Request starts to read the data that is likely to be asked for, for the wanted vertices of a block. It returns about
// how many bytes it has requested.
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

// Outline returns the tiles of a vertex's block on one side. They need not be readable.
func (c *Cursor) Outline(side Side, v uint32) []Tile {
	s := &c.sides[side]
	if v-s.start >= s.vertices {
		layout := &c.graph.Layout
		block := layout.Block(v)
		s.outline = c.graph.Rows(side).Tiles(block)
		s.depth = max(s.depth, Degrees)
		s.start = layout.Starts[block]
		s.vertices = uint32(layout.Size(block))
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

// End returns the vertex after the last whose row is readable in the tiles that [Cursor.Tiles] last returned.
func (c *Cursor) End(side Side) uint32 { return c.sides[side].first + c.sides[side].size }

func (c *Cursor) read(side Side, v uint32, weighted bool) {
	s, outline := &c.sides[side], c.Outline(side, v)
	s.depth = max(s.depth, DepthFor(weighted))
	switch {
	case !Stored(outline):
		s.first = s.start
		s.size = s.vertices
		s.weighted = true
		s.tiles = outline
	case tile.Packed(outline) && c.graph.long.isLong(v, outline, nil):
		s.tiles = c.graph.long.tiles(v, side, outline, weighted)
		s.first = v
		s.size = 1
		s.weighted = weighted
	case v-s.first < s.size: // the caller may be holding the neighbours, so they stay where they are
		s.tiles = s.reader.Range(outline, s.first, s.first+s.size, true)
		s.weighted = true
	default:
		size := uint32(1)
		if v-(s.first+s.size) < 4 {
			degree := c.graph.Rows(side).Arcs[c.graph.Layout.Block(v)]/uint64(s.vertices) + 1
			size = max(min(4*s.size, mostRows, uint32(mostArcs/degree), s.start+s.vertices-v), 1)
		}
		// Take fewer rows if some of them are long.
		for size > 1 && len(outline) > 1 && tile.CountArcs(outline, v, v+size) > 8*mostArcs {
			size /= 2
		}
		s.tiles = s.reader.Range(outline, v, v+size, weighted)
		s.first = v
		s.size = size
		s.weighted = weighted
	}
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

// Weighted returns the edges of v in a direction, with their weights readable, in the form of [Around.Sides].
func (c *Cursor) Weighted(v uint32, direction uint8) (_ uint32, out, in []Tile) {
	if s := &c.sides[Out]; v-s.first < s.size && s.weighted && c.onlyOut(direction) {
		return v, s.tiles, nil
	}
	a := c.around(v, direction, true)
	return a.Sides()
}

// QuickDegree returns the same as [Cursor.Degree], which the caller must pass as degree. Taking the slow path as an
// argument keeps QuickDegree small enough to be inlined.
func (c *Cursor) QuickDegree(v uint32, direction uint8, degree func(*Cursor, uint32, uint8) int) int {
	if i := uint(v - c.first); direction == 1 && i+1 < uint(len(c.offsets)) {
		return int(c.offsets[i+1] - c.offsets[i])
	}
	return degree(c, v, direction)
}

// Degree returns the number of edges of a vertex in a direction.
func (c *Cursor) Degree(v uint32, direction uint8) (degree int) {
	if s := &c.sides[Out]; v-s.start < s.vertices && len(s.outline) == 1 && c.onlyOut(direction) {
		// A second vertex of the block has been asked about, so more are likely to follow.
		if i := uint(v - c.first); i+1 >= uint(len(c.offsets)) {
			c.first, c.offsets = s.outline[0].OffsetsAround(v, &c.unpacked)
		}
		lo, hi := s.outline[0].Locate(v)
		return hi - lo
	}
	for side := range c.graph.SidesOf(direction) {
		degree += tile.Degree(c.Outline(side, v), v)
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
