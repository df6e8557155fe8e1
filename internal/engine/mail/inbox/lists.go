package inbox

import (
	"math"
	"math/bits"
	"slices"

	"github.com/pregel-go/pregel/internal/base/bitset"
	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/engine/kernel"
	"github.com/pregel-go/pregel/internal/engine/mail/boxes"
	"github.com/pregel-go/pregel/internal/storage/shuffle"
)

// batchValues is about how many messages a batch has at most, unless all are for one vertex.
const batchValues = 4096

// Lists gives each vertex of a block its messages as a slice, for a program without a combiner. The messages in
// boxes are sorted by counting, for as many vertices at a time as memory allows. Pulled messages are collected
// for a few vertices at a time.
type Lists struct {
	inbox    *Inbox // It marks the vertices that may have messages, and holds no values.
	memory   int64
	overdraw func(bytes int64)

	inbound []boxes.Inbound
	puller  Puller // nil unless the block's vertices pull

	counts []uint32 // how many messages the boxes have for each vertex of the block
	bytes  []int64  // the size of what those messages point to
	ends   []uint32 // where those messages end in sorted
	marked []uint32 // the places in the block whose count is not 0

	sorted    mem.Slice
	sortedEnd uint32        // the place in the block up to which the messages are in sorted
	joined    mem.Slice     // for each call of the batch, its pulled messages and then its sorted ones
	waiting   []kernel.Call // the calls that have yet to be given their messages
}

// A Puller collects the messages that vertices pull, as the method of that name in package pull describes.
type Puller interface {
	Collect(worker int, list *mem.Slice, enough int, calls []kernel.Call) (served int)
}

// NewLists returns lists that go with an inbox, and that sort about so many bytes of messages at a time.
// If a single vertex has more, overdraw is told how many first. It may wait for memory, or throw.
func NewLists(in *Inbox, memory int64, overdraw func(bytes int64)) *Lists {
	size := in.layout.Largest()
	return &Lists{
		inbox: in, memory: memory, overdraw: overdraw,
		counts: make([]uint32, size), bytes: make([]int64, size), ends: make([]uint32, size),
		sorted: in.kernel.Type.Empty(), joined: in.kernel.Type.Empty(),
	}
}

// Open counts the messages that some boxes have for the block that the inbox has entered. If the puller is not nil,
// any vertex of the block may also have messages to pull, which come before the others.
func (l *Lists) Open(inbound []boxes.Inbound, puller Puller) {
	for _, place := range l.marked {
		l.counts[place], l.bytes[place] = 0, 0
	}
	l.marked, l.sortedEnd = l.marked[:0], 0
	l.inbound, l.puller = inbound, puller
	in, slots := l.inbox, &l.inbox.Slots
	for _, from := range inbound {
		from.Box.Each(in.worker, in.block, l.count)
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
	if kind := l.inbox.kernel.Kind; !kind.Flat() {
		kind.EachIndirect(messages, func(i int, bytes int64) { l.bytes[*receivers.At(i)-slots.First] += bytes })
	}
}

// Next is [Inbox.Next] for calls that may each have any number of messages.
func (l *Lists) Next(batch *kernel.Batch) (more bool) {
	if len(l.waiting) == 0 {
		if !l.inbox.Next(batch) {
			return false
		}
		l.waiting = batch.Calls
		for i := range l.waiting {
			l.waiting[i].Count = 0
		}
	}
	var calls []kernel.Call
	if l.puller != nil {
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

// serveJoined is serveSorted for the messages that the calls pull, followed by their messages from the boxes.
func (l *Lists) serveJoined() (served int) {
	l.joined = l.joined.Head(0)
	for served < len(l.waiting) && l.joined.Len() < batchValues {
		calls := l.waiting[served:]
		place := calls[0].At
		if len(l.marked) > 0 { // Messages from the boxes may have to go between those of two calls.
			calls = calls[:1]
		}
		served += l.puller.Collect(l.inbox.worker, &l.joined, batchValues, calls)
		if count := l.counts[place]; count > 0 {
			if place >= l.sortedEnd {
				l.sort(place)
			}
			l.joined = l.joined.Append(l.sorted.Range(int(l.ends[place]-count), int(l.ends[place])))
			calls[0].Count += count
		}
	}
	return served
}

// sort sorts the messages that the boxes have for one place in the block, and for as many later places as fit.
func (l *Lists) sort(first uint32) {
	in := l.inbox
	at, _ := slices.BinarySearch(l.marked, first)
	size := int64(in.kernel.Type.Size)
	var total, bytes int64
	for _, place := range l.marked[at:] {
		count := int64(l.counts[place])
		bytes += l.bytes[place] + count*size
		if total > 0 && (bytes > l.memory || total+count > math.MaxInt32) {
			break
		}
		l.ends[place] = uint32(total)
		l.sortedEnd = place + 1
		total += count
	}
	if total > int64(l.sorted.Cap()) && bytes > l.memory {
		l.overdraw(total * size)
	}
	l.sorted = l.sorted.Resize(int(total))
	for _, from := range l.inbound {
		from.Box.EachInOrder(in.worker, in.block, func(messages kernel.Messages) {
			in.kernel.Arrange(l.sorted, messages, in.Slots.First+first, l.ends[first:l.sortedEnd])
		})
	}
}
