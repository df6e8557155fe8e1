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

// Config is what the options of package bsp set, and describe.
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

	Chosen  bool // the vertices that start have been named
	Awake   []graph.ID
	Starts  []Start
	Initial *Initial

	// Panicked makes the error for a panic in the program.
	Panicked func(vertex string, superstep int, value any, stack []byte) error
}

// A Start is a starting message. An option has no type parameter, so that one
// list of them serves any program; the message's type is checked by Run.
type Start struct {
	To      graph.ID
	Message any
}

// Initial gives the vertices their first values. Its type too is checked by Run.
type Initial struct {
	Func reflect.Type // a func(ID) V
	Fill func(first graph.ID, values mem.Slice)
}
