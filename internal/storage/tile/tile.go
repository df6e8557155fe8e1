// Package tile lays out the arcs of a graph. The vertices are cut into blocks by a [Layout], and the rows of a block
// are cut into tiles. A row is the arcs of one vertex.
//
// A [Tile] is the same slices whether they point into the heap or a [Reader] has unpacked them from a store, so every
// loop over arcs is written once for both. A [Tiler] fills tiles from sorted arcs, and a [Packer] makes their pages.
package tile

// A Tile holds the rows of consecutive vertices, each in ascending order of neighbour. In memory, a block is one tile.
// In a store, a tile has a bounded size, and a row that does not fit continues in the next tile.
//
// A stored tile is not readable as it is loaded: only First and the methods for its outline, such as [Tile.Locate], may
// be used. A [Reader] makes a readable tile of it.
type Tile struct {
	First   uint32   // vertex of the first row
	Offsets []uint32 // row i is Targets[Offsets[i]:Offsets[i+1]]
	Targets []uint32
	Weights Weights
	stored  *storedTile
}

// End returns the vertex after the last of a readable tile.
func (t *Tile) End() uint32 { return t.First + uint32(len(t.Offsets)) - 1 }

// Span returns the range of Targets that holds the arcs of v in a readable tile. The range is empty if v has no arcs
// in the tile.
func (t *Tile) Span(v uint32) (lo, hi int) {
	if i := uint(v - t.First); i+1 < uint(len(t.Offsets)) {
		return int(t.Offsets[i]), int(t.Offsets[i+1])
	}
	return 0, 0
}
