package bsp

import (
	"math/bits"

	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/opaque"
	"github.com/pregel-go/pregel/internal/base/parallel"
	"github.com/pregel-go/pregel/internal/engine/core"
	"github.com/pregel-go/pregel/internal/engine/kernel"
	"github.com/pregel-go/pregel/internal/storage/csr"
	"github.com/pregel-go/pregel/internal/storage/shuffle"
	"github.com/pregel-go/pregel/vertex"
)

// A worker is what one goroutine needs to compute blocks. While it has a block,
// the block's values, bitmap words and messages are its alone.
type worker[V, M any] struct {
	_ parallel.Pad
	*engine[V, M]
	index     int
	sealed    core.Sealed[V, M]
	cursor    *core.Cursor[V, M]   // inside sealed
	callee    vertex.Program[V, M] // the program, or a tracer around it
	computing bool                 // Compute is running

	inbox   kernel.Inbox[M]
	lists   *lists[M] // nil if there is a combiner
	stream  int       // being folded into the inbox
	fold    func([]kernel.Message[M])
	pulled  kernel.Outlet[M] // drains into fold
	pushing kernel.Outlet[M] // drains into pushTo
	pushTo  *shuffle.Lane[M]
	amend   func([]kernel.Message[M]) []kernel.Message[M] // on the way there; may be nil

	reader    csr.Reader
	selection csr.Selection
	senders   []kernel.Message[M] // of one block
	habits    [2]habit            // by side

	slate     slate[M]
	condensed []kernel.Message[M] // for another rank

	tally       tally[M]
	awakeBlocks []uint32
	_           parallel.Pad
}

func newWorker[V, M any](e *engine[V, M], index int, listMemory int64) *worker[V, M] {
	w := &worker[V, M]{engine: e, index: index, callee: e.program, reader: csr.NewStreamReader()}
	w.slate.list, w.awakeBlocks = parallel.Apart[M](), parallel.Apart[uint32]()
	size := e.layout.Largest()
	if e.combiner.Combine == nil {
		w.lists = newLists[M](size, listMemory, e.Budget.PageSize())
	} else {
		w.inbox = kernel.Inbox[M]{Messages: make([]M, size), Origins: make([]kernel.Origin, size), Best: e.best}
	}
	w.fold = func(messages []kernel.Message[M]) {
		if e.releasing && e.best != nil {
			kernel.FoldFirst(&w.inbox, messages, w.stream) // they have been accepted once
		} else {
			e.combiner.Fold(&w.inbox, messages, w.stream)
		}
	}
	w.pulled = kernel.NewOutlet(w.fold)
	w.pushing = kernel.NewOutlet(func(messages []kernel.Message[M]) {
		if w.amend != nil {
			messages = w.amend(messages)
		}
		w.pushTo.Post(messages, e.layout.BlockOf)
	})

	c := opaque.Open(&w.sealed)
	c.Attach(e.Run, index)
	w.cursor = c
	c.Plus, c.NoPlus = kernel.PlusFor[M](e.Graph.Weights)
	c.Sends, c.KnowsSender = kernel.NewOutlet(w.send), e.best != nil || e.combiner.KnowsSender && e.bucketOf == nil
	e.sparse.loads = append(e.sparse.loads, &w.slate.load)
	return w
}

// compute delivers what is in flight and computes every vertex that is due.
func (e *engine[V, M]) compute() {
	if e.sparse.on {
		e.computeSparsely()
		return
	}
	work := e.inFlight + e.states.awakeCount
	if e.routing.pulling {
		e.agenda.addAll(e.layout.Blocks())
		work += int64(e.Graph.Vertices)
	} else {
		copy(e.agenda.marks, e.states.awakeBlocks)
		e.mail.MarkUsed(e.agenda.marks)
		for _, c := range e.routing.active {
			c.pushed.MarkUsed(e.agenda.marks)
		}
	}
	e.inParallel(work, e.tasks.compute)

	e.mail.Clear()
	for _, c := range e.routing.active {
		c.pushed.Clear()
	}
	e.routing.active, e.routing.pulling, e.releasing, e.inFlight = e.routing.active[:0], false, false, 0
	for _, w := range e.workers {
		e.step.Active += w.tally.computed
	}
}

