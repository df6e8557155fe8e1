package bsp

import (
	"errors"
	"fmt"
	"runtime/debug"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/vertex"
)

// ErrMaxSupersteps is wrapped by the error of a run that reached [MaxSupersteps].
var ErrMaxSupersteps = errors.New("the limit of supersteps was reached")

// A PanicError is a panic in a program.
type PanicError struct {
	Vertex    string // its name; empty if the panic was not in Compute
	Superstep int
	Value     any // given to panic
	Stack     []byte
}

func (p *PanicError) Error() string {
	where := fmt.Sprintf("superstep %d", p.Superstep)
	if p.Vertex != "" {
		where = fmt.Sprintf("vertex %s in %s", p.Vertex, where)
	}
	return fmt.Sprintf("panic at %s: %v\n\n%s", where, p.Value, p.Stack)
}

// Inside the engine, errors travel as faults. Run and the team catch them.

func check(err error) { fault.Check(err) }

// explain turns what a worker, or else Run itself, has just recovered into an error.
func (e *engine[V, M]) explain(w *worker[V, M], cause any) error {
	name, superstep := "", 0
	if e.Run != nil {
		superstep = e.Superstep
	}
	if w != nil && w.computing {
		name = nameOf((*graph.Graph)(e.Sealed), vertex.ID(w.cursor.ID))
	}
	err := fault.Explain(cause)
	if err == nil {
		return &PanicError{Vertex: name, Superstep: superstep, Value: cause, Stack: debug.Stack()}
	}
	if e.Run != nil && e.Graph != nil {
		fault.Foresee(err, int64(e.Graph.Vertices), 0)
	}
	if name != "" {
		return fmt.Errorf("vertex %s in superstep %d: %w", name, superstep, err)
	}
	return err
}

// nameOf does not fail, though the name may be on the very page that was found damaged.
func nameOf(g *graph.Graph, v vertex.ID) (name string) {
	var unreadable error
	defer func() {
		if unreadable != nil {
			name = fmt.Sprint("of ID ", v)
		}
	}()
	defer fault.Catch(&unreadable)
	return g.Name(v)
}
