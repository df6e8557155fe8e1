package tile

import "slices"

const (
	// MaxBlock is the most vertices in a block. At this size, one word can say which of the block's 64 bitmap words are
	// in use.
	MaxBlock = 64 * 64

	// blockArcs is the number of arcs at which a block is cut short, so that hubs are spread over many blocks.
	blockArcs = 64 << 10
)

// A Layout cuts the vertices into blocks, each a whole number of bitmap words.
// It depends on the graph alone, so results folded in block order do too.
type Layout struct {
	Starts  []uint32 // block b is Starts[b] up to Starts[b+1]
	BlockOf []uint32 // vertex v is in block BlockOf[v/64]
}

// NewLayout cuts n vertices into blocks, given the number of arcs that each vertex has on a side.
func NewLayout(n int, arcs func(v uint32) int64) Layout {
	// A small graph gets small blocks, so that it too has work for every worker.
	most := min(max(n/32&^63, 64), MaxBlock)
	starts, load := []uint32{0}, int64(0)
	for v := 1; v <= n; v++ {
		load += arcs(uint32(v - 1))
		if v == n || v%64 == 0 && (load >= blockArcs || v-int(starts[len(starts)-1]) == most) {
			starts, load = append(starts, uint32(v)), 0
		}
	}
	return LayoutOf(starts)
}

// LayoutOf returns the layout whose blocks begin at the given vertices. The last of starts is the number of vertices.
func LayoutOf(starts []uint32) Layout {
	l := Layout{Starts: starts, BlockOf: make([]uint32, (starts[len(starts)-1]+63)/64)}
	for b := range l.Blocks() {
		for word := starts[b] / 64; word < (starts[b+1]+63)/64; word++ {
			l.BlockOf[word] = uint32(b)
		}
	}
	return l
}

// Blocks returns the number of blocks.
func (l *Layout) Blocks() int { return len(l.Starts) - 1 }

// Block returns the block of vertex v.
func (l *Layout) Block(v uint32) int { return int(l.BlockOf[v/64]) }

// Size returns the number of vertices in block b.
func (l *Layout) Size(b int) int { return int(l.Starts[b+1] - l.Starts[b]) }

// Largest returns the size of the largest block.
func (l *Layout) Largest() (size int) {
	for b := range l.Blocks() {
		size = max(size, l.Size(b))
	}
	return size
}

// AppendBlocks appends to an empty list the different blocks that some vertices are in, and reports whether there are
// at most so many. If there are more, it returns the list empty.
func (l *Layout) AppendBlocks(list, vertices []uint32, most int) (_ []uint32, few bool) {
	var first, size uint32 // the block that was seen last
	for _, v := range vertices {
		if v-first < size {
			continue
		}
		block := l.BlockOf[v/64]
		first, size = l.Starts[block], l.Starts[block+1]-l.Starts[block]
		if !slices.Contains(list, block) {
			if len(list) == most {
				return list[:0], false
			}
			list = append(list, block)
		}
	}
	return list, true
}

// Balance returns the vertices that cut the blocks into parts of about equal load, given the load of each block.
func (l *Layout) Balance(parts int, load []uint64) []uint32 {
	var total, sum uint64
	for _, n := range load {
		total += n
	}
	cuts := []uint32{0}
	for b, n := range load {
		sum += n
		if b == len(load)-1 || len(cuts) < parts && sum*uint64(parts) >= total*uint64(len(cuts)) {
			cuts = append(cuts, l.Starts[b+1])
		}
	}
	return cuts
}
