package inbox

import (
	"math"
	"math/bits"

	"github.com/pregel-go/pregel/internal/base/bitset"
	"github.com/pregel-go/pregel/internal/base/codec"
	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/engine/kernel"
	"github.com/pregel-go/pregel/internal/engine/mail/boxes"
	"github.com/pregel-go/pregel/internal/storage/shuffle"
)

// A batch has at most about so many messages, decoded from about so many bytes, unless all are for one vertex.
const (
	batchValues = 4096
	batchBytes  = 32 << 10
)

// Lists gives each vertex of a block its messages as a slice, for a program without a combiner. The messages in
// boxes are sorted by counting, for as many vertices at a time as memory allows. Pulled messages are collected
// for a few vertices at a time. Messages that the boxes have sealed are sorted as bytes, and decoded only for a batch.
type Lists struct {
	inbox    *Inbox // It marks the vertices that may have messages, and holds no values.
	memory   int64
	overdraw func(bytes int64)
	coder    *codec.Coder // nil if the messages are flat

	inbound []boxes.Inbound
	puller  Puller // nil unless the block's vertices pull
	sealed  bool   // The block's messages are read as envelopes.

	counts []uint32 // how many messages the boxes have for each vertex of the block
	bytes  []int64  // the size of those messages, if they are sealed
	marked []uint32 // the places in the block whose count is not 0

	sorting
	joined  mem.Slice     // for each call of the batch, its pulled messages and then its sorted ones
	waiting []kernel.Call // the calls that have yet to be given their messages
}

// A Puller collects the messages that vertices pull, as the method of that name in package pull describes.
type Puller interface {
	Collect(worker int, list *mem.Slice, enough int, calls []kernel.Call) (served int)
}

// NewLists returns lists that go with an inbox, and that sort about so many bytes of messages at a time.
// If a single vertex has more, overdraw is told how many first. It may wait for memory, or throw.
func NewLists(in *Inbox, memory int64, overdraw func(bytes int64)) *Lists {
	size := in.layout.Largest()
	l := &Lists{
		inbox: in, memory: min(memory, math.MaxInt32), overdraw: overdraw,
		counts: make([]uint32, size), joined: in.kernel.Type.Empty(),
	}
	l.ends, l.sorted = make([]uint32, size), in.kernel.Type.Empty()
	if kind := &in.kernel.Kind; !kind.Flat() {
		l.coder, l.bytes = kind.Values.NewCoder(), make([]int64, size)
	}
	return l
}

// Open counts the messages that some boxes have for the block that the inbox has entered. If the puller is not nil,
// any vertex of the block may also have messages to pull, which come before the others.
func (l *Lists) Open(inbound []boxes.Inbound, puller Puller) {
	for _, place := range l.marked {
		l.counts[place] = 0
		if l.sealed {
			l.bytes[place] = 0
		}
	}
	l.marked, l.sortedEnd = l.marked[:0], 0
	l.inbound, l.puller = inbound, puller
	in, slots := l.inbox, &l.inbox.Slots
	l.sealed = false
	for _, from := range inbound {
		l.sealed = l.sealed || from.Box.Sealed(in.block)
	}
	for _, from := range inbound {
		if l.sealed {
			from.Box.EachSealed(in.worker, in.block, l.count)
		} else {
			from.Box.Each(in.worker, in.block, l.count)
		}
	}
	for words := slots.Words; words != 0; words &= words - 1 {
		k := bits.TrailingZeros64(words)
		for rest := slots.Has[k]; rest != 0; rest &= rest - 1 {
			l.marked = append(l.marked, uint32(64*k+bits.TrailingZeros64(rest)))
		}
	}
	if puller != nil {
		size := in.layout.Size(in.block)
		slots.Words = bitset.Below(bitset.Words(size))
		for k := range bitset.Words(size) {
			slots.Has[k] = bitset.Below(min(64, size-64*k))
		}
	}
}

func (l *Lists) count(messages kernel.Messages) {
	slots, receivers := &l.inbox.Slots, shuffle.To(messages)
	for i := range receivers.Len() {
		to := *receivers.At(i)
		l.counts[to-slots.First]++
		switch l.counts[to-slots.First] {
		case 1:
			slots.Mark(to)
		case 0:
			fault.Throwf("a vertex has 2^32 messages in one superstep; give the program a combiner")
		}
	}
	if l.sealed {
		for _, e := range mem.Typed[shuffle.Envelope](messages) {
			l.bytes[e.To-slots.First] += int64(len(e.Value))
		}
	}
}

