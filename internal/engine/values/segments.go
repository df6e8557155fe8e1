package values

import (
	"bytes"
	"encoding/binary"
	"slices"
	"sort"

	"github.com/pregel-go/pregel/internal/base/bitset"
	"github.com/pregel-go/pregel/internal/base/codec"
	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/parallel"
	"github.com/pregel-go/pregel/spill"
)

// This file reads and writes an encoded block. Only the values that are fetched are decoded, and only the segments in
// which a value has changed are written again.

// A segment is the values of some consecutive vertices of a block, in scratch space. It holds their encodings in a row,
// and then the offset at which each ends. An empty encoding stands for the zero value, and so does an empty extent.
type segment struct {
	extent spill.Extent
	end    uint32 // the place in the block after the segment's last value
}

// segments is all the segments of a block, in order.
type segments []segment

// find returns the index of the segment that holds a place in the block.
func (list segments) find(place uint32) int {
	return sort.Search(len(list), func(i int) bool { return place < list[i].end })
}

func (list segments) start(i int) uint32 {
	if i == 0 {
		return 0
	}
	return list[i-1].end
}

// encoding returns the encoding of the value at a place in the block, given the bytes of its segment i.
func (list segments) encoding(i int, data []byte, place uint32) []byte {
	if len(data) == 0 {
		return nil
	}
	at, start := len(data)-4*int(list[i].end-place), uint32(0)
	if place > list.start(i) {
		start = binary.NativeEndian.Uint32(data[at-4:])
	}
	return data[start:binary.NativeEndian.Uint32(data[at:])]
}

func (list segments) bytes() (n int64) {
	for _, s := range list {
		n += int64(s.extent.Len())
	}
	return n
}

// An openBlock is where one worker decodes and encodes a block.
type openBlock struct {
	scratch *spill.Scratch
	packer  *spill.Packer
	coder   *codec.Coder

	block   *encodedBlock // nil unless an encoded block is open
	old     segments      // the segments that the block had when it was opened
	values  mem.Slice     // All but the fetched values are zero.
	fetched bitset.Set

	loaded []byte  // the bytes of the segments that have been read
	states []state // for each of the old segments
	loads  int     // how many segments have been read
	last   int     // the segment of the last value that was fetched

	fresh []byte // the new encodings of the fetched values
	spans []span // where each of those lies in fresh, by place in the block
	data  []byte // the segment that is being made
	ends  []uint32
	made  segments

	patched []*encodedBlock // the blocks that have been patched since the last flush, and are not yet queued
	garbage int64           // the bytes that those patches have replaced
	_       parallel.Pad
}

type span struct{ start, end int }

type state struct {
	at              int // where the segment's bytes start in loaded
	loaded, changed bool
}

// enter opens a block of so many vertices, with no value fetched.
func (o *openBlock) enter(b *encodedBlock, size int) {
	for place := range o.fetched.All() {
		o.values.Head(int(place) + 1).From(int(place)).Clear()
	}
	clear(o.fetched)
	o.block, o.values = b, o.values.Head(size)
	o.old = append(o.old[:0], b.segments...)
	if len(o.old) == 0 {
		o.old = append(o.old, segment{end: uint32(size)})
	}
	o.states = append(o.states[:0], make([]state, len(o.old))...)
	o.loaded, o.loads, o.last = o.loaded[:0], 0, 0
}

// fewLoads is how many segments of a block are read one by one, before all the others are requested.
const fewLoads = 4

// load returns the bytes of an old segment, until the next call.
func (o *openBlock) load(i int) []byte {
	s, extent := &o.states[i], o.old[i].extent
	if !s.loaded {
		o.loads++
		if o.loads == fewLoads && !o.block.busy {
			o.old[i:].request(o.scratch)
		}
		s.at, s.loaded = len(o.loaded), true
		o.loaded = slices.Grow(o.loaded, extent.Len())[:s.at+extent.Len()]
		_, err := o.scratch.Load(extent, o.loaded[s.at:])
		fault.Check(err)
	}
	return o.loaded[s.at : s.at+extent.Len()]
}

// request starts to read some segments, and returns their bytes.
func (list segments) request(scratch *spill.Scratch) int64 {
	for _, s := range list {
		scratch.Prefetch(s.extent)
	}
	return list.bytes()
}

// stored returns the old encoding of the value at a place in the block, and sets last to its segment.
func (o *openBlock) stored(place uint32) []byte {
	if place >= o.old[o.last].end || place < o.old.start(o.last) {
		o.last = o.old.find(place)
	}
	return o.old.encoding(o.last, o.load(o.last), place)
}

// fetch decodes the value at a place in the block, unless that has been done.
func (o *openBlock) fetch(place uint32) {
	if o.fetched.Has(place) {
		return
	}
	o.fetched.Add(place)
	if encoding := o.stored(place); len(encoding) > 0 {
		o.coder.Decode(o.values.Address(int(place)), encoding)
	}
}

// compare encodes the fetched values, and marks the segments in which one has changed. It returns the bytes of those
// segments, and whether there are any.
func (o *openBlock) compare(values mem.Slice) (replaced int64, changed bool) {
	o.fresh = o.fresh[:0]
	for place := range o.fetched.All() {
		start := len(o.fresh)
		o.fresh = o.coder.Append(o.fresh, values.Address(int(place)))
		o.spans[place] = span{start, len(o.fresh)}
		if !bytes.Equal(o.stored(place), o.fresh[start:]) && !o.states[o.last].changed {
			o.states[o.last].changed, changed = true, true
			replaced += int64(o.old[o.last].extent.Len())
		}
	}
	return replaced, changed
}

// write replaces the changed segments, or all of them, by segments of about some size, and returns the block's new
// segments, until the next call. Neighbours that are replaced together are cut anew, so that small segments merge.
func (o *openBlock) write(all bool, size int) segments {
	o.made = o.made[:0]
	for i, old := range o.old {
		if !all && !o.states[i].changed {
			o.cut(o.old.start(i))
			o.made = append(o.made, old)
			continue
		}
		data := o.load(i)
		for place := o.old.start(i); place < old.end; place++ {
			encoding := o.old.encoding(i, data, place)
			if o.fetched.Has(place) {
				encoding = o.fresh[o.spans[place].start:o.spans[place].end]
			}
			// A large value gets a segment of its own. A patch leaves room to grow, or it would cut off slivers.
			if n := len(o.data) + 4*len(o.ends) + len(encoding); n > 2*size || n > size && all {
				o.cut(place)
			}
			o.data = append(o.data, encoding...)
			o.ends = append(o.ends, uint32(len(o.data)))
		}
		o.scratch.Free(old.extent)
	}
	o.cut(o.old[len(o.old)-1].end)
	return o.made
}

// cut ends the segment that is being made, if there is one, before a place in the block.
func (o *openBlock) cut(end uint32) {
	if len(o.ends) == 0 {
		return
	}
	if len(o.data) > 0 {
		o.data = append(o.data, mem.Bytes(o.ends)...)
	}
	extent, err := o.packer.Add(o.data)
	fault.Check(err)
	o.made = append(o.made, segment{extent, end})
	o.data, o.ends = o.data[:0], o.ends[:0]
}
