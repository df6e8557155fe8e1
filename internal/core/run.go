package core

import (
	"reflect"
	"slices"

	"github.com/pregel-go/pregel/internal/csr"
	"github.com/pregel-go/pregel/internal/fault"
	"github.com/pregel-go/pregel/internal/mem"
	"github.com/pregel-go/pregel/spill"
)

// A Run is what all workers of one run see. It changes only between supersteps.
type Run struct {
	Graph     *csr.Graph
	Sealed    *csr.Sealed // the same graph
	Workers   int
	Seed      uint64
	Superstep int
	Bucket    int // the one being drained

	// Shared is the program's aggregators, boards and master state, in the order
	// of their making.
	Shared []Shared
	kept   []uintptr // addresses of master state
	// Arena and Account hold the memory that is released when the run ends.
	Arena   mem.Arena
	Account *spill.Account
}

// CheckVertex throws unless v is in the graph. Use says what was done with it.
func (r *Run) CheckVertex(v uint32, use string) {
	if int64(v) >= int64(r.Graph.Vertices) {
		r.noSuchVertex(v, use)
	}
}

func (r *Run) noSuchVertex(v uint32, use string) {
	fault.Throwf("%s ID %d, but the graph's IDs are 0 to %d; "+
		"an ID is not the name in the file, so get it from Graph.Lookup, Vertex.ID or an edge", use, v, r.Graph.Vertices-1)
}

// IsKept reports whether a field of the program is master state.
func (r *Run) IsKept(field reflect.Value) bool {
	return field.CanAddr() && slices.Contains(r.kept, field.Addr().Pointer())
}

// Reserve returns an array that lasts for the run and cannot be spilled.
func Reserve[T any](r *Run, n int, purpose string) []T {
	fault.Check(r.Account.Require(mem.Cost[T](n), purpose))
	return mem.Make[T](&r.Arena, n)
}

// Control is what a master hook is told, and what it decides.
type Control struct {
	*Run
	Idle    bool
	Stop    bool
	WakeAll bool
	Wake    []uint32
}
