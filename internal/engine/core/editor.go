package core

import (
	"encoding/binary"
	"slices"
	"sync/atomic"

	"github.com/pregel-go/pregel/internal/base/bitset"
	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/storage/csr"
	"github.com/pregel-go/pregel/internal/storage/shuffle"
)

// An Op is a kind of edit. They are applied in this order.
type Op uint8

// The edits.
const (
	RemoveEdge Op = iota
	RemoveVertex
	AddVertex
	AddEdge
)

// A request is filed with the vertex To, about its neighbour From on one side.
type request = shuffle.Record[edit]

type edit struct {
	weight float64
	op     Op
	side   uint8
}

// An Editor collects a superstep's requests to change the graph, and applies
// them to the run's draft of it.
type Editor struct {
	inert
	Absent bitset.Set // removed, or spare and not yet added

	run      *Run
	draft    *csr.Draft
	loaded   int // vertices
	pool     *shuffle.Pool[edit]
	requests *shuffle.Box[edit]
	pending  atomic.Bool
	doomed   bitset.Set // being removed at this barrier
	desks    []*editDesk
}

// Init registers the editor with a run, and gives the run a draft of its graph.
func (e *Editor) Init(r *Run, spare int) {
	if r.Editor != nil || spare < 0 || int64(r.Graph.Vertices)+int64(spare) > csr.MaxVertices {
		fault.Throwf("a program can have one editor, with spare vertices from 0 up to the limit of a graph")
	}
	e.run, e.loaded, e.draft = r, r.Graph.Vertices, csr.NewDraft(r.Graph, spare, r.Budget, r.Scratch)
	r.Editor, r.Graph, r.Shared = e, &e.draft.Graph, append(r.Shared, e)
}

// Cost implements Shared.
func (e *Editor) Cost() int64 {
	return mem.HeapCost(int64(e.draft.Vertices/4)) + shuffle.IndexCost(e.draft.Blocks, e.run.Workers)
}

// Reserve implements Shared.
func (e *Editor) Reserve() {
	n := e.draft.Vertices
	e.Absent, e.doomed = bitset.New(n), bitset.New(n)
	for v := e.loaded; v < n; v++ {
		e.Absent.Add(uint32(v))
	}
	for range e.run.Workers {
		e.desks = append(e.desks, &editDesk{rewriter: e.draft.NewRewriter()})
	}
}

// Allow implements Shared.
func (e *Editor) Allow(bytes int64) int64 {
	r := e.run
	var err error
	e.pool, err = shuffle.NewPool[edit](shuffle.Config{
		Budget: r.Budget, Scratch: r.Scratch, Workers: r.Workers, Bins: e.draft.Blocks, Memory: bytes / 4, MaxChunk: 4 << 10,
	})
	fault.Check(err)
	e.requests, e.draft.Allowance = e.pool.NewBox(e.draft.Blocks, false), bytes/2
	return bytes // the rest is for the block being rewritten
}

// Spare returns spare vertex i.
func (e *Editor) Spare(i int) uint32 {
	if spare := e.draft.Vertices - e.loaded; i < 0 || i >= spare {
		fault.Throwf("there is no spare vertex %d; NewEditor was asked for %d", i, spare)
	}
	return uint32(e.loaded + i)
}

// Request files an edit. That of a vertex has it as both ends.
func (e *Editor) Request(c *Context, op Op, from, to uint32, weight float64) {
	c.CheckVertex(from, "an edit names")
	c.CheckVertex(to, "an edit names")
	if weight-weight != 0 {
		fault.Throwf("an edge was added with the weight %v; weights must be finite", weight)
	}
	both := [2]request{
		{Value: edit{weight + 0, op, 0}, To: from, From: to},
		{Value: edit{weight + 0, op, uint8(e.draft.Sides() - 1)}, To: to, From: from},
	}
	e.requests.Lane(c.Worker).Post(both[:], e.draft.Layout.BlockOf)
	if !e.pending.Load() {
		e.pending.Store(true)
	}
}

// Pending reports whether there are edits to apply. The editor may be nil.
func (e *Editor) Pending() bool { return e != nil && e.pending.Load() }

// EditVertices applies the edits of vertices, telling the engine of each, and
// adds the blocks whose edges must be rewritten to a set.
func (e *Editor) EditVertices(blocks bitset.Set, remove, add func(v uint32)) {
	e.requests.Settle()
	e.requests.MarkUsed(blocks)
	for _, block := range slices.Collect(blocks.All()) {
		for _, op := range []Op{RemoveVertex, AddVertex} {
			c := Context{Run: e.run}
			c.Enter(int(block))
			e.requests.Each(0, int(block), func(requests []request) {
				for _, r := range requests {
					switch absent := e.Absent.Has(r.To); {
					case r.Value.op == op && op == RemoveVertex && !absent:
						c.ID = r.To
						e.doom(&c, blocks)
						remove(r.To)
					case r.Value.op == op && op == AddVertex && absent:
						e.Absent[r.To/64] &^= 1 << (r.To % 64)
						add(r.To)
					}
				}
			})
		}
	}
}

func (e *Editor) doom(c *Context, blocks bitset.Set) {
	const bothSides = 3
	e.Absent.Add(c.ID)
	e.doomed.Add(c.ID)
	for _, u := range c.Neighbors(bothSides) {
		blocks.Add(e.draft.Layout.BlockOf[u/64])
	}
}

// Finish ends the applying of edits.
func (e *Editor) Finish() {
	e.requests.Clear()
	e.pending.Store(false)
	clear(e.doomed)
	e.draft.Recount()
	for _, attached := range e.run.Attached {
		attached.Flush()
	}
}

// Save implements Shared. A rewritten block is a blob of its number and side, a
// blob for each tile, and an empty one.
func (e *Editor) Save(a Archive) {
	SaveSlice(a.Put, e.Absent)
	for block := range e.draft.Blocks {
		for side := range csr.Side(e.draft.Sides()) {
			begun := false
			e.draft.EachTile(side, block, func(data []byte) {
				if !begun {
					a.Put(binary.AppendUvarint(nil, uint64(2*block)+uint64(side)))
				}
				a.Put(data)
				begun = true
			})
			if begun {
				a.Put(nil)
			}
		}
	}
	a.Put(nil)
	a.Collect(func(put func([]byte)) { shuffle.NewCodec[edit]().PackBox(put, e.requests) })
}

// Load implements Shared.
func (e *Editor) Load(next func() []byte) {
	LoadSlice(next, e.Absent)
	for head := next(); len(head) > 0; head = next() {
		for data := next(); len(data) > 0; data = next() {
			e.desks[0].rewriter.Add(slices.Clone(data))
		}
		number, _ := binary.Uvarint(head)
		e.desks[0].rewriter.Install(csr.Side(number%2), int(number/2))
	}
	e.draft.Recount()
	for block, requests := range shuffle.NewCodec[edit]().UnpackAll(next) {
		e.requests.Lane(0).Append(block, requests)
		e.pending.Store(true)
	}
}

// Release implements Shared.
func (e *Editor) Release() {
	if e.pool != nil {
		e.pool.Close()
	}
	_ = e.draft.Close() // it has no store of its own
}
