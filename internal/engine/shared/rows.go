package shared

import (
	"github.com/pregel-go/pregel/internal/base/codec"
	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/engine/checkpoint"
	"github.com/pregel-go/pregel/internal/engine/core"
	"github.com/pregel-go/pregel/internal/engine/emitted"
	"github.com/pregel-go/pregel/internal/engine/exchange"
)

// An Emitter takes the rows that a program's vertices emit.
type Emitter struct {
	costless
	// AtEnd, if set, is called for each vertex when the run has ended, and may emit more rows.
	AtEnd func(c *core.Context)

	of   *mem.Type
	next Workspace // where each worker puts the row that it is emitting
	rows *emitted.Rows
	tap  func(worker int, row mem.Slice) // nil unless calls are traced
}

// InitEmitter adds an emitter to the state of a run.
func InitEmitter[R any](e *Emitter, s *State) {
	if s.emitter != nil {
		fault.Throwf("a program can emit rows of only one kind; call NewRows or AsResult only once")
	}
	e.of = mem.TypeFor[R]()
	codec.For(e.of) // If R cannot be stored, this throws an error that names R.
	InitWorkspace[R](&e.next, s)
	s.emitter, s.members = e, append(s.members, e)
}

// Emit adds a row on behalf of the vertex being computed.
func Emit[R any](e *Emitter, c *core.Context, row R) {
	*WorkspaceOf[R](&e.next, c) = row
	e.rows.Add(c.Worker, c.ID, e.next.workers[c.Worker])
	if e.tap != nil {
		e.tap(c.Worker, e.next.workers[c.Worker])
	}
}

// TapRows has each row shown to tap as it is emitted, as a slice of one.
func (s *State) TapRows(tap func(worker int, row mem.Slice)) {
	if s.emitter != nil {
		s.emitter.tap = tap
	}
}

// Allow takes half of the memory that is offered. Rows cost little to spill, as they are read only once.
func (e *Emitter) Allow(bytes int64) int64 {
	e.rows = emitted.New(e.next.state.Run, e.of, bytes/2)
	return bytes / 2
}

// Save implements [checkpoint.Part].
func (e *Emitter) Save(w *checkpoint.Writer) { e.rows.Save(w) }

// Load implements [checkpoint.Part].
func (e *Emitter) Load(r *checkpoint.Reader) { e.rows.Load(r) }

// Release frees the rows, unless they have been taken.
func (e *Emitter) Release() {
	_ = e.rows.Close() // A directory that cannot be removed is swept up by a later run.
}

// RowsAtEnd returns the function that must be called for each vertex when the run has ended, or nil.
func (s *State) RowsAtEnd() func(c *core.Context) {
	if s.emitter == nil {
		return nil
	}
	return s.emitter.AtEnd
}

// TakeRows returns the rows of a run that has ended, or nil if its program has no emitter. The caller must close them.
func (s *State) TakeRows() *emitted.Rows {
	if s.emitter == nil {
		return nil
	}
	rows := s.emitter.rows
	rows.Freeze()
	s.emitter.rows = nil
	return rows
}

// ShareRows gives every rank the rows of all ranks.
func (s *State) ShareRows(cluster *exchange.Cluster) {
	if s.emitter != nil {
		s.emitter.rows.Send(cluster, exchange.Others)
	}
}