// Next is [Inbox.Next] for calls that may each have any number of messages.
func (l *Lists) Next(batch *kernel.Batch) (more bool) {
	if len(l.waiting) == 0 {
		if !l.inbox.Next(batch) {
			l.dropSplit()
			return false
		}
		l.waiting = batch.Calls
		for i := range l.waiting {
			l.waiting[i].Count = 0
		}
	}
	var calls []kernel.Call
	if l.puller != nil || l.sealed {
		calls = l.waiting[:l.serveJoined()]
		batch.Values = l.joined
	} else {
		calls = l.waiting[:l.serveSorted()]
		batch.Values = l.sorted
	}
	kept := 0
	for i := range calls {
		if calls[i].Count > 0 || calls[i].Vote == kernel.StayAwake {
			if kept < i {
				calls[kept] = calls[i]
			}
			kept++
		}
	}
	l.waiting = l.waiting[len(calls):]
	batch.Calls = calls[:kept]
	return true
}

// serveSorted gives the first waiting calls their messages from the boxes, and returns how many calls it has served.
func (l *Lists) serveSorted() (served int) {
	for total := 0; served < len(l.waiting) && total < batchValues; served++ {
		call := &l.waiting[served]
		place, count := call.At, l.counts[call.At]
		if count > 0 && place >= l.sortedEnd {
			if total > 0 {
				break // The batch still needs the messages that are sorted now.
			}
			l.sort(place)
		}
		call.At, call.Count = l.ends[place]-count, count
		total += int(count)
	}
	return served
}

// serveJoined is serveSorted for the messages that the calls pull, if any, followed by their messages from the boxes.
func (l *Lists) serveJoined() (served int) {
	if l.sealed {
		l.joined.Clear() // Otherwise the messages of a hub would stay alive until there is another such hub.
	}
	l.joined = l.joined.Head(0)
	for decoded := int64(0); served < len(l.waiting) && l.joined.Len() < batchValues && decoded < batchBytes; {
		calls := l.waiting[served:]
		place := calls[0].At
		if len(l.marked) > 0 { // Messages from the boxes may have to go between those of two calls.
			calls = calls[:1]
		}
		if l.puller != nil {
			served += l.puller.Collect(l.inbox.worker, &l.joined, batchValues, calls)
		} else {
			calls[0].At = uint32(l.joined.Len())
			served++
		}
		count := l.counts[place]
		calls[0].Count += count
		switch {
		case count == 0:
		case l.sealed:
			l.joinDecoded(place)
			decoded += l.bytes[place]
		default:
			if place >= l.sortedEnd {
				l.sort(place)
			}
			l.joined = l.joined.Append(l.sorted.Range(int(l.ends[place]-count), int(l.ends[place])))
		}
	}
	return served
}

// joinDecoded decodes the sealed messages for one place in the block, and appends them to joined.
func (l *Lists) joinDecoded(place uint32) {
	next, count := l.joined.Len(), int(l.counts[place])
	if bytes := int64(count * l.joined.Type().Size); bytes > l.memory && next+count > l.joined.Cap() {
		l.overdraw(bytes)
	}
	l.joined = l.joined.Grow(count).Head(next + count)
	l.joined.From(next).Clear()
	if l.bytes[place] > l.memory { // These messages need no sorting, and there is no room for a copy of their bytes.
		to := l.inbox.Slots.First + place
		l.prepare(place)
		l.each(place, func(messages kernel.Messages) {
			for _, e := range mem.Typed[shuffle.Envelope](messages) {
				if e.To == to {
					l.coder.Decode(l.joined.Address(next), e.Value)
					next++
				}
			}
		})
		return
	}
	if place >= l.sortedEnd {
		l.sortSealed(place)
	}
	for rest := l.encoded[int64(l.ends[place])-l.bytes[place]:]; next < l.joined.Len(); next++ {
		rest = l.coder.Decode(l.joined.Address(next), rest)
	}
}
