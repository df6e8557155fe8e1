package shared

import (
	"reflect"

	"github.com/pregel-go/pregel/internal/base/codec"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/parallel"
	"github.com/pregel-go/pregel/internal/engine/checkpoint"
	"github.com/pregel-go/pregel/internal/engine/core"
	"github.com/pregel-go/pregel/internal/engine/env"
	"github.com/pregel-go/pregel/internal/engine/values"
)

// EdgeValues is a value for each out-edge. A vertex's values are made when it first asks for them. They are kept,
// spilled and saved just as the values of vertices are.
type EdgeValues struct {
	costless
	run   *env.Run
	row   *mem.Type // the type of one vertex's slice of values
	store *values.Store
	open  []openBlock // one for each worker
}

type openBlock struct {
	rows        mem.Slice
	block, uses int
	_           parallel.Pad
}

// InitEdgeValues adds edge values to the state of a run.
func InitEdgeValues[E any](e *EdgeValues, s *State) {
	codec.For(mem.TypeFor[E]()) // If E cannot be stored, this throws an error that names E.
	e.run, e.row, e.open = s.Run, mem.TypeFor[[]E](), make([]openBlock, s.Run.Workers)
	s.members, s.edgeValues = append(s.members, e), append(s.edgeValues, e)
}

// Allow takes all the memory that is offered.
func (e *EdgeValues) Allow(bytes int64) int64 {
	e.store = values.New(e.run, e.row, bytes)
	return bytes
}

// find returns the slices of values in a vertex's block, and the index of the vertex's own slice.
func (e *EdgeValues) find(worker int, v uint32) (rows mem.Slice, i int) {
	o, layout := &e.open[worker], &e.run.Graph.Layout
	o.uses++
	if o.uses == 1 {
		o.block = layout.Block(v)
		o.rows = e.store.OpenLazily(worker, o.block)
	}
	place := v - layout.Starts[o.block]
	e.store.Fetch(worker, place)
	return o.rows, int(place)
}

// EdgeValuesOf returns the values of the vertex being computed.
func EdgeValuesOf[E any](e *EdgeValues, c *core.Context) []E {
	const out = 1
	rows, i := e.find(c.Worker, c.ID)
	row := &mem.Typed[[]E](rows)[i]
	if *row == nil {
		*row = make([]E, c.Rows.Degree(c.ID, out))
	}
	return *row
}

// Realign implements [mutation.Follower].
func (e *EdgeValues) Realign(worker int, v uint32, places []int) {
	rows, i := e.find(worker, v)
	if old := rows.Index(i); !old.IsNil() {
		row := reflect.MakeSlice(old.Type(), len(places), len(places))
		for j, place := range places {
			if place >= 0 {
				row.Index(j).Set(old.Index(place))
			}
		}
		old.Set(row)
	}
}

// Leave implements [mutation.Follower].
func (e *EdgeValues) Leave(worker int) {
	if o := &e.open[worker]; o.uses > 0 {
		e.store.Close(worker, o.block, o.rows, o.uses)
		o.rows, o.uses = mem.Slice{}, 0
	}
}

// Flush implements [mutation.Follower].
func (e *EdgeValues) Flush() { e.store.Flush() }

// Save implements [checkpoint.Part].
func (e *EdgeValues) Save(w *checkpoint.Writer) { e.store.Save(w) }

// Load implements [checkpoint.Part].
func (e *EdgeValues) Load(r *checkpoint.Reader) { e.store.Load(r) }

// Release frees the values.
func (e *EdgeValues) Release() {
	if e.store != nil {
		e.store.Free()
	}
}
