package vertex

import "github.com/pregel-go/pregel/internal/engine/shared"

// Rows is the result of a program that finds any number of things, such as cycles or pairs of similar vertices. Any
// vertex may emit rows of type R in any superstep. A command made by cli.Program prints them in place of the vertices'
// values, and bsp.RowsOf lists them.
//
// The rows come out in the order of the names of the vertices that emitted them, and each vertex's rows in the order in
// which it emitted them. Rows that do not fit the budget go to disk. A checkpoint holds all the rows so far, so a
// resumed run gives each row once.
type Rows[R any] struct {
	_     [0]*R
	inner shared.Emitter
}

// NewRows returns the rows of the run. A program may call it once. R may be any type that a value may have.
func NewRows[R any](s *Setup) *Rows[R] {
	r := new(Rows[R])
	shared.InitEmitter[R](&r.inner, s.state())
	return r
}

// Emit adds a row on behalf of the vertex being computed. The row is copied, with all that it points to, so the caller
// may go on using that memory.
func (r *Rows[R]) Emit(v Any, row R) { shared.Emit(&r.inner, v.context(), row) }