func (w *worker[V, M]) compute(block int) {
	c, in, s := w.cursor, &w.inbox, &w.states
	if c.Enter(block); c.KnowsSender {
		c.Origins = in.Origins
	}
	w.deliver(block)
	words := in.Words | s.awakeWords[block]
	if in.Words = 0; words == 0 {
		return
	}
	c.Values = w.values.Open(w.index, block)
	w.prefetchValues(words)
	var computed, retired int
	var awakeWords uint64
	for ; words != 0; words &= words - 1 {
		k := bits.TrailingZeros64(words) % 64
		word := c.First/64 + uint32(k)
		ran, halted, gone := w.computeWord(word*64, in.Has[k]&^s.retired[word], s.awake[word])
		in.Has[k] = 0
		if awake := ran &^ halted; awake != s.awake[word] || awake != 0 {
			s.awake[word] = awake
			awakeWords |= min(awake, 1) << k
			w.tally.awake += int64(bits.OnesCount64(awake))
		}
		s.visited[word] |= ran
		if gone != 0 {
			s.retired[word] |= gone
		}
		computed, retired = computed+bits.OnesCount64(ran), retired+bits.OnesCount64(gone)
	}
	w.leaveBlock(computed)
	if awakeWords != 0 || s.awakeWords[block] != 0 {
		s.awakeWords[block] = awakeWords
	}
	if awakeWords != 0 {
		w.awakeBlocks = append(w.awakeBlocks, uint32(block))
	}
	w.tally.computed += int64(computed)
	if retired > 0 {
		w.tally.retired += int64(retired)
		w.tally.retiredArcs += s.arcsOf(block, retired)
	}
	w.dispatch(block)
	w.leaveRows()
}

// prefetchValues asks for the values of the vertices with mail, where they are too
// few for the processor to see a pattern.
func (w *worker[V, M]) prefetchValues(words uint64) {
	var indices [64]uint32
	n := 0
	for ; words != 0; words &= words - 1 {
		k := bits.TrailingZeros64(words) % 64
		for rest := w.inbox.Has[k]; rest != 0 && n < len(indices); rest &= rest - 1 {
			indices[n] = uint32(64*k + bits.TrailingZeros64(rest))
			n++
		}
	}
	mem.Prefetch(w.cursor.Values, indices[:n])
}

func (w *worker[V, M]) enterBlock(block int) {
	w.cursor.Enter(block)
	w.cursor.Values = w.values.Open(w.index, block)
}

// leaveBlock puts back the open block, if any, of which so many vertices were computed.
func (w *worker[V, M]) leaveBlock(computed int) {
	if c := w.cursor; c.Block >= 0 {
		w.values.Close(w.index, c.Block, c.Values, computed)
	}
	for _, attached := range w.Attached {
		attached.Leave(w.index)
	}
}

// computeWord computes those of the 64 vertices from start on that have mail or
// are awake. It returns which ran, which of them halted, and which retired.
func (w *worker[V, M]) computeWord(start uint32, mail, awake uint64) (ran, halted, retired uint64) {
	c, program, v := w.cursor, w.callee, (*vertex.Vertex[V, M])(&w.sealed)
	stopped := &w.team.stopped
	for due := mail | awake; due != 0 && !stopped.Load(); due &= due - 1 {
		bit := due & -due
		c.ID, c.Vote = start+uint32(bits.TrailingZeros64(due)), 0
		var messages []M
		switch i := c.ID - c.First; {
		case mail&bit == 0:
		case w.lists == nil:
			messages = w.inbox.Messages[i : i+1 : i+1]
		default:
			if messages = w.listFor(c.ID); len(messages) == 0 && awake&bit == 0 {
				continue
			}
		}
		w.computing = true
		program.Compute(v, messages)
		w.computing = false
		ran, halted, retired = ran|bit, halted|bit*uint64(c.Vote&core.Halt), retired|bit*uint64(c.Vote/core.Retire)
	}
	return ran, halted, retired
}

// dispatch hands over what the vertices of a block have sent.
func (w *worker[V, M]) dispatch(block int) {
	c := w.cursor
	c.Sends.Flush()
	for i := range c.Broadcasts {
		made := c.Broadcasts[i]
		if len(made) == 0 {
			continue
		}
		channel := &w.channels[i]
		arcs := int(w.Graph.Rows(channel.Side()).Arcs[block])
		if len(made) < w.layout.Size(block) {
			arcs = kernel.CountArcs(c.Outline(channel.Side()), made)
		}
		if w.count(channel.Channel, made, arcs); arcs > 0 {
			channel.made.Lane(w.index).Append(block, made)
		}
		c.Broadcasts[i] = made[:0]
	}
}

// count notes broadcasts that go along so many arcs.
func (w *worker[V, M]) count(channel core.Channel, made []kernel.Message[M], arcs int) {
	if arcs > 0 {
		w.tally.arcs[channel] += int64(arcs)
		w.tally.likeness.see(made, !channel.Weighted(), w.combiner.Alike)
	}
}
