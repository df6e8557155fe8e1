package core

import (
	"github.com/pregel-go/pregel/internal/base/parallel"
	"github.com/pregel-go/pregel/internal/storage/csr"
)

// An Attachment is state that is opened and closed with a block.
type Attachment interface {
	// Request starts to read a block, and returns how many bytes that is.
	Request(block int) int64
	// Leave closes whatever a worker has open.
	Leave(worker int)
	// Realign follows an edit of the out-edges of v. Each new edge was at the
	// given place before, or else has -1.
	Realign(worker, block int, v uint32, places []int)
	// Flush ends a phase.
	Flush()
}

// EdgeValues is a value for each out-edge. A vertex's are made when it first
// asks for them, and are kept, spilled and saved like vertex values.
type EdgeValues[E any] struct {
	inert
	run    *Run
	values *Values[[]E]
	open   []openBlock[E] // by worker
}

type openBlock[E any] struct {
	rows        [][]E
	block, uses int
	_           parallel.Pad
}

// Init registers the edge values with a run.
func (e *EdgeValues[E]) Init(r *Run) {
	mustCodec[E]()
	e.run, e.open = r, make([]openBlock[E], r.Workers)
	r.Shared, r.Attached = append(r.Shared, e), append(r.Attached, e)
}

// Allow implements Shared.
func (e *EdgeValues[E]) Allow(bytes int64) int64 {
	e.values = NewValues[[]E](e.run, bytes)
	return bytes
}

func (e *EdgeValues[E]) row(worker, block int, v uint32) *[]E {
	o := &e.open[worker]
	if o.rows == nil {
		o.rows, o.block = e.values.Open(worker, block), block
	}
	o.uses++
	return &o.rows[v-e.run.Graph.Layout.Starts[block]]
}

// Of returns the values of the vertex being computed.
func (e *EdgeValues[E]) Of(c *Context) []E {
	row := e.row(c.Worker, c.Block, c.ID)
	if *row == nil {
		*row = make([]E, csr.Degree(c.Outline(csr.Out), c.ID))
	}
	return *row
}

// Realign implements Attachment.
func (e *EdgeValues[E]) Realign(worker, block int, v uint32, places []int) {
	row := e.row(worker, block, v)
	if old := *row; old != nil {
		*row = make([]E, len(places))
		for i, place := range places {
			if place >= 0 {
				(*row)[i] = old[place]
			}
		}
	}
}

// Request implements Attachment.
func (e *EdgeValues[E]) Request(block int) int64 { return e.values.Request(block) }

// Leave implements Attachment.
func (e *EdgeValues[E]) Leave(worker int) {
	if o := &e.open[worker]; o.rows != nil {
		e.values.Close(worker, o.block, o.rows, o.uses)
		o.rows, o.uses = nil, 0
	}
}

// Flush implements Attachment.
func (e *EdgeValues[E]) Flush() { e.values.Flush() }

// Commit implements Shared.
func (e *EdgeValues[E]) Commit(func(int, func(int))) { e.Flush() }

// Save implements Shared.
func (e *EdgeValues[E]) Save(a Archive) { a.Collect(e.values.Save) }

// Load implements Shared.
func (e *EdgeValues[E]) Load(next func() []byte) { e.values.Load(next) }

// Release implements Shared.
func (e *EdgeValues[E]) Release() {
	if e.values != nil {
		e.values.Free()
	}
}
