// Package env is what every part of the engine knows of a run.
package env

import (
	"errors"
	"math"

	"github.com/pregel-go/pregel/internal/base/bitset"
	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/opaque"
	"github.com/pregel-go/pregel/internal/base/parallel"
	"github.com/pregel-go/pregel/internal/storage/csr"
	"github.com/pregel-go/pregel/partitioner"
	"github.com/pregel-go/pregel/spill"
)

// A Run is the graph, the memory and the workers of one run, and how far it has come.
// It does not change while vertices are being computed.
type Run struct {
	Graph   *csr.Graph  // the graph with the program's edits
	Loaded  *csr.Opaque // the graph without them
	Workers int
	Seed    uint64

	Partitioner partitioner.Partitioner
	Owned       bitset.Set // the blocks of this rank; nil if the run has only one rank
	RankOf      []int32    // the rank that owns each block; nil if the run has only one rank
	// Near has at least the blocks of this rank, and the blocks in which its vertices have a neighbour. Nil stands for
	// all blocks.
	Near bitset.Set

	Budget  *spill.Budget
	Scratch *spill.Scratch
	// Arena and Account hold the memory that is released when the run ends.
	Arena   mem.Arena
	Account *spill.Account
	// paged is the paged arrays that end with the run. Those in scanned follow [Run.Sweep], and may last longer.
	paged, scanned []Array
	sweeping       bool

	_         parallel.Pad
	Superstep int
	Bucket    int // the open bucket of a prioritized program
	_         parallel.Pad
}

// New returns a run before its first superstep, which must be closed.
func New(g *csr.Opaque, budget *spill.Budget, workers int) *Run {
	r := &Run{
		Graph: opaque.Open(g), Loaded: g, Workers: workers, Partitioner: partitioner.EvenHash,
		Budget: budget, Scratch: budget.NewScratch(), Account: budget.NewAccount(), Bucket: math.MinInt,
	}
	r.Arena.Keep = budget.Available() / 16
	return r
}

// Close frees the run's memory. It also frees the scratch space, unless a result has taken that over.
func (r *Run) Close() error {
	r.Arena.Free()
	r.Account.Close()
	var errs []error
	for i := range r.paged {
		errs = append(errs, r.paged[i].Close())
	}
	if r.Scratch != nil {
		errs = append(errs, r.Scratch.Close())
	}
	return errors.Join(errs...)
}

// Alone reports whether the run has only one rank.
func (r *Run) Alone() bool { return r.Owned == nil }

// Owns reports whether a block is computed by this process.
func (r *Run) Owns(block int) bool { return r.Owned == nil || r.Owned.Has(uint32(block)) }

// Deal has the partitioner share some blocks among some owners, and returns the owner of each block.
func (r *Run) Deal(blocks, owners int) []int32 {
	dealt := make([]int32, blocks)
	for block := range dealt {
		owner := r.Partitioner(block, blocks, owners)
		if owner < 0 || owner >= owners {
			fault.Throwf("the partitioner gave block %d to owner %d of %d", block, owner, owners)
		}
		dealt[block] = int32(owner)
	}
	return dealt
}

// CheckVertex throws unless v is in the graph. The error begins with use, which says what was done with v.
func (r *Run) CheckVertex(v uint32, use string) {
	if int64(v) >= int64(r.Graph.Vertices) {
		r.noSuchVertex(v, use)
	}
}

func (r *Run) noSuchVertex(v uint32, use string) {
	fault.Throwf("%s ID %d, but the graph's IDs are 0 to %d; "+
		"an ID is not the name in the file, so get it from Graph.Lookup, Vertex.ID or an edge",
		use, v, r.Graph.Vertices-1)
}
