package inbox

import (
	"slices"

	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/engine/kernel"
	"github.com/pregel-go/pregel/internal/engine/mail/boxes"
	"github.com/pregel-go/pregel/internal/storage/shuffle"
)

// This file sorts the messages of a block, one stretch at a time. A stretch is as many vertices as have room for their
// messages in memory, or a single vertex.

// mostRereads is the most stretches for which reading a spilled bin again is cheaper than splitting it.
const mostRereads = 3

// sorting is the stretch that is sorted now, and the split that holds the next stretches.
type sorting struct {
	sorted    mem.Slice // the messages of the stretch, unless they are sealed
	encoded   []byte    // the messages of the stretch, if they are sealed
	ends      []uint32  // where the messages of each place in the block end, in sorted or in encoded
	sortedEnd uint32    // the place in the block at which the stretch ends

	split    *shuffle.Split // nil if the messages are read from the boxes
	partOf   []uint32       // the part of the split that holds the messages of each place in the block
	splitEnd uint32         // the place in the block at which the split ends
}

// size returns the bytes that the messages of a place in the block take while they are sorted.
func (l *Lists) size(place uint32) int64 {
	if l.sealed {
		return l.bytes[place]
	}
	return int64(l.counts[place]) * int64(max(l.sorted.Type().Size, 1))
}

// stretch returns the first stretch of some marked places.
func (l *Lists) stretch(places []uint32) []uint32 {
	var bytes int64
	for i, place := range places {
		bytes += l.size(place)
		if i > 0 && bytes > l.memory {
			return places[:i]
		}
	}
	return places
}

// prepare returns the stretch that starts at a marked place, and makes it ready for [Lists.each].
func (l *Lists) prepare(first uint32) []uint32 {
	at, _ := slices.BinarySearch(l.marked, first)
	places := l.marked[at:]
	if first >= l.splitEnd {
		l.dropSplit()
		l.splitIfLarge(places)
	}
	if l.split == nil {
		return l.stretch(places)
	}
	n := 1
	for n < len(places) && places[n] < l.splitEnd && l.partOf[places[n]] == l.partOf[first] {
		n++
	}
	return places[:n]
}

// splitIfLarge gives each stretch of some marked places a part of a new split, as far as the split has parts, unless
// the messages are in memory or the stretches are few.
func (l *Lists) splitIfLarge(places []uint32) {
	spilled := slices.IndexFunc(l.inbound, func(from boxes.Inbound) bool { return from.Box.Spilled() })
	if spilled < 0 {
		return
	}
	if l.partOf == nil {
		l.partOf = make([]uint32, len(l.counts))
	}
	first, end, parts := places[0], places[0], 0
	for rest := places; len(rest) > 0 && parts < shuffle.MostParts(l.memory); parts++ {
		stretch := l.stretch(rest)
		for _, place := range stretch {
			l.partOf[place], end = uint32(parts), place+1
		}
		rest = rest[len(stretch):]
	}
	if parts <= mostRereads {
		return
	}
	split := l.inbound[spilled].Box.NewSplit(l.inbox.worker, parts, l.memory)
	l.each(first, func(messages kernel.Messages) {
		split.Add(messages, l.inbox.Slots.First+first, l.partOf[first:end])
	})
	split.Settle()
	l.split, l.splitEnd = split, end
}

func (l *Lists) dropSplit() {
	if l.split != nil {
		l.split.Free()
		l.split, l.splitEnd = nil, 0
	}
}

// each passes to visit the messages of the stretch that starts at a place, in the order of delivery. Messages for other
// places may be among them.
func (l *Lists) each(first uint32, visit func(kernel.Messages)) {
	if l.split != nil {
		l.split.Each(int(l.partOf[first]), visit)
		return
	}
	for _, from := range l.inbound {
		if l.sealed {
			from.Box.EachSealed(l.inbox.worker, l.inbox.block, visit)
		} else {
			from.Box.EachInOrder(l.inbox.worker, l.inbox.block, visit)
		}
	}
}

// sort sorts the messages of the stretch that starts at a place in the block.
func (l *Lists) sort(first uint32) {
	in := l.inbox
	var total int64
	for _, place := range l.prepare(first) {
		l.ends[place], l.sortedEnd = uint32(total), place+1
		total += int64(l.counts[place])
	}
	if bytes := total * int64(in.kernel.Type.Size); total > int64(l.sorted.Cap()) && bytes > l.memory {
		l.overdraw(bytes)
	}
	l.sorted = l.sorted.Resize(int(total))
	l.each(first, func(messages kernel.Messages) {
		in.kernel.Arrange(l.sorted, messages, in.Slots.First+first, l.ends[first:l.sortedEnd])
	})
}

// sortSealed is sort for sealed messages. Those of the first place must fit in memory.
func (l *Lists) sortSealed(first uint32) {
	var total int64
	for _, place := range l.prepare(first) {
		l.ends[place], l.sortedEnd = uint32(total), place+1
		total += l.bytes[place]
	}
	if total > int64(cap(l.encoded)) {
		l.encoded = make([]byte, min(2*total, l.memory))
	}
	encoded, ends, start := l.encoded, l.ends[first:l.sortedEnd], l.inbox.Slots.First+first
	l.each(first, func(messages kernel.Messages) {
		for _, e := range mem.Typed[shuffle.Envelope](messages) {
			if at := e.To - start; int64(at) < int64(len(ends)) {
				ends[at] += uint32(copy(encoded[ends[at]:], e.Value))
			}
		}
	})
}
