package tile

import (
	"math"
	"slices"

	"github.com/pregel-go/pregel/internal/base/bitpack"
	"github.com/pregel-go/pregel/internal/base/mem"
)

// A road has three arcs for each vertex, so an outline of eight bytes for each row would outweigh the arcs. A tile of
// such rows is stored in the short form instead. An offset is one byte, counted from the start of its group of rows.
// Every target has the same width, so a row's offset also says where its targets lie.
//
// A window is 4,096 consecutive vertices. If the targets lie in few windows, the outline lists those, and a target is
// stored as its window's place in the list and its own place in the window.

const (
	shortFlag   = 1 << 31 // marks the count of offsets in an outline of the short form
	groupRows   = 16
	windowBits  = 12
	mostWindows = 64
	longestMean = 8 // the arcs for each row beyond which the gaps are about as small, and quicker to unpack
)

// shortRows is the outline of a tile in the short form.
type shortRows struct {
	width   uint     // the bits of a target
	windows []uint32 // the first vertex of each window; empty if the targets are stored as they are
	groups  []uint32 // the offset of the first row of each group
	within  []uint8  // each offset, less that of its group
}

func (s *shortRows) offset(row int) uint32 { return s.groups[row/groupRows] + uint32(s.within[row]) }

// offsets fills out with the offsets from that of row first on, each less the given base.
func (s *shortRows) offsets(out []uint32, first int, base uint32) {
	for len(out) > 0 {
		if first%groupRows != 0 || len(out) < groupRows {
			out[0] = s.offset(first) - base
			out, first = out[1:], first+1
			continue
		}
		group := s.groups[first/groupRows] - base
		to, from := (*[groupRows]uint32)(out), (*[groupRows]uint8)(s.within[first:])
		addFour(to[0:4], from[0:4], group)
		addFour(to[4:8], from[4:8], group)
		addFour(to[8:12], from[8:12], group)
		addFour(to[12:16], from[12:16], group)
		out, first = out[groupRows:], first+groupRows
	}
}

// addFour unrolls the loop over a group of rows.
func addFour(to []uint32, from []uint8, n uint32) {
	to[0], to[1], to[2], to[3] = n+uint32(from[0]), n+uint32(from[1]), n+uint32(from[2]), n+uint32(from[3])
}

// targets fills out with the targets from that of arc first on.
func (s *shortRows) targets(out []uint32, packed []byte, first int) {
	bitpack.Unpack(out, packed, first, s.width)
	if windows := s.windows; len(windows) > 0 {
		for i, code := range out {
			out[i] = windows[code>>windowBits] | code&(1<<windowBits-1)
		}
	}
}

// decodeShort reports whether some words are the rest of an outline in the short form with so many offsets.
func decodeShort(words []uint32, offsets int) (s *shortRows, ok bool) {
	groups := (offsets + groupRows - 1) / groupRows
	if len(words) < 2 || words[0] > 32 || words[1] > mostWindows {
		return nil, false
	}
	width, windows, words := uint(words[0]), int(words[1]), words[2:]
	if len(words) != windows+groups+(offsets+3)/4 {
		return nil, false
	}
	s = &shortRows{
		width: width, windows: words[:windows], groups: words[windows:][:groups],
		within: mem.Bytes(words[windows+groups:])[:offsets],
	}
	return s, s.offset(0) == 0 && slices.IsSorted(s.groups)
}

// hasShortRows reports whether a tile suits the short form, and its offsets fit that form.
func hasShortRows(t *Tile) bool {
	if t.ArcCount() > longestMean*len(t.Offsets) {
		return false
	}
	for row := 0; row < len(t.Offsets); row += groupRows {
		if t.Offsets[min(row+groupRows, len(t.Offsets)-1)]-t.Offsets[row] > math.MaxUint8 {
			return false
		}
	}
	return true
}

// packShort replaces the Packer's pages by those of a tile in the short form.
func (p *Packer) packShort(t *Tile) {
	codes, greatest := p.encodeTargets(t.Targets[:t.ArcCount()])
	width := bitpack.Width(uint64(greatest))
	p.Packed = bitpack.Append(p.Packed[:0], codes, width)
	p.Outline = append(p.Outline[:0], t.First, uint32(len(t.Offsets))|shortFlag, uint32(width), uint32(len(p.windows)))
	p.Outline = append(p.Outline, p.windows...)
	for row := 0; row < len(t.Offsets); row += groupRows {
		p.Outline = append(p.Outline, t.Offsets[row])
	}
	start := len(p.Outline)
	p.Outline = append(p.Outline, make([]uint32, (len(t.Offsets)+3)/4)...)
	within := mem.Bytes(p.Outline[start:])
	for row, offset := range t.Offsets {
		within[row] = uint8(offset - t.Offsets[row-row%groupRows])
	}
}

// encodeTargets returns the numbers to store for some targets, and the greatest of them. It lists the windows that
// those numbers refer to, or none if the numbers are the targets themselves.
func (p *Packer) encodeTargets(targets []uint32) (codes []uint32, greatest uint32) {
	const inWindow = 1<<windowBits - 1
	p.windows, p.codes = p.windows[:0], slices.Grow(p.codes[:0], len(targets))[:len(targets)]
	for i, target := range targets {
		place := slices.Index(p.windows, target&^inWindow)
		if place < 0 && len(p.windows) == mostWindows {
			p.windows = p.windows[:0]
			return targets, slices.Max(targets)
		} else if place < 0 {
			place, p.windows = len(p.windows), append(p.windows, target&^inWindow)
		}
		p.codes[i] = uint32(place)<<windowBits | target&inWindow
		greatest = max(greatest, p.codes[i])
	}
	return p.codes, greatest
}
