package tile

import (
	"github.com/pregel-go/pregel/internal/storage/gaps"
)

// Pieces yields the targets of v in the tile, and reports whether yield wants more. Packed targets come in pieces of
// growing size, so that a caller who stops early has not paid for the rest.
func (t *Tile) Pieces(v uint32, yield func([]uint32) bool) (more bool) {
	lo, hi := t.Locate(v)
	switch {
	case lo == hi:
		return true
	case !t.isPacked():
		return yield(t.Targets[lo:hi:hi])
	case t.short() != nil:
		return yield(t.AppendRow(make([]uint32, 0, hi-lo), v))
	}
	s, row := t.stored, v-t.First
	at, base := int(s.starts[row]), s.base+row*s.step
	packed := s.packed.Need(at, int(s.starts[row+1]))
	for left, most := hi-lo, 7*gaps.Group; left > 0; most += most / (2 * gaps.Group) * gaps.Group {
		n := min(left, most)
		piece := make([]uint32, n+gaps.Group)
		at += unpack(piece, []uint32{0, uint32(n)}, packed[at:], base, 0)
		base, left = piece[n-1], left-n
		if !yield(piece[:n:n]) {
			return false
		}
	}
	return true
}

// ReadRow unpacks the row of v from the packed tiles of its block into new memory, which the caller may keep.
func ReadRow(tiles []Tile, v uint32, weighted bool) []Tile {
	own := new(struct { // a short row takes one allocation
		tiles   [1]Tile
		offsets [2]uint32
		targets [16 + gaps.Group]uint32
	})
	reader := Reader{tiles: own.tiles[:], offsets: own.offsets[:], one: Tile{Targets: own.targets[:]}}
	return reader.Range(tiles, v, v+1, weighted)
}

// AppendRow appends the targets that v has in the tile to row, which must have the capacity for them and for
// gaps.Group more.
func (t *Tile) AppendRow(row []uint32, v uint32) []uint32 {
	switch lo, hi := t.Locate(v); {
	case lo == hi:
		return row
	case t.isPacked():
		t.unpack(nil, row[len(row):cap(row)], int(v-t.First), int(v-t.First)+1)
		return row[:len(row)+hi-lo]
	default:
		return append(row, t.Targets[lo:hi]...)
	}
}

// RowWeights reads and returns the weights of v, which must have arcs in the tile. If the weights are not wanted, the
// result has only their kind.
func (t *Tile) RowWeights(v uint32, wanted bool) Weights {
	weights := Weights{Kind: t.Weights.Kind}
	if size := weights.Kind.Size(); wanted && size > 0 {
		lo, hi := t.Locate(v)
		weights.Raw = t.needWeights(nil, int(v-t.First), int(v-t.First)+1)[lo*size : hi*size]
	}
	return weights
}

// NeedFirstWeights makes the weights of the first n arcs of a stored, weighted tile readable.
func (t *Tile) NeedFirstWeights(n int) { t.stored.weights.Need(0, n*t.Weights.Kind.Size()) }

// UnpackedSize returns the room that [Tile.UnpackInto] needs for a packed tile.
func (t *Tile) UnpackedSize() int { return t.offsetRoom() + t.ArcCount() + gaps.Group }

// UnpackInto returns a packed tile as one that needs no [Reader], and releases the page of its packed targets.
// The rows go to room. The weights are readable only if they are wanted.
func (t *Tile) UnpackInto(room []uint32, weighted bool) *Tile {
	plain := &Tile{First: t.First, Weights: Weights{Kind: t.Weights.Kind}}
	plain.Offsets, plain.Targets = t.unpackRows(room)
	t.stored.packed.Release()
	if weighted {
		plain.Weights.Raw = t.needWeights(nil, 0, t.Rows())
	}
	return plain
}

// UnpackAll unpacks the rows of a packed tile into new memory, and makes them the tile's Offsets and Targets.
func (t *Tile) UnpackAll() {
	t.Offsets, t.Targets = t.unpackRows(make([]uint32, t.UnpackedSize()))
	t.stored = &storedTile{outline: t.stored.outline, weights: t.stored.weights}
}

func (t *Tile) unpackRows(room []uint32) (offsets, targets []uint32) {
	targets = room[t.offsetRoom():]
	t.unpack(nil, targets, 0, t.Rows())
	return t.allOffsets(room), targets[:t.ArcCount()]
}
