package tile

import (
	"math/bits"
	"slices"

	"github.com/pregel-go/pregel/internal/base/bitpack"
	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/paging"
	"github.com/pregel-go/pregel/internal/storage/gaps"
	"github.com/pregel-go/pregel/spill"
)

// A storedTile holds the pages of a tile's arcs. The outline, the targets and the weights are separate pages, so that a
// job reads only the pages that it needs.
type storedTile struct {
	outline    *paging.Page
	packed     *paging.Page // the packed targets; nil if the tile's Targets are readable
	weights    *paging.Page // nil if every weight is 1
	short      *shortRows   // nil unless the tile has the short form, which needs none of the fields below
	starts     []uint32     // the offset of each row in packed
	base, step uint32       // row i is packed from base+i*step
}

// Encode lays out a tile in the memory of page, plainly and without its weights: the first vertex, the number of
// offsets, the offsets and the targets. Drafts and stores of version 1 use this encoding.
func Encode(page []uint32, t *Tile) []uint32 {
	page = append(page[:0], t.First, uint32(len(t.Offsets)))
	return append(append(page, t.Offsets...), t.Targets...)
}

// decodeOutline reports whether a page starts with the outline of a tile of the vertices from lo up to hi, and returns
// the rest of the page. Only the outline's shape is checked, as the checksum covers its contents.
func decodeOutline(page []byte, lo, hi uint32) (t Tile, rest []uint32, ok bool) {
	words := mem.View[uint32](page)
	if len(words) < 3 || words[1] < 1 || int64(words[1]) > int64(len(words)-2) {
		return t, nil, false
	}
	end := 2 + words[1]
	t = Tile{First: words[0], Offsets: words[2:end:end]}
	inBlock := t.First >= lo && t.First <= hi && words[1]-1 <= hi-t.First
	return t, words[end:], inBlock && t.Offsets[0] == 0 && slices.IsSorted(t.Offsets)
}

// Decode is the inverse of [Encode]. It reports whether the page holds a tile of the vertices from lo up to hi.
func Decode(page []byte, lo, hi uint32) (t Tile, ok bool) {
	t, targets, ok := decodeOutline(page, lo, hi)
	t.Targets = targets
	return t, ok && t.ArcCount() == len(targets)
}

// A Packer makes the pages in which a store keeps a tile, for one worker.
type Packer struct {
	Outline []uint32 // the page of the offsets, and of where each row starts in Packed
	Packed  []byte   // the page of the packed targets

	windows, codes []uint32 // buffers for the short form
}

// Pack replaces the Packer's pages by the pages of t. The weights are stored as they are, and need no packing.
func (p *Packer) Pack(t *Tile) {
	if !hasShortRows(t) {
		p.packGaps(t)
		return
	}
	p.packShort(t)
	short := p.size()
	// In the other form, each row takes eight bytes of outline, and each arc at least about one byte.
	if short <= 8*len(t.Offsets)+t.ArcCount() {
		return
	}
	p.packGaps(t)
	if short < p.size() {
		p.packShort(t)
	}
}

func (p *Packer) size() int { return 4*len(p.Outline) + len(p.Packed) }

// packGaps packs each row by the gaps between its targets.
func (p *Packer) packGaps(t *Tile) {
	base, step := chooseBase(t)
	p.Outline = append(append(p.Outline[:0], t.First, uint32(len(t.Offsets))), t.Offsets...)
	p.Packed = p.Packed[:0]
	for i, end := range t.Offsets[1:] {
		p.Outline = append(p.Outline, uint32(len(p.Packed)))
		p.Packed = gaps.Append(p.Packed, t.Targets[t.Offsets[i]:end], base+uint32(i)*step)
	}
	p.Outline = append(p.Outline, uint32(len(p.Packed)), base, step)
	p.Packed = append(p.Packed, make([]byte, gaps.Padding)...)
}

// chooseBase picks the number from which the first gap of each row is measured. Where rows start near their own vertex,
// as in a road network, the base is a fixed distance before the vertex. Where rows start at a hub or anywhere, the base
// is 0.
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

