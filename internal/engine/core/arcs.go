package core

import "github.com/pregel-go/pregel/internal/storage/csr"

// arcs is a worker's view of one side of the graph.
type arcs struct {
	blockPlusOne int
	outline      []csr.Tile // of that block

	// The rows of size vertices from first on are readable in tiles.
	first, size uint32
	weighted    bool
	tiles       []csr.Tile
	reader      csr.Reader
	depth       csr.Depth // that has been asked for in this block
}

// A program that reads the row of vertex after vertex gets ever more of them unpacked
// at a time, up to these bounds.
const (
	mostRows = 512
	mostArcs = 16 << 10
)

// Attach makes the context that of one of a run's workers.
func (c *Context) Attach(r *Run, worker int) {
	c.Run, c.Worker = r, worker
	for i := range c.sides {
		c.sides[i].reader = csr.NewStreamReader()
	}
}

// Outline returns the block's tiles on one side, for their degrees.
func (c *Context) Outline(side csr.Side) []csr.Tile {
	a := &c.sides[side]
	if a.blockPlusOne != c.Block+1 {
		a.blockPlusOne, a.outline, a.depth = c.Block+1, c.Graph.Rows(side).Tiles(c.Block), max(a.depth, csr.Degrees)
	}
	return a.outline
}

// Tiles returns tiles in which the vertex's row on one side is readable, for as long
// as it is being computed.
func (c *Context) Tiles(side csr.Side, weighted bool) []csr.Tile {
	a := &c.sides[side]
	if c.ID-a.first >= a.size || weighted && !a.weighted {
		c.readRows(side, weighted)
	}
	return a.tiles
}

func (c *Context) readRows(side csr.Side, weighted bool) {
	a, outline, starts := &c.sides[side], c.Outline(side), c.Graph.Layout.Starts[c.Block:][:2]
	a.depth = max(a.depth, csr.DepthFor(weighted))
	switch {
	case !csr.Stored(outline):
		a.first, a.size, a.weighted, a.tiles = starts[0], starts[1]-starts[0], true, outline
	case c.ID-a.first < a.size: // the program may be holding the neighbours, so they stay where they are
		a.weighted, a.tiles = true, a.reader.Range(outline, a.first, a.first+a.size, true)
	default:
		size := uint32(1)
		if c.ID-(a.first+a.size) < 4 {
			degree := c.Graph.Rows(side).Arcs[c.Block]/uint64(starts[1]-starts[0]) + 1
			size = max(min(4*a.size, mostRows, uint32(mostArcs/degree), starts[1]-c.ID), 1)
		}
		a.first, a.size, a.weighted, a.tiles = c.ID, size, weighted, a.reader.Range(outline, c.ID, c.ID+size, weighted)
	}
}

// Depth returns how deeply the block's rows on one side have been read.
func (c *Context) Depth(side csr.Side) csr.Depth { return c.sides[side].depth }

// onlyOut reports whether the out-edges are all that a direction selects.
func (c *Context) onlyOut(direction uint8) bool { return direction == 1 || !c.Graph.Directed }

// Around returns the edges of the vertex in a direction.
func (c *Context) Around(direction uint8, weighted bool) csr.Around {
	a := csr.Around{Vertex: c.ID}
	for side := range c.Graph.SidesOf(direction) {
		a.Tiles[side] = c.Tiles(side, weighted)
	}
	return a
}

// Degree returns the number of edges of the vertex in a direction.
func (c *Context) Degree(direction uint8) (degree int) {
	if a := &c.sides[csr.Out]; a.blockPlusOne == c.Block+1 && len(a.outline) == 1 && c.onlyOut(direction) {
		lo, hi := a.outline[0].Span(c.ID)
		return hi - lo
	}
	for side := range c.Graph.SidesOf(direction) {
		degree += csr.Degree(c.Outline(side), c.ID)
	}
	return degree
}

// Neighbors returns the far ends of the edges of the vertex in a direction.
func (c *Context) Neighbors(direction uint8) []uint32 {
	if a := &c.sides[csr.Out]; c.ID-a.first < a.size && len(a.tiles) == 1 && c.onlyOut(direction) {
		lo, hi := a.tiles[0].Span(c.ID)
		return a.tiles[0].Targets[lo:hi:hi]
	}
	a := c.Around(direction, false)
	return a.Neighbors(&c.joined[direction%4])
}
