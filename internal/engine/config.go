package engine

import (
	"reflect"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/engine/checkpoint"
	"github.com/pregel-go/pregel/internal/engine/exchange"
	"github.com/pregel-go/pregel/internal/engine/mail"
	"github.com/pregel-go/pregel/partitioner"
	"github.com/pregel-go/pregel/spill"
)

// Config is the settings of a run. The options of package bsp set the fields, and document them.
type Config struct {
	Workers       int
	Partitioner   partitioner.Partitioner
	Budget        *spill.Budget
	Classic       bool // only for programs to ask about
	Seed          uint64
	MaxSupersteps int
	Direction     mail.Direction
	Observers     []func(Step)
	Traces        []Trace
	Checkpoints   *checkpoint.Job
	Cluster       *exchange.Cluster
	InParts       bool

	// Chosen says that only the vertices in Awake and the receivers of Starts begin the run.
	Chosen  bool
	Awake   []graph.ID
	Starts  []Start
	Initial *Initial

	// Panicked makes the error for a panic in the program.
	Panicked func(vertex string, superstep int, value any, stack []byte) error
}

// A Start is a message for superstep 0. An option has no type parameter, so that one list of options serves any
// program. So it is [Run] that checks the message's type.
type Start struct {
	To      graph.ID
	Message any
}

// Initial gives the vertices their first values. [Run] checks their type.
type Initial struct {
	Func reflect.Type // the type of the user's function, a func(ID) V
	Fill func(first graph.ID, values mem.Slice)
}
