package mail

import (
	"math"
	"math/bits"
	"slices"
	"sort"

	"github.com/pregel-go/pregel/internal/base/bitset"
	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/engine/kernel"
	"github.com/pregel-go/pregel/internal/storage/shuffle"
)

// batchValues is about how many messages a batch has at most, unless they are one vertex's.
const batchValues = 4096

// lists gives each vertex of a block its messages as a slice, for a program
// without a combiner. Binned messages are sorted by counting, for as many
// vertices at a time as memory allows; pulled ones are collected for a few.
type lists struct {
	memory int64
	// By vertex of the block: its binned messages, what they point to, and where they end in sorted.
	counts, ends []uint32
	bytes        []int64
	marked       []uint32 // the vertices that have any
	sorted       mem.Slice
	end          uint32        // of the vertices whose messages are in sorted
	joined       mem.Slice     // for each vertex, pulled messages and then binned ones
	waiting      []kernel.Call // that have yet to be given their messages
}

func newLists(t *mem.Type, size int, memory int64) *lists {
	return &lists{
		memory: memory, counts: make([]uint32, size), ends: make([]uint32, size), bytes: make([]int64, size),
		sorted: t.Empty(), joined: t.Empty(),
	}
}

// open marks the vertices of a block that may have messages.
func (l *lists) open(r *receiver) {
	in, kind := &r.inbox, r.Kernel.Kind
	for _, i := range l.marked {
		l.counts[i], l.bytes[i] = 0, 0
	}
	l.marked, l.end = l.marked[:0], 0
	r.router.eachInbound(func(box *shuffle.Box) {
		box.Each(r.worker, r.block, func(messages kernel.Messages) {
			receivers := shuffle.To(messages)
			for i := range receivers.Len() {
				to := *receivers.At(i)
				l.counts[to-in.First]++
				if l.counts[to-in.First] == 1 {
					in.Mark(to)
				} else if l.counts[to-in.First] == 0 {
					fault.Throwf("a vertex has 2^32 messages in one superstep; give the program a combiner")
				}
			}
			if !kind.Flat() {
				kind.EachIndirect(messages, func(i int, bytes int64) { l.bytes[*receivers.At(i)-in.First] += bytes })
			}
		})
	})
	for words := in.Words; words != 0; words &= words - 1 {
		k := bits.TrailingZeros64(words)
		for rest := in.Has[k]; rest != 0; rest &= rest - 1 {
			l.marked = append(l.marked, uint32(64*k+bits.TrailingZeros64(rest)))
		}
	}
	if r.router.pulling && slices.ContainsFunc(r.router.active, r.canPull) {
		size := r.layout.Size(r.block)
		in.Words = bitset.Below(bitset.Words(size))
		for k := range bitset.Words(size) {
			in.Has[k] = bitset.Below(min(64, size-64*k))
		}
	}
}

// next is [receiver.nextCalls] with lists.
func (l *lists) next(r *receiver, batch *kernel.Batch) (more bool) {
	if len(l.waiting) == 0 {
		if !r.nextCalls(batch, false) {
			return false
		}
		l.waiting = batch.Calls
		for i := range l.waiting {
			l.waiting[i].Count = 0
		}
	}
	var calls []kernel.Call
	if r.router.pulling {
		calls = l.waiting[:l.pull(r)]
		batch.Values = l.joined
	} else {
		calls = l.waiting[:l.takeSorted(r)]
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
	l.waiting, batch.Calls = l.waiting[len(calls):], calls[:kept]
	return true
}

// takeSorted gives the first waiting calls their binned messages, and returns how many it did.
func (l *lists) takeSorted(r *receiver) (done int) {
	for total := 0; done < len(l.waiting) && total < batchValues; done++ {
		call := &l.waiting[done]
		place, count := call.At, l.counts[call.At]
		if count > 0 && place >= l.end {
			if total > 0 {
				break // the batch still needs what is sorted now
			}
			l.sort(r, place)
		}
		call.At, call.Count, total = l.ends[place]-count, count, total+int(count)
	}
	return done
}

// pull is takeSorted for the messages that the calls pull, followed by their binned ones.
func (l *lists) pull(r *receiver) (done int) {
	active, rows := r.router.active, r.ports[r.worker].rows
	for l.joined = l.joined.Head(0); done < len(l.waiting) && l.joined.Len() < batchValues; {
		calls, place := l.waiting[done:done+1], l.waiting[done].At
		for _, c := range active {
			side := c.Side().Opposite()
			tiles := rows.Tiles(side, calls[0].ID, c.Weighted())
			if len(active) == 1 && len(l.marked) == 0 { // so the calls that follow can go along with this one
				rest := l.waiting[done:]
				calls = rest[:sort.Search(len(rest), func(i int) bool { return rest[i].ID >= rows.End(side) })]
			}
			calls = calls[:r.Kernel.Collect(&l.joined, batchValues, calls, tiles, &r.router.senders[c])]
		}
		if count := l.counts[place]; count > 0 {
			if place >= l.end {
				l.sort(r, place)
			}
			l.joined = l.joined.Append(l.sorted.Range(int(l.ends[place]-count), int(l.ends[place])))
			calls[0].Count += count
		}
		done += len(calls)
	}
	return done
}

// sort sorts the binned messages of one vertex of the block, and of as many after it as fit.
func (l *lists) sort(r *receiver, from uint32) {
	at, _ := slices.BinarySearch(l.marked, from)
	size, total, bytes := int64(r.Kernel.Type.Size), int64(0), int64(0)
	for _, i := range l.marked[at:] {
		count := int64(l.counts[i])
		bytes += l.bytes[i] + count*size
		if total > 0 && (bytes > l.memory || total+count > math.MaxInt32) {
			break
		}
		l.ends[i], total, l.end = uint32(total), total+count, i+1
	}
	if run := r.Run; total > int64(l.sorted.Cap()) && bytes > l.memory {
		// One vertex has more messages than the share for lists, and needs them all at once.
		trial := run.Budget.NewAccount()
		defer trial.Close()
		run.Account.SetBusy(false)
		fault.Check(trial.Await(r.Schedule.Context(), total*size, "giving one vertex all its messages, which a combiner would avoid,"))
		run.Account.SetBusy(true)
	}
	l.sorted = l.sorted.Resize(int(total))
	r.router.eachInbound(func(box *shuffle.Box) {
		box.EachInOrder(r.worker, r.block, func(messages kernel.Messages) {
			r.Kernel.Arrange(l.sorted, messages, r.inbox.First+from, l.ends[from:l.end])
		})
	})
}
