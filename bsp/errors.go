package bsp

import (
	"fmt"

	"github.com/pregel-go/pregel/internal/engine"
	"github.com/pregel-go/pregel/internal/engine/inspect"
)

// ErrMaxSupersteps is wrapped by the error of a run that reached [MaxSupersteps].
var ErrMaxSupersteps = engine.ErrMaxSupersteps

// A PanicError is a panic in a program.
type PanicError struct {
	Vertex    string // the name of the vertex; empty if the panic was not in Compute
	Superstep int
	Value     any    // the argument of panic
	Stack     []byte // the whole stack of the goroutine, as [runtime/debug.Stack] prints it
}

// Error says where the program panicked, with the panic's value and the program's part of the stack.
func (p *PanicError) Error() string {
	where := fmt.Sprintf("superstep %d", p.Superstep)
	if p.Vertex != "" {
		where = fmt.Sprintf("vertex %s in %s", p.Vertex, where)
	}
	return fmt.Sprintf("panic at %s: %v\n\n%s", where, p.Value, inspect.ProgramFrames(string(p.Stack)))
}

func panicked(vertex string, superstep int, value any, stack []byte) error {
	return &PanicError{vertex, superstep, value, stack}
}
