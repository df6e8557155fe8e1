package engine

import (
	"reflect"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/engine/schedule"
	"github.com/pregel-go/pregel/internal/storage/shuffle"
)

// start puts a new run before superstep 0.
func (e *engine) start() {
	if e.config.Initial != nil {
		e.fillValues(e.config.Initial)
	}
	if editor := e.state().Editor; editor != nil {
		copy(e.activity.Retired, editor.Absent)
	}
	if !e.config.Chosen {
		e.activity.WakeAll()
	}
	for _, v := range e.config.Awake {
		e.run.CheckVertex(uint32(v), "bsp.Wake was given")
		e.activity.Wake(uint32(v))
	}
	k := e.program.kernel
	messages := k.Kind.Type.Make(len(e.config.Starts))
	for i, s := range e.config.Starts {
		e.run.CheckVertex(uint32(s.To), "bsp.Start was given")
		if reflect.TypeOf(s.Message) != k.Type.Reflect {
			fault.Throwf("the program's messages have type %s, but bsp.Start was given one of type %T; "+
				"write bsp.Start[%[1]s](...)", k.Type.Reflect, s.Message)
		}
		shuffle.Value(messages, i).Set(reflect.ValueOf(s.Message))
		*shuffle.To(messages).At(i), *shuffle.From(messages).At(i) = uint32(s.To), uint32(s.To)
	}
	e.mail.Start(messages)
}

func (e *engine) fillValues(initial *Initial) {
	if want := e.program.value.Reflect; initial.Func.Out(0) != want {
		fault.Throwf("the program's values have type %s, but bsp.Initial was given a %s", want, initial.Func)
	}
	e.schedule.AllDue()
	e.schedule.EachBlock(int64(e.run.Graph.Vertices), schedule.Phase{Run: func(worker, block int) {
		open := e.values.Open(worker, block)
		initial.Fill(graph.ID(e.run.Graph.Layout.Starts[block]), open)
		e.values.Close(worker, block, open, open.Len())
	}})
	e.values.Flush()
}
