package core

import (
	"math"
	"reflect"
	"slices"

	"github.com/pregel-go/pregel/internal/base/bitset"
	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/opaque"
	"github.com/pregel-go/pregel/internal/storage/csr"
	"github.com/pregel-go/pregel/spill"
)

// A Run is what all workers of one run see. It changes only between supersteps.
type Run struct {
	Graph     *csr.Graph  // as the program has edited it
	Sealed    *csr.Opaque // as it was loaded
	Budget    *spill.Budget
	Scratch   *spill.Scratch
	Owned     bitset.Set // the blocks of this rank; nil if there is only one
	Workers   int
	Seed      uint64
	Superstep int
	Bucket    int // the one being drained

	// Shared is the program's aggregators, boards and master state, in the order
	// of their making.
	Shared   []Shared
	Editor   *Editor // nil unless the program has one
	Attached []Attachment
	kept     []uintptr // addresses of master state
	// Arena and Account hold the memory that is released when the run ends.
	Arena   mem.Arena
	Account *spill.Account
}

// Open prepares a run, which must be closed.
func (r *Run) Open(g *csr.Opaque, budget *spill.Budget, workers int) {
	r.Sealed, r.Graph, r.Budget, r.Workers = g, opaque.Open(g), budget, workers
	r.Account, r.Scratch, r.Bucket = budget.NewAccount(), budget.NewScratch(), math.MinInt
	r.Arena.Keep = budget.Available() / 16
}

// Close frees the run's memory, and its scratch space unless that has been taken.
func (r *Run) Close() error {
	for _, shared := range r.Shared {
		shared.Release()
	}
	r.Arena.Free()
	if r.Account.Close(); r.Scratch == nil {
		return nil
	}
	return r.Scratch.Close()
}

// Owns reports whether a block is computed by this process.
func (r *Run) Owns(block int) bool { return r.Owned == nil || r.Owned.Has(uint32(block)) }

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

// Control is what a master hook is told, and what it decides.
type Control struct {
	*Run
	Idle    bool
	Stop    bool
	WakeAll bool
	Wake    []uint32
}
