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

// UseColumn finds a column of the graph, and makes the column a part of the run's identity.
func (s *State) UseColumn(name string, ofEdges bool, as reflect.Type) csr.View {
	view := opaque.Open(s.Run.Loaded).View(name, ofEdges, as)
	s.columns = append(s.columns, view)
	return view
}

// Identify adds the columns in use to a run's identity.
func (s *State) Identify(identity env.Identity) {
	for _, c := range s.columns {
		name := fmt.Sprintf("column %q of the %s", c.Name, csr.Owners(c.OfEdges))
		identity[name] = fmt.Sprintf("(%s, fingerprint %016x)", c.Type(), c.Hash^uint64(c.Base))
	}
}

// An EdgeColumn reads a column beside the rows of each worker.
type EdgeColumn struct {
	state   *State
	view    csr.View
	as      *mem.Type
	workers []columnReader
}

type columnReader struct {
	context *core.Context // nil until the worker has been found to be allowed to read in every superstep
	cursor  *csr.ColumnCursor
	present [4][]bool // a buffer for each direction
	_       parallel.Pad
}

// Init finds a column of the edges for a run, to be read as a given type.
func (e *EdgeColumn) Init(s *State, name string, as *mem.Type) {
	*e = EdgeColumn{s, s.UseColumn(name, true, as.Reflect), as, make([]columnReader, s.Run.Workers)}
}

// Cursor returns the cursor through which a worker reads the column.
func (e *EdgeColumn) Cursor(c *core.Context) *csr.ColumnCursor {
	if c.Worker < len(e.workers) && e.workers[c.Worker].context == c {
		return e.workers[c.Worker].cursor
	}
	return e.check(c)
}

func (e *EdgeColumn) check(c *core.Context) *csr.ColumnCursor {
	if c.Run != e.state.Run {
		fault.Throwf("the program uses a column of another run; Setup must ask for it each time")
	}
	r := &e.workers[c.Worker]
	if e.state.Editor == nil {
		r.context = c
	} else if c.Run.Superstep > 0 {
		fault.Throwf("a program with an editor can read the column %q only in superstep 0; "+
			"copy it to EdgeValues there", e.view.Name)
	}
	if r.cursor == nil {
		r.cursor = c.Rows.Beside(e.view, e.as)
	}
	return r.cursor
}

// Has returns whether each edge that the vertex being computed has in a direction has a value.
func (e *EdgeColumn) Has(c *core.Context, direction uint8) []bool {
	cursor := e.Cursor(c)
	r := &e.workers[c.Worker]
	r.present[direction%4] = cursor.Present(r.present[direction%4][:0], c.ID, direction)
	return r.present[direction%4]
}