// Pages finds the pages of one stored tile. Each function is called only if the tile has that page.
type Pages struct {
	Outline *paging.Page
	Packed  func() *paging.Page // nil in a store of version 1, whose outlines hold the targets
	Weights func() *paging.Page
}

// Load reads the outline of a stored tile, and reports whether the pages hold a tile of the vertices from lo up to hi.
func Load(pages Pages, kind WeightKind, lo, hi uint32) (t Tile, ok bool) {
	s := &storedTile{outline: pages.Outline}
	if pages.Packed == nil {
		t, ok = Decode(s.outline.Hold(), lo, hi)
	} else {
		s.packed = pages.Packed()
		t, ok = s.decode(s.outline.Hold(), s.packed.Len(), lo, hi)
	}
	t.stored = s
	if ok && kind != Unit {
		s.weights = pages.Weights()
		t.Weights = Weights{kind, s.weights.Need(0, 0)}
		ok = len(t.Weights.Raw) == t.ArcCount()*kind.Size()
	}
	return t, ok
}

// decode reports whether a page is the outline of a tile of the vertices from lo up to hi, in either form, and whether
// that tile's packed targets have the given size.
func (s *storedTile) decode(outline []byte, packed int, lo, hi uint32) (t Tile, ok bool) {
	if words := mem.View[uint32](outline); len(words) > 2 && words[1] > shortFlag {
		t.First = words[0]
		rows := words[1] - shortFlag - 1
		if t.First < lo || t.First > hi || rows > hi-t.First {
			return t, false
		}
		s.short, ok = decodeShort(words[2:], int(rows)+1)
		return t, ok && packed == bitpack.Size(int(s.short.offset(int(rows))), s.short.width)
	}
	t, s.starts, ok = decodeOutline(outline, lo, hi)
	rows := len(t.Offsets)
	if !ok || len(s.starts) != rows+2 {
		return t, false
	}
	s.starts, s.base, s.step = s.starts[:rows], s.starts[rows], s.starts[rows+1]
	return t, slices.IsSorted(s.starts) && int64(s.starts[rows-1])+gaps.Padding == int64(packed)
}

// packedRange returns the bytes of the packed targets that rows lo up to hi take.
func (s *storedTile) packedRange(lo, hi int) (start, end int) {
	if short := s.short; short != nil {
		width := int(short.width)
		return int(short.offset(lo)) * width / 8, (int(short.offset(hi))*width + 7) / 8
	}
	return int(s.starts[lo]), int(s.starts[hi])
}

// StoredBytes returns the memory that a loaded tile takes beside its pages.
func StoredBytes() int {
	return mem.SizeOf[Tile]() + mem.SizeOf[storedTile]() + mem.SizeOf[shortRows]()
}

// unpack puts the targets of rows lo up to hi at the start of out, which must have room for gaps.Group more targets.
func (t *Tile) unpack(from *paging.Buffer, out []uint32, lo, hi int) {
	s := t.stored
	start, end := s.packedRange(lo, hi)
	packed := from.Need(s.packed, start, end)
	if short := s.short; short != nil {
		first := short.offset(lo)
		short.targets(out[:short.offset(hi)-first], packed, int(first))
		return
	}
	unpack(out, t.Offsets[lo:hi+1], packed[start:], s.base+uint32(lo)*s.step, s.step)
}

func unpack(out, offsets []uint32, packed []byte, base, step uint32) (size int) {
	if size = gaps.Unpack(out, offsets, packed, base, step); size < 0 {
		fault.Throwf("the store is %w: a list of neighbours does not fit its page", spill.ErrDamaged)
	}
	return size
}

func (t *Tile) isPacked() bool { return t.stored != nil && t.stored.packed != nil }

// needWeights returns the tile's weights, with the weights of rows lo up to hi readable.
func (t *Tile) needWeights(from *paging.Buffer, lo, hi int) []byte {
	if s, size := t.stored, t.Weights.Kind.Size(); s != nil && s.weights != nil {
		return from.Need(s.weights, int(t.offset(lo))*size, int(t.offset(hi))*size)
	}
	return t.Weights.Raw
}

// Check reads every page of a stored tile, and throws a fault if one is damaged.
func (t *Tile) Check() {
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
