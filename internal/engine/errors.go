package engine

import (
	"errors"
	"fmt"
	"runtime/debug"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/engine/schedule"
)

// Package bsp exports and documents these errors.
var (
	ErrMaxSupersteps = errors.New("the limit of supersteps was reached")
	ErrSuspended     = errors.New("suspended after saving a checkpoint")
)

// explain turns the panic that Run has just recovered into an error.
func (e *engine) explain(cause any) error {
	name, superstep, stack := "", 0, debug.Stack()
	if e.run != nil {
		superstep = e.run.Superstep
	}
	if f, ok := cause.(*schedule.Failure); ok {
		cause, stack = f.Cause, f.Stack
		if e.workers[f.Worker].calling {
			name = e.nameOf(graph.ID(e.workers[f.Worker].context.ID))
		}
	}
	err := fault.Explain(cause)
	if err == nil {
		return e.config.Panicked(name, superstep, cause, stack)
	}
	if e.run != nil {
		fault.Foresee(err, int64(e.run.Graph.Vertices), 0)
	}
	if name != "" {
		return fmt.Errorf("vertex %s in superstep %d: %w", name, superstep, err)
	}
	return err
}

// nameOf returns the name of a vertex for an error. It does not fail, though the name may be on the very page that was
// found damaged.
func (e *engine) nameOf(v graph.ID) (name string) {
	var unreadable error
	defer func() {
		if unreadable != nil {
			name = fmt.Sprint("of ID ", v)
		}
	}()
	defer fault.Catch(&unreadable)
	return (*graph.Graph)(e.run.Loaded).Name(v)
}
