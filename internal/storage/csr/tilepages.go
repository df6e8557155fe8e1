package csr

import (
	"math/bits"
	"slices"

	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/paging"
	"github.com/pregel-go/pregel/internal/storage/gaps"
	"github.com/pregel-go/pregel/spill"
)

// A storedTile is the pages of a tile's arcs. They are apart from its outline and from
// each other, so that a job reads only those that it needs.
type storedTile struct {
	outline    *paging.Page
	packed     *paging.Page // nil if the tile's Targets are there
	weights    *paging.Page // nil if all are 1
	starts     []uint32     // of each row in packed
	base, step uint32       // row i is packed from base+i*step
}

// encodeTile lays out a tile plainly, without its weights: the first vertex, the
// number of offsets, the offsets and the targets. Drafts and stores of version 1 do.
func encodeTile(page []uint32, t *Tile) []uint32 {
	page = append(page[:0], t.First, uint32(len(t.Offsets)))
	return append(append(page, t.Offsets...), t.Targets...)
}

// decodeOutline reports whether a page starts with the outline of a tile of the
// vertices from lo up to hi, and returns the rest. Only its shape is checked, as the
// checksum vouches for more.
func decodeOutline(page []byte, lo, hi uint32) (t Tile, rest []uint32, ok bool) {
	words := mem.View[uint32](page)
	if len(words) < 3 || words[1] < 1 || int64(words[1]) > int64(len(words)-2) {
		return t, nil, false
	}
	end := 2 + words[1]
	t = Tile{First: words[0], Offsets: words[2:end:end]}
	return t, words[end:], t.First >= lo && t.First <= hi && words[1]-1 <= hi-t.First && t.Offsets[0] == 0 && slices.IsSorted(t.Offsets)
}

// decodeTile is the inverse of encodeTile.
func decodeTile(page []byte, lo, hi uint32) (t Tile, ok bool) {
	t, targets, ok := decodeOutline(page, lo, hi)
	t.Targets = targets
	return t, ok && t.arcs() == len(targets)
}

func (t *Tile) arcs() int { return int(t.Offsets[len(t.Offsets)-1]) }

// A tilePacker makes the pages of tiles, for one worker.
type tilePacker struct {
	outline []uint32
	packed  []byte
}

func (p *tilePacker) pack(t *Tile) {
	base, step := chooseBase(t)
	p.outline, p.packed = append(append(p.outline[:0], t.First, uint32(len(t.Offsets))), t.Offsets...), p.packed[:0]
	for i, end := range t.Offsets[1:] {
		p.outline = append(p.outline, uint32(len(p.packed)))
		p.packed = gaps.Append(p.packed, t.Targets[t.Offsets[i]:end], base+uint32(i)*step)
	}
	p.outline = append(p.outline, uint32(len(p.packed)), base, step)
	p.packed = append(p.packed, make([]byte, gaps.Padding)...)
}

// chooseBase picks what the rows are packed from. Where a row starts near its own
// vertex, as in a road network, that is a fixed distance before the vertex. Where it
// starts at a hub or anywhere, it is 0.
func chooseBase(t *Tile) (base, step uint32) {
	behind := int64(0)
	for i, end := range t.Offsets[1:] {
		if at := t.Offsets[i]; at < end {
			behind = max(behind, int64(t.First)+int64(i)-int64(t.Targets[at]))
		}
	}
	base = t.First - uint32(behind)
	saved := 0
	for i, end := range t.Offsets[1:] {
		if at := t.Offsets[i]; at < end {
			saved += bits.Len32(t.Targets[at]) - bits.Len32(t.Targets[at]-base-uint32(i))
		}
	}
	if saved > 0 {
		return base, 1
	}
	return 0, 0
}

func (r *Rows) page(series pageSeries, block, tile int) *paging.Page {
	return r.store.Page(tilePage(series, r.side, block, tile))
}

// loadTile reads a tile's outline, and finds its other pages.
func (r *Rows) loadTile(block, i int) (t Tile) {
	var ok bool
	s := &storedTile{outline: r.page(outlinePages, block, i)}
	lo, hi := r.layout.Starts[block], r.layout.Starts[block+1]
	if r.store.Version == 1 {
		t, ok = decodeTile(s.outline.Hold(), lo, hi)
	} else if t, s.starts, ok = decodeOutline(s.outline.Hold(), lo, hi); ok && len(s.starts) == len(t.Offsets)+2 {
		rows := len(t.Offsets)
		s.packed, s.starts, s.base, s.step = r.page(packedPages, block, i), s.starts[:rows], s.starts[rows], s.starts[rows+1]
		ok = slices.IsSorted(s.starts) && int64(s.starts[rows-1])+gaps.Padding == int64(s.packed.Len())
	} else {
		ok = false
	}
	if ok && r.kind != Unit {
		s.weights = r.page(weightPages, block, i)
		t.Weights = Weights{r.kind, s.weights.Need(0, 0)}
		ok = len(t.Weights.Raw) == t.arcs()*r.kind.Size()
	}
	if !ok {
		fault.Throwf("%s is %w: page %#x is not a tile", r.store.Dir, spill.ErrDamaged, tilePage(outlinePages, r.side, block, i))
	}
	t.stored = s
	return t
}

// unpack puts the targets of rows lo up to hi at the start of out, which must have
// room for a group more.
func (t *Tile) unpack(from *paging.Buffer, out []uint32, lo, hi int) {
	s := t.stored
	start := int(s.starts[lo])
	unpack(out, t.Offsets[lo:hi+1], from.Need(s.packed, start, int(s.starts[hi]))[start:], s.base+uint32(lo)*s.step, s.step)
}

func unpack(out, offsets []uint32, packed []byte, base, step uint32) (size int) {
	if size = gaps.Unpack(out, offsets, packed, base, step); size < 0 {
		fault.Throwf("the store is %w: a list of neighbours does not fit its page", spill.ErrDamaged)
	}
	return size
}

func (t *Tile) isPacked() bool { return t.stored != nil && t.stored.packed != nil }

// needWeights returns the tile's weights, with those of rows lo up to hi readable.
func (t *Tile) needWeights(from *paging.Buffer, lo, hi int) []byte {
	if s, size := t.stored, t.Weights.Kind.Size(); s != nil && s.weights != nil {
		return from.Need(s.weights, int(t.Offsets[lo])*size, int(t.Offsets[hi])*size)
	}
	return t.Weights.Raw
}

// check reads every page of a tile.
func (t *Tile) check() {
	for _, page := range []*paging.Page{t.stored.packed, t.stored.weights} {
		if page != nil {
			page.Check()
		}
	}
	t.release()
}

func (t *Tile) release() {
	if s := t.stored; s != nil {
		if s.packed != nil {
			s.packed.Release()
		}
		if s.weights != nil {
			s.weights.Release()
		}
	}
}
