// Package inbox turns the messages of one block into batches of calls. An [Inbox] combines the messages of each
// vertex into one, and [Lists] leaves them as a list for a program that has no combiner.
package inbox

import (
	"math"
	"math/bits"

	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/parallel"
	"github.com/pregel-go/pregel/internal/engine/activity"
	"github.com/pregel-go/pregel/internal/engine/kernel"
	"github.com/pregel-go/pregel/internal/engine/mail/best"
	"github.com/pregel-go/pregel/internal/storage/csr"
	"github.com/pregel-go/pregel/internal/storage/shuffle"
)

// batchCalls is about how many calls are made at a time. So many stay in the fastest cache.
const batchCalls = 256

// An Inbox belongs to one worker, which uses it for block after block, so that it stays in the cache.
// The worker enters a block, folds in its messages, and calls Next until the inbox is empty again.
type Inbox struct {
	_ parallel.Pad
	// Slots has a place for the message of each vertex of the block.
	Slots kernel.Inbox
	// KeepRetired has Next give calls to retired vertices too, as an edit of the graph may yet restore them.
	KeepRetired bool

	kernel   *kernel.Kernel
	layout   *csr.Layout
	vertices *activity.Activity
	best     *best.Array
	worker   int

	block      int
	awakeWords uint64 // the words of the block that have awake vertices which Next has yet to take
	calls      []kernel.Call
	_          parallel.Pad
}

// Cost returns the memory that one inbox takes.
func Cost(layout *csr.Layout, k *kernel.Kernel) int64 {
	return mem.HeapCost(int64(layout.Largest() * k.Kind.Type.Size))
}

// New returns the inbox of one worker.
func New(layout *csr.Layout, k *kernel.Kernel, vertices *activity.Activity, bests *best.Array, worker int) *Inbox {
	in := &Inbox{kernel: k, layout: layout, vertices: vertices, best: bests, worker: worker}
	in.calls = make([]kernel.Call, batchCalls+64)
	if k.Combined() {
		in.Slots = kernel.Inbox{Values: k.Type.Make(layout.Largest() + 1), Best: bests.Slice}
	}
	if k.KnowsSender || k.Alike != nil {
		in.Slots.Origins = make([]kernel.Origin, layout.Largest()+1)
	}
	return in
}

// Enter begins a block. The inbox must be empty.
func (in *Inbox) Enter(block int) {
	in.best.Prepare(block)
	in.block = block
	in.Slots.First = in.layout.Starts[block]
}

// TakeAwake has Next also give calls to the block's awake vertices, whether or not they have a message.
func (in *Inbox) TakeAwake() { in.awakeWords = in.vertices.TakeWords(in.block) }

// Empty reports whether no vertex is left that has a message or is awake.
func (in *Inbox) Empty() bool { return in.Slots.Words|in.awakeWords == 0 }

// Fold combines the messages that a box has for the block. Streams must be folded in ascending order.
func (in *Inbox) Fold(box *shuffle.Box, stream int) {
	in.each(box, func(messages kernel.Messages) { in.kernel.Fold(&in.Slots, messages, stream) })
}

// FoldReleased is Fold for messages that have waited in a bucket. An improving combiner has accepted those before,
// and would now refuse them for only equalling the best. Those that have been beaten meanwhile must have been dropped,
// unless the best messages are paged.
func (in *Inbox) FoldReleased(box *shuffle.Box) {
	fold := in.kernel.Fold
	if in.kernel.Improving != nil {
		fold = in.kernel.Improving.FoldCurrent
	}
	in.each(box, func(messages kernel.Messages) {
		if !in.best.InMemory() {
			messages = in.best.Current(messages)
		}
		fold(&in.Slots, messages, kernel.DirectStream)
	})
}

func (in *Inbox) each(box *shuffle.Box, visit func(kernel.Messages)) {
	if in.kernel.Ordered && box.Holds(in.block) {
		box.EachInOrder(in.worker, in.block, visit)
	} else {
		box.Each(in.worker, in.block, visit)
	}
}

// Next takes the next vertices out of the inbox, and makes their calls the batch. It reports false if the inbox was
// empty. The batch may have no calls even so, as retired vertices get none.
func (in *Inbox) Next(batch *kernel.Batch) (more bool) {
	slots, n := &in.Slots, 0
	for ; !in.Empty() && n < batchCalls; more = true {
		k := uint32(bits.TrailingZeros64(slots.Words|in.awakeWords)) % 64
		word := slots.First/64 + k
		mail, awake := slots.Has[k], uint64(0)
		if !in.KeepRetired {
			mail &^= in.vertices.Retired[word]
		}
		if in.awakeWords>>k&1 != 0 {
			awake = in.vertices.Take(word)
		}
		n += listCalls((*[64]kernel.Call)(in.calls[n:]), slots.First, 64*k, mail, awake)
		slots.Has[k] = 0
		slots.Words &^= 1 << k
		in.awakeWords &^= 1 << k
	}
	batch.Calls, batch.Values, batch.Senders = in.calls[:n], slots.Values, slots.Senders()
	return more
}

// listCalls makes a call for each of 64 vertices that has mail or is awake, and returns how many it has made.
// The 64 vertices start at a place in the block whose first vertex is given.
func listCalls(calls *[64]kernel.Call, first, place uint32, mail, awake uint64) (n int) {
	due := mail | awake
	if mail != 0 && mail != due || awake != 0 && awake != due {
		for ; due != 0; due, n = due&(due-1), n+1 {
			bit, call := uint32(bits.TrailingZeros64(due))%64, &calls[n&63]
			call.ID, call.At = first+place+bit, place+bit
			call.Count, call.Vote = uint32(mail>>bit&1), kernel.Vote(^awake>>bit&1)
		}
		return n
	}
	// All the calls have the same count and vote.
	count, vote := uint32(min(mail, 1)), kernel.Vote(1-min(awake, 1))
	if due != math.MaxUint64 {
		for ; due != 0; due, n = due&(due-1), n+1 {
			at, call := place+uint32(bits.TrailingZeros64(due)), &calls[n&63]
			call.ID, call.At, call.Count, call.Vote = first+at, at, count, vote
		}
		return n
	}
	const nextCall = 1<<32 + 1 // This adds 1 to both ID and At, which share the first half of a call.
	calls[0] = kernel.Call{ID: first + place, At: place, Count: count, Vote: vote}
	halves := (*[64][2]uint64)(mem.As[[2]uint64](calls[:]))
	for i, id, rest := 0, halves[0][0], halves[0][1]; i < 64; i, id = i+2, id+2*nextCall {
		halves[i][0], halves[i][1] = id, rest
		halves[i|1][0], halves[i|1][1] = id+nextCall, rest
	}
	return len(calls)
}
