// Package mutation adds and removes edges and vertices between supersteps.
package mutation

import (
	"slices"
	"sync/atomic"

	"github.com/pregel-go/pregel/internal/base/bitset"
	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/engine/activity"
	"github.com/pregel-go/pregel/internal/engine/env"
	"github.com/pregel-go/pregel/internal/engine/exchange"
	"github.com/pregel-go/pregel/internal/engine/schedule"
	"github.com/pregel-go/pregel/internal/storage/csr"
	"github.com/pregel-go/pregel/internal/storage/shuffle"
)

// An Op is a kind of edit.
type Op uint8

// The edits of a superstep are applied in this order.
const (
	RemoveEdge Op = iota
	RemoveVertex
	AddVertex
	AddEdge
)

// A request is an edit of the row of the vertex To, on one side, about its neighbour From.
type request = shuffle.Record[edit]

type edit struct {
	weight float64
	op     Op
	side   uint8
}

var requestKind = shuffle.KindOf[edit]()

// A Follower is state that goes with the out-edges.
type Follower interface {
	// Realign follows an edit of the out-edges of v. For each edge that v now has, places gives its former place, or -1
	// if the edge is new.
	Realign(worker int, v uint32, places []int)
	// Leave closes the block that a worker has open.
	Leave(worker int)
	// Flush ends a phase.
	Flush()
}

// An Editor collects a superstep's requests to change the graph, and applies
// them to the run's draft of it.
type Editor struct {
	Absent    bitset.Set // the vertices that have been removed, or are spare and have not been added
	Followers []Follower
	Cluster   *exchange.Cluster // nil in one process

	run      *env.Run
	draft    *csr.Draft
	loaded   int // the number of vertices without the spare ones
	pool     *shuffle.Pool
	requests *shuffle.Box
	pending  atomic.Bool
	doomed   bitset.Set // the vertices that are being removed at this barrier
	rows     csr.Cursor
	workers  []*buffers
}

// Init gives a run a draft of its graph.
func (e *Editor) Init(r *env.Run, spare int) {
	e.run, e.loaded = r, r.Graph.Vertices
	e.draft = csr.NewDraft(r.Graph, spare, r.Budget, r.Scratch)
	r.Graph, e.rows = &e.draft.Graph, csr.NewCursor(&e.draft.Graph)
}

// Cost returns the memory that the editor must have.
func (e *Editor) Cost() int64 {
	return mem.HeapCost(int64(e.draft.Vertices/4)) + shuffle.IndexCost(e.draft.Blocks, e.lanes())
}

// Reserve takes the memory that Cost has named.
func (e *Editor) Reserve(env.Share) {
	n := e.draft.Vertices
	e.Absent, e.doomed = bitset.New(n), bitset.New(n)
	for v := e.loaded; v < n; v++ {
		e.Absent.Add(uint32(v))
	}
	for range e.run.Workers {
		e.workers = append(e.workers, &buffers{rewriter: e.draft.NewRewriter()})
	}
}

// Allow takes all the memory that is offered, for the requests and the rewritten rows. Those spill beyond it.
func (e *Editor) Allow(bytes int64) int64 {
	r := e.run
	e.pool = shuffle.NewPool(requestKind, shuffle.Config{
		Budget: r.Budget, Scratch: r.Scratch,
		Workers: e.lanes(), Bins: e.draft.Blocks, Memory: bytes / 4, MaxChunk: 4 << 10,
	})
	e.requests = e.pool.NewBox(e.draft.Blocks, false)
	e.draft.Allowance = bytes / 2
	return bytes // The last quarter is for the block that is being rewritten.
}

// Spare returns the ID of spare vertex i.
func (e *Editor) Spare(i int) uint32 {
	if spare := e.draft.Vertices - e.loaded; i < 0 || i >= spare {
		fault.Throwf("there is no spare vertex %d; NewEditor was asked for %d", i, spare)
	}
	return uint32(e.loaded + i)
}

// Request files an edit. For an edit of a vertex, both ends are that vertex.
func (e *Editor) Request(worker int, op Op, from, to uint32, weight float64) {
	e.run.CheckVertex(from, "an edit names")
	e.run.CheckVertex(to, "an edit names")
	if weight-weight != 0 {
		fault.Throwf("an edge was added with the weight %v; weights must be finite", weight)
	}
	both := &e.workers[worker].filed
	*both = [2]request{
		{Value: edit{weight + 0, op, 0}, To: from, From: to},
		{Value: edit{weight + 0, op, uint8(e.draft.Sides() - 1)}, To: to, From: from},
	}
	e.requests.Lane(worker).Post(mem.Untyped(requestKind.Type, both[:]), e.draft.Layout.BlockOf)
	if !e.pending.Load() {
		e.pending.Store(true)
	}
}

// Pending reports whether there are edits to apply. The editor may be nil.
func (e *Editor) Pending() bool { return e != nil && e.pending.Load() }

// Expect makes edits pending, as another rank has some.
func (e *Editor) Expect() { e.pending.Store(true) }

// Apply applies the pending edits, and tells the activity which vertices have been removed and added.
func (e *Editor) Apply(workers *schedule.Schedule, vertices *activity.Activity) {
	e.ship()
	e.requests.Settle()
	e.requests.MarkUsed(workers.Due)
	for _, block := range slices.Collect(workers.Due.All()) {
		e.editVertices(int(block), workers.Due, vertices)
	}
	e.Cluster.Unite(workers.Due)
	workers.EachBlock(schedule.ParallelWork, schedule.Phase{Run: e.editEdges, Request: e.requestEdges})
	e.requests.Clear()
	e.pending.Store(false)
	clear(e.doomed)
	e.recount()
	for _, f := range e.Followers {
		f.Flush()
	}
}

func (e *Editor) eachRequest(worker, block int, visit func(request)) {
	e.requests.Each(worker, block, func(requests shuffle.Records) {
		for _, r := range mem.Typed[request](requests) {
			visit(r)
		}
	})
}

// editVertices removes and adds the vertices of a block. It adds the blocks whose edges must then be rewritten to
// touched.
func (e *Editor) editVertices(block int, touched bitset.Set, vertices *activity.Activity) {
	const bothSides = 3
	e.rows.Reset()
	e.eachRequest(0, block, func(r request) {
		if r.Value.op == RemoveVertex && !e.Absent.Has(r.To) {
			e.Absent.Add(r.To)
			e.doomed.Add(r.To)
			vertices.Remove(r.To)
			if !e.run.Owns(block) { // This rank's copy of the vertex's rows is out of date.
				return
			}
			for _, u := range e.rows.Neighbors(r.To, bothSides) {
				touched.Add(e.draft.Layout.BlockOf[u/64])
			}
		}
	})
	e.eachRequest(0, block, func(r request) {
		if r.Value.op == AddVertex && e.Absent.Has(r.To) {
			e.Absent[r.To/64] &^= 1 << (r.To % 64)
			vertices.Restore(r.To)
		}
	})
}

// Release frees the memory.
func (e *Editor) Release() {
	if e.pool != nil {
		e.pool.Close()
	}
	_ = e.draft.Close() // A draft has no store of its own, so closing it cannot fail.
}
