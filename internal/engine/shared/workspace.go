package shared

import (
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/parallel"
	"github.com/pregel-go/pregel/internal/engine/core"
)

// A Workspace is one value for each worker. It is no member of the state, as no checkpoint holds it.
type Workspace struct {
	state   *State
	workers []mem.Slice // for each worker, a slice of one value
}

// InitWorkspace gives each worker of a run a zero value.
func InitWorkspace[T any](w *Workspace, s *State) {
	w.state = s
	for range s.Run.Workers {
		apart := new(struct {
			_     parallel.Pad
			value T
			_     parallel.Pad
		})
		w.workers = append(w.workers, mem.One(&apart.value))
	}
}

// Reserve has the run set aside memory for what each worker's value points to.
func (w *Workspace) Reserve(bytes int64) {
	w.state.workspaces += mem.HeapCost(max(bytes, 0)) * int64(len(w.workers))
}

// WorkspaceOf returns the value of the worker that is computing a vertex.
func WorkspaceOf[T any](w *Workspace, c *core.Context) *T {
	if w.state.Run != c.Run {
		panic(ofAnotherRun)
	}
	return &(*mem.Ref[T](&w.workers[c.Worker]))[0]
}
