package bsp

import (
	"math"
	"math/bits"
	"slices"

	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/engine/core"
	"github.com/pregel-go/pregel/internal/engine/kernel"
	"github.com/pregel-go/pregel/vertex"
)

// sweep is one region's part of a sparse superstep.
func (w *worker[V, M]) sweep() {
	first, end := w.sparse.regions.bounds[w.index], w.sparse.regions.bounds[w.index+1]
	due, awake := w.gatherDue(first, end-first), w.gatherAwake(first, end)
	l := &w.slate.load
	l.count, w.tally.due = len(due)+len(awake), len(due)+len(awake)
	for i := range l.samples {
		if len(due) > len(awake) {
			l.samples[i] = due[(2*i+1)*len(due)/(2*len(l.samples))].To
		} else if len(awake) > 0 {
			l.samples[i] = awake[(2*i+1)*len(awake)/(2*len(l.samples))]
		}
	}
	w.wipe()
	w.computeEach(due, awake)
	w.cursor.Sends.Flush()
	w.scatter(1 - w.sparse.turn)
}

// gatherDue returns the region's messages by receiver, combined if they can be.
// Regions ascend, so taking each stream region by region keeps the order of senders.
func (w *worker[V, M]) gatherDue(first, size uint32) []kernel.Message[M] {
	s := &w.slate
	if s.sorter == nil {
		s.sorter = new(kernel.Sorter[M])
	}
	due := s.due[:0]
	for stream := range core.Channels + 1 {
		start := len(due)
		for _, other := range w.workers {
			if other == w {
				due = append(due, s.near.stream(stream)...)
			}
			for _, m := range other.slate.far[w.sparse.turn].stream(stream) {
				if m.To-first < size {
					due = append(due, m)
				}
			}
		}
		if w.sparse.disordered && len(due) > start {
			copy(due[start:], s.sorter.BySender(slices.Clone(due[start:])))
		}
	}
	s.due = s.sorter.ByReceiver(due, first, size)
	switch due = s.due; {
	case w.lists != nil:
	case w.sparse.releasing:
		due = w.combiner.Reduce(due, nil)
	default:
		due = w.combiner.Reduce(due, w.best)
	}
	if w.bucketOf != nil && !w.sparse.releasing {
		due = w.holdSome(due)
	}
	kernel.Prefetch(w.values.Whole(), due)
	return due
}

// gatherAwake lists the region's awake vertices, and puts them to sleep.
func (w *worker[V, M]) gatherAwake(first, end uint32) []uint32 {
	s, awake := &w.states, w.slate.awake[:0]
	if !w.sparse.anyAwake {
		return nil
	}
	for block := range s.awakeBlocks.All() {
		start := w.layout.Starts[block]
		for words := &s.awakeWords[block]; start >= first && start < end && *words != 0; *words &= *words - 1 {
			word := start/64 + uint32(bits.TrailingZeros64(*words))
			for ; s.awake[word] != 0; s.awake[word] &= s.awake[word] - 1 {
				awake = append(awake, 64*word+uint32(bits.TrailingZeros64(s.awake[word])))
			}
		}
	}
	w.slate.awake = awake
	return awake
}

// computeEach computes the vertices of two ascending lists.
func (w *worker[V, M]) computeEach(due []kernel.Message[M], awake []uint32) {
	c := w.cursor
	c.First, c.Values, c.Block, c.Origins = 0, w.values.Whole(), -1, nil
	whole, opened := c.Values != nil && len(w.Attached) == 0, 0 // so no block need be opened
	if whole && w.lists == nil && len(awake) == 0 {
		w.computeCombined(due)
		return
	}
	for len(due)+len(awake) > 0 {
		id := uint32(math.MaxUint32)
		if len(due) > 0 {
			id, c.From = due[0].To, due[0].From
		}
		if len(awake) > 0 && awake[0] <= id {
			id, awake = awake[0], awake[1:]
		}
		var messages []M
		if messages, due = w.takeList(id, due); w.states.retired.Has(id) || w.team.stopped.Load() {
			continue
		}
		if block := w.layout.Block(id); whole {
			c.Block = block
		} else if opened++; block != c.Block {
			w.leaveBlock(opened)
			w.enterBlock(block)
			opened = 0
		}
		c.ID, c.Vote, w.computing = id, 0, true
		w.callee.Compute((*vertex.Vertex[V, M])(&w.sealed), messages)
		w.computing = false
		w.record(id, c.Vote)
	}
	if !whole {
		w.leaveBlock(opened + 1)
	}
}

