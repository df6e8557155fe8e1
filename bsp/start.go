package bsp

import (
	"fmt"
	"reflect"

	"github.com/pregel-go/pregel/internal/engine/kernel"
	"github.com/pregel-go/pregel/vertex"
)

func (e *engine[V, M]) initialValues() func(vertex.ID) V {
	initial, ok := e.config.initial.(func(vertex.ID) V)
	if !ok && e.config.initial != nil {
		check(fmt.Errorf("the program's values have type %s, but bsp.Initial was given a %T", reflect.TypeFor[V](), e.config.initial))
	}
	return initial
}

// start puts a new run before superstep 0.
func (e *engine[V, M]) start() {
	if e.best != nil && e.cluster != nil && len(e.best) > 0 {
		fill(e.best, e.combiner.Improving.Worst) // for other ranks' vertices, the least that this one has sent
	}
	if initial := e.initialValues(); e.best != nil || initial != nil {
		e.agenda.addAll(e.layout.Blocks())
		e.inParallel(int64(e.Graph.Vertices), phase{run: func(worker, block int) {
			if e.best != nil {
				fill(e.best[e.layout.Starts[block]:e.layout.Starts[block+1]], e.combiner.Improving.Worst)
			}
			if initial != nil {
				values := e.values.Open(worker, block)
				for i := range values {
					values[i] = initial(vertex.ID(e.layout.Starts[block]) + vertex.ID(i))
				}
				e.values.Close(worker, block, values, len(values))
			}
		}})
		e.values.Flush()
	}
	if e.Editor != nil {
		copy(e.states.retired, e.Editor.Absent)
	}
	if !e.config.chosen {
		e.states.wakeAll()
	}
	for _, v := range e.config.awake {
		e.CheckVertex(uint32(v), "bsp.Wake was given")
		e.states.wake(uint32(v))
	}
	for _, s := range e.config.starts {
		e.CheckVertex(uint32(s.to), "bsp.Start was given")
		message, ok := s.message.(M)
		if !ok {
			check(fmt.Errorf("the program's messages have type %s, but bsp.Start was given one of type %T; write bsp.Start[%[1]s](...)",
				reflect.TypeFor[M](), s.message))
		}
		e.mail.Lane(0).Post([]kernel.Message[M]{{Value: message, To: uint32(s.to), From: uint32(s.to)}}, e.layout.BlockOf)
		e.inFlight++
	}
	e.mail.Settle()
}

func fill[T any](s []T, value T) {
	s[0] = value
	for n := 1; n < len(s); n *= 2 {
		copy(s[n:], s[:n])
	}
}
