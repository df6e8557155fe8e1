package tile

import (
	"slices"

	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/paging"
	"github.com/pregel-go/pregel/internal/storage/gaps"
)

// A Reader makes the arcs of stored tiles readable, for one goroutine. It hands back the tiles of a graph in memory as
// they are. The tiles that it returns are valid until the Reader is used again. Damage to a store is thrown as a fault.
type Reader struct {
	// Keep stops Each from releasing pages, as they are about to be read again.
	Keep bool

	tiles   []Tile
	offsets []uint32
	one     Tile // a buffer whose targets and weights grow into their capacity

	packed, weights *paging.Buffer // nil unless the Reader comes from NewStreamReader
}

// NewStreamReader returns a Reader for a caller that goes through block after block.
func NewStreamReader() Reader { return Reader{packed: new(paging.Buffer), weights: new(paging.Buffer)} }

// UnpackGap is the number of unwanted arcs up to which unpacking them is quicker than skipping them.
const UnpackGap = 48

// Each passes the tiles of a block to visit, one after another, with the wanted rows readable. It then releases their
// pages, unless r.Keep is set.
func (r *Reader) Each(tiles []Tile, wanted *Selection, weighted bool, visit func(*Tile)) {
	for i := range tiles {
		if next := i + TilesAhead; next < len(tiles) {
			tiles[next].Request(wanted, weighted)
		}
		t := &tiles[i]
		if t.stored == nil {
			visit(t)
			continue
		}
		r.tiles = append(r.tiles[:0], Tile{First: t.First, Targets: t.Targets, Weights: Weights{Kind: t.Weights.Kind}})
		open, some := &r.tiles[0], false
		if t.isPacked() {
			r.one.Targets = slices.Grow(r.one.Targets[:0], t.ArcCount()+gaps.Group)[:t.ArcCount()]
			open.Targets = r.one.Targets
		}
		t.eachRun(wanted, UnpackGap, func(lo, hi int) {
			some = true
			if t.isPacked() {
				t.unpack(r.packed, open.Targets[t.offset(lo):cap(open.Targets)], lo, hi)
			}
			if weighted {
				open.Weights.Raw = t.needWeights(r.weights, lo, hi)
			}
		})
		if some {
			r.offsets = slices.Grow(r.offsets[:0], t.offsetRoom())
			open.Offsets = t.allOffsets(r.offsets)
			visit(open)
		}
		if some && !r.Keep {
			t.release()
		}
	}
}

// Range returns tiles in which the rows of the vertices from first up to end are readable.
func (r *Reader) Range(tiles []Tile, first, end uint32, weighted bool) []Tile {
	if !Packed(tiles) {
		NeedWeights(tiles, first, end, weighted)
		return tiles
	}
	arcs, rows := 0, 0
	for i := range tiles {
		if lo, hi := tiles[i].rowsOf(first, end); lo < hi {
			if rows > 0 { // a long row, so ask for the rest of it at once
				tiles[i].requestRows(lo, hi, weighted)
			}
			arcs += int(tiles[i].offset(hi) - tiles[i].offset(lo))
			rows = rows + hi - lo + 1
		}
	}
	r.tiles = r.tiles[:0]
	r.offsets = slices.Grow(r.offsets[:0], rows)
	r.one.Targets = slices.Grow(r.one.Targets[:0], arcs+gaps.Group)
	r.one.Weights.Raw = r.one.Weights.Raw[:0]
	offsets, targets := r.offsets[:rows], r.one.Targets[:arcs+gaps.Group]
	for i := range tiles {
		t := &tiles[i]
		lo, hi := t.rowsOf(first, end)
		if lo >= hi {
			continue
		}
		start := t.offset(lo)
		t.copyOffsets(offsets[:hi-lo+1], lo)
		t.unpack(r.packed, targets, lo, hi)
		n, weights := offsets[hi-lo], Weights{Kind: t.Weights.Kind}
		if size := weights.Kind.Size(); weighted && size > 0 {
			weights.Raw = t.needWeights(r.weights, lo, hi)[int(start)*size:][:int(n)*size]
			if r.weights != nil && len(tiles) > 1 { // the next tile's weights may overwrite the buffer
				r.one.Weights.Raw = append(r.one.Weights.Raw, weights.Raw...)
				weights.Raw = r.one.Weights.Raw[len(r.one.Weights.Raw)-len(weights.Raw):]
			}
		}
		r.tiles = append(r.tiles, Tile{
			First: t.First + uint32(lo), Offsets: offsets[:hi-lo+1], Targets: targets[:n], Weights: weights,
		})
		offsets, targets = offsets[hi-lo+1:], targets[n:]
	}
	return r.tiles
}

// Packed reports whether the targets of a block's tiles have to be unpacked.
func Packed(tiles []Tile) bool { return len(tiles) > 0 && tiles[0].isPacked() }

// Stored reports whether a block's tiles need a [Reader].
func Stored(tiles []Tile) bool { return len(tiles) > 0 && tiles[0].Stored() }

// Stored reports whether the tile needs a [Reader].
func (t *Tile) Stored() bool { return t.stored != nil }

// NeedWeights reads the weights of the vertices from first up to end, if they are wanted.
func NeedWeights(tiles []Tile, first, end uint32, wanted bool) {
	for i := 0; wanted && i < len(tiles); i++ {
		if lo, hi := tiles[i].rowsOf(first, end); lo < hi {
			tiles[i].needWeights(nil, lo, hi)
		}
	}
}

// Begin empties and returns the one tile to which [Reader.Append] adds. The tile has room for the given number of arcs,
// and has no offsets.
func (r *Reader) Begin(arcs int, kind WeightKind) *Tile {
	r.one.Targets = slices.Grow(r.one.Targets[:0], arcs+gaps.Group)
	r.one.Weights = Weights{kind, slices.Grow(r.one.Weights.Raw[:0], arcs*kind.Size())}
	return &r.one
}

// Append copies the arcs that v has in a stored tile to the tile of [Reader.Begin], and returns where they lie there.
func (r *Reader) Append(t *Tile, v uint32, weighted bool) (lo, hi uint32) {
	one, row := &r.one, int(v-t.First)
	start, end := t.Locate(v)
	at := len(one.Targets)
	one.Targets = one.Targets[:at+end-start]
	if t.isPacked() {
		t.unpack(nil, one.Targets[at:cap(one.Targets)], row, row+1)
	} else {
		copy(one.Targets[at:], t.Targets[start:end])
	}
	if size := t.Weights.Kind.Size(); weighted && size > 0 {
		weights := t.stored.weights.Need(start*size, end*size)
		one.Weights.Raw = append(one.Weights.Raw, weights[start*size:end*size]...)
	}
	return uint32(at), uint32(len(one.Targets))
}

// Touch prefetches the cache lines that [Reader.Append] will read first for v.
func (t *Tile) Touch(v uint32, weighted bool) {
	row := int(v - t.First)
	if s := t.stored; s.packed != nil {
		start, _ := s.packedRange(row, row)
		mem.PrefetchAll(s.packed.Need(0, 0)[start:][:1])
	} else {
		mem.Prefetch(t.Targets, t.Offsets[row:row+1])
	}
	if weighted && t.stored.weights != nil {
		mem.PrefetchAll(t.Weights.Raw[int(t.offset(row))*t.Weights.Kind.Size():][:1])
	}
}