// computeCombined is the usual case of computeEach. A call clobbers every register,
// so the loop around it does no more than it must, and notes the votes for later.
func (w *worker[V, M]) computeCombined(due []kernel.Message[M]) {
	const skipped = math.MaxUint32
	w.computing = true
	for i := range due {
		m, c := &due[i], w.cursor
		if w.states.retired.Has(m.To) || w.team.stopped.Load() {
			m.From = skipped
			continue
		}
		c.ID, c.From, c.Vote, c.Block = m.To, m.From, 0, w.layout.Block(m.To)
		w.callee.Compute((*vertex.Vertex[V, M])(&w.sealed), mem.One(&m.Value))
		m.From = uint32(c.Vote)
	}
	w.computing = false
	visited, retired := w.states.visited, w.states.retired
	var computed, gone int64
	for i := range due {
		switch id, vote := due[i].To, due[i].From; vote {
		case core.Halt | core.Retire:
			retired.Add(id)
			gone++
			fallthrough
		case core.Halt:
			visited.Add(id)
			computed++
		case 0:
			w.record(id, 0)
		}
	}
	w.tally.computed, w.tally.retired = w.tally.computed+computed, gone
}

// takeList returns the messages for a vertex that lead a list, and the rest.
func (w *worker[V, M]) takeList(v uint32, due []kernel.Message[M]) ([]M, []kernel.Message[M]) {
	list := w.slate.list[:0]
	for ; len(due) > 0 && due[0].To == v; due = due[1:] {
		list = append(list, due[0].Value)
	}
	if w.slate.list = list; len(list) == 0 {
		return nil, due
	}
	return slices.Clip(list), due
}

// record notes that a vertex has been computed, and how it voted.
func (w *worker[V, M]) record(v uint32, vote uint8) {
	w.states.visited.Add(v)
	if w.tally.computed++; vote&core.Retire != 0 {
		w.states.retired.Add(v)
		w.tally.retired++
	}
	if vote != 0 {
		return
	}
	block := w.layout.BlockOf[v/64]
	if w.states.awakeWords[block] == 0 {
		w.awakeBlocks = append(w.awakeBlocks, block)
	}
	w.states.awake.Add(v)
	w.states.awakeWords[block] |= 1 << ((v - w.layout.Starts[block]) / 64)
	w.tally.awake++
}

// send takes direct messages from the cursor.
func (w *worker[V, M]) send(messages []kernel.Message[M]) {
	if w.tally.sent += int64(len(messages)); w.sparse.on {
		if w.slate.sent = append(w.slate.sent, messages...); w.tally.sent <= w.sparse.limit {
			return
		}
		messages, w.slate.sent = w.slate.sent, w.slate.sent[:0] // so the next superstep will not be sparse
	}
	w.next.Lane(w.index).Post(messages, w.layout.BlockOf)
}

// scatter counts the arcs of what the worker's vertices have sent. If they are few
// enough for the next superstep to be sparse, it makes their messages.
func (w *worker[V, M]) scatter(turn uint8) {
	s, total := &w.slate, int64(0)
	far := &s.far[turn]
	split, ends := &s.split, far.ends
	split.Near, split.Far = s.near.messages[:0], far.messages[:0]
	split.First, split.Size = w.sparse.regions.lasting(w.index)
	for i, made := range &w.cursor.Broadcasts {
		if channel := core.Channel(i); len(made) > 0 {
			arcs := split.Find(made, w.Graph.Rows(channel.Side()), w.layout)
			w.count(channel, made, arcs)
			if total += int64(arcs); total <= w.sparse.limit {
				split.Read(made, channel.Weighted(), w.Graph.Short())
			}
			switch {
			case total > w.sparse.limit:
			case w.best != nil:
				w.combiner.Improving.Scatter(split, made, w.best, channel.Weighted())
			default:
				split.Scatter(made, w.states.retired, w.plusFor(channel))
			}
		}
		s.near.ends[i], ends[i] = int32(len(split.Near)), int32(len(split.Far))
	}
	split.Add(s.sent)
	s.near.ends[core.Channels], ends[core.Channels] = int32(len(split.Near)), int32(len(split.Far))
	if s.near.messages = split.Near; ends != far.ends {
		far.ends = ends
	}
	if len(split.Far)+len(far.messages) > 0 {
		far.messages = split.Far
	}
	if w.tally.retired > 0 {
		w.tally.retiredArcs = float64(total) * float64(w.tally.retired) / float64(w.tally.computed)
	}
}

// releaseSparsely makes what the worker holds for the open bucket its direct messages.
func (w *worker[V, M]) releaseSparsely() {
	w.eachReleased(w.index, func(messages []kernel.Message[M]) { w.slate.sent = append(w.slate.sent, messages...) })
	w.scatter(w.sparse.turn)
	w.wipe()
}
