package shared

import (
	"fmt"
	"reflect"

	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/opaque"
	"github.com/pregel-go/pregel/internal/base/parallel"
	"github.com/pregel-go/pregel/internal/engine/core"
	"github.com/pregel-go/pregel/internal/engine/env"
	"github.com/pregel-go/pregel/internal/storage/csr"
)

// UseColumn finds a column of the graph, and makes it part of what the run is.
func (s *State) UseColumn(name string, ofEdges bool, as reflect.Type) csr.View {
	view := opaque.Open(s.Run.Loaded).View(name, ofEdges, as)
	s.columns = append(s.columns, view)
	return view
}

// Identify adds the columns in use to a run's identity.
func (s *State) Identify(identity env.Identity) {
	for _, c := range s.columns {
		identity[fmt.Sprintf("column %q of the %s", c.Name, csr.Owners(c.OfEdges))] = fmt.Sprintf("(%s, fingerprint %016x)", c.Type(), c.Hash^uint64(c.Base))
	}
}

// An EdgeColumn reads a column beside the rows of each worker.
type EdgeColumn struct {
	state   *State
	view    csr.View
	workers []columnReader
}

type columnReader struct {
	cursor  *csr.ColumnCursor
	values  [4]mem.Slice // by direction
	present [4][]bool
	_       parallel.Pad
}

// Init makes the column one of a run's.
func (e *EdgeColumn) Init(s *State, name string, as *mem.Type) {
	*e = EdgeColumn{s, s.UseColumn(name, true, as.Reflect), make([]columnReader, s.Run.Workers)}
	for i := range e.workers {
		e.workers[i].values = [4]mem.Slice{as.Empty(), as.Empty(), as.Empty(), as.Empty()}
	}
}

func (e *EdgeColumn) reader(c *core.Context) *columnReader {
	if c.Run != e.state.Run {
		fault.Throwf("the program uses a column of another run; Setup must ask for it each time")
	}
	if e.state.Editor != nil && c.Run.Superstep > 0 {
		fault.Throwf("a program with an editor can read the column %q only in superstep 0; copy it to EdgeValues there", e.view.Name)
	}
	r := &e.workers[c.Worker]
	if r.cursor == nil {
		r.cursor = c.Rows.Beside(e.view)
	}
	return r
}

// Of returns the values of the edges that the vertex being computed has in a direction.
func (e *EdgeColumn) Of(c *core.Context, direction uint8) *mem.Slice {
	r := e.reader(c)
	r.cursor.Read(&r.values[direction%4], c.ID, direction)
	return &r.values[direction%4]
}

// Has returns whether each of them has one.
func (e *EdgeColumn) Has(c *core.Context, direction uint8) []bool {
	r := e.reader(c)
	r.present[direction%4] = r.cursor.Present(r.present[direction%4][:0], c.ID, direction)
	return r.present[direction%4]
}
