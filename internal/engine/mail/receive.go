package mail

import (
	"math"
	"math/bits"

	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/parallel"
	"github.com/pregel-go/pregel/internal/engine/kernel"
	"github.com/pregel-go/pregel/internal/storage/csr"
	"github.com/pregel-go/pregel/internal/storage/shuffle"
)

// batchCalls is about how many calls are made at a time. They stay in the fastest cache.
const batchCalls = 256

// A receiver is one worker's means of turning a block's messages into calls.
type receiver struct {
	_ parallel.Pad
	*common
	router *router
	worker int

	block      int
	computed   bool   // any vertex of it is due
	awakeWords uint64 // of it, that have not been taken
	inbox      kernel.Inbox
	lists      *lists // nil if there is a combiner
	calls      []kernel.Call

	stream    int           // being folded into the inbox
	pulled    kernel.Outlet // drains into fold
	reader    csr.Reader
	selection csr.Selection
	_         parallel.Pad
}

func newReceiver(router *router, worker int, listMemory int64) *receiver {
	r := &receiver{common: router.common, router: router, worker: worker, reader: csr.NewStreamReader()}
	k, size := r.Kernel, r.layout.Largest()
	r.calls = make([]kernel.Call, batchCalls+64)
	if !k.Combined() {
		r.lists = newLists(k.Type, size, max(listMemory/3, int64(r.Run.Budget.PageSize()))) // it is on the heap, and may have been outgrown once
		return r
	}
	r.inbox, r.pulled = kernel.Inbox{Values: k.Type.Make(size + 1), Best: r.best}, k.NewOutlet(r.fold)
	if k.KnowsSender || k.Alike != nil {
		r.inbox.Origins = make([]kernel.Origin, size+1)
	}
	return r
}

func (r *receiver) enter(block int) { r.block, r.inbox.First = block, r.layout.Starts[block] }

// foldAll fills the inbox: the channels in order, and then the direct messages.
func (r *receiver) foldAll() {
	for _, c := range r.router.active {
		r.stream = int(c)
		if r.router.pulling {
			r.pull(c)
		} else {
			r.foldBin(r.router.pushed[c])
		}
	}
	r.stream = kernel.Channels
	r.foldBin(r.direct)
}

func (r *receiver) foldBin(box *shuffle.Box) {
	if r.Kernel.Ordered && box.Holds(r.block) {
		box.EachInOrder(r.worker, r.block, r.fold)
	} else {
		box.Each(r.worker, r.block, r.fold)
	}
}

func (r *receiver) fold(messages kernel.Messages) {
	if improving := r.Kernel.Improving; improving != nil && r.releasing {
		improving.FoldCurrent(&r.inbox, messages, r.stream)
	} else {
		r.Kernel.Fold(&r.inbox, messages, r.stream)
	}
}

func (r *receiver) pull(c kernel.Channel) {
	if !r.canPull(c) {
		return
	}
	k, rows, side, senders := r.Kernel, r.ports[r.worker].rows, c.Side().Opposite(), &r.router.senders[c]
	r.reader.Keep = rows.WillRead(side)
	r.reader.Each(rows.Outline(side, r.inbox.First), &r.selection, c.Weighted(), func(t *csr.Tile) {
		switch {
		case r.router.alike:
			k.PullAlike(&r.inbox, t, senders)
		case k.Pull[c.Weighing()] != nil:
			k.Pull[c.Weighing()](&r.inbox, t, senders)
		case k.Custom:
			k.Combine(&r.inbox, t, senders)
		default:
			k.Gather(&r.pulled, t, senders)
		}
	})
	r.pulled.Flush()
}

// canPull selects the vertices of the block that could pull a channel, and reports
// whether there are any. The rows of the others are left unread.
func (r *receiver) canPull(c kernel.Channel) bool {
	return r.Run.Graph.Rows(c.Side().Opposite()).Arcs[r.block] > 0 && r.selection.AllBut(r.layout, r.block, r.activity.Retired)
}

// nextCalls takes the next vertices that are awake or have a message out of the inbox,
// unless there are none. Those that have retired are left out, unless they may yet be restored.
func (r *receiver) nextCalls(batch *kernel.Batch, restorable bool) (more bool) {
	in, n := &r.inbox, 0
	for ; in.Words|r.awakeWords != 0 && n < batchCalls; more = true {
		k := uint32(bits.TrailingZeros64(in.Words|r.awakeWords)) % 64
		word, awake, retired := in.First/64+k, uint64(0), uint64(0)
		if !restorable {
			retired = r.activity.Retired[word]
		}
		if r.awakeWords>>k&1 != 0 {
			awake = r.activity.Take(word)
		}
		n += listCalls((*[64]kernel.Call)(r.calls[n:]), in.First, 64*k, in.Has[k]&^retired, awake)
		in.Has[k], in.Words, r.awakeWords = 0, in.Words&^(1<<k), r.awakeWords&^(1<<k)
	}
	batch.Calls, batch.Values, batch.Senders = r.calls[:n], in.Values, in.Senders()
	return more
}

// listCalls makes a call for each of 64 vertices, from a place in a block on, that has mail or is awake.
func listCalls(calls *[64]kernel.Call, first, place uint32, mail, awake uint64) (n int) {
	const nextCall = 1<<32 + 1 // adds 1 to both ID and At
	due := mail | awake
	if (mail == 0 || mail == due) && (awake == 0 || awake == due) { // so the calls differ in two fields
		count, vote := uint32(min(mail, 1)), kernel.Vote(1-min(awake, 1))
		if due == math.MaxUint64 {
			calls[0] = kernel.Call{ID: first + place, At: place, Count: count, Vote: vote}
			halves := (*[64][2]uint64)(mem.As[[2]uint64](calls[:]))
			for i, id, rest := 0, halves[0][0], halves[0][1]; i < 64; i, id = i+2, id+2*nextCall {
				halves[i][0], halves[i][1], halves[i|1][0], halves[i|1][1] = id, rest, id+nextCall, rest
			}
			return len(calls)
		}
		for ; due != 0; due, n = due&(due-1), n+1 {
			at, call := place+uint32(bits.TrailingZeros64(due)), &calls[n&63]
			call.ID, call.At, call.Count, call.Vote = first+at, at, count, vote
		}
		return n
	}
	for ; due != 0; due, n = due&(due-1), n+1 {
		bit, call := uint32(bits.TrailingZeros64(due))%64, &calls[n&63]
		call.ID, call.At, call.Count, call.Vote = first+place+bit, place+bit, uint32(mail>>bit&1), kernel.Vote(^awake>>bit&1)
	}
	return n
}
