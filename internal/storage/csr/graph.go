// Package csr is the layout of a loaded graph: compressed sparse rows, cut into
// blocks of vertices and tiles of arcs.
//
// A tile is the same slices whether they point into the heap or have been unpacked
// from a store by a Reader, so every loop over arcs is written once for both.
package csr

import (
	"runtime"

	"github.com/pregel-go/pregel/internal/base/opaque"
	"github.com/pregel-go/pregel/internal/base/paging"
	"github.com/pregel-go/pregel/internal/storage/column"
	"github.com/pregel-go/pregel/spill"
)

// MaxVertices is the most that a graph can have: indices are 32 bits wide, and
// the end of the last block must be one too.
const MaxVertices = 1<<32 - MaxBlock

// A Side selects the arcs that leave a vertex or those that enter it.
type Side int

// The two sides.
const (
	Out Side = iota
	In
)

// Opposite returns the other side.
func (s Side) Opposite() Side { return 1 - s }

// Summary is what is known of a graph without reading its pages. Its JSON form
// is part of the store format.
type Summary struct {
	Vertices    int         `json:"vertices"`
	Edges       int64       `json:"edges"`
	Arcs        int64       `json:"arcs"` // on one side; an undirected edge is two, unless it is a loop
	Directed    bool        `json:"directed"`
	Blocks      int         `json:"blocks"`
	Reordered   bool        `json:"reordered"` // by degree or locality; otherwise index equals rank
	Naming      Naming      `json:"naming"`
	Weights     WeightStats `json:"weights"`
	SelfLoops   int64       `json:"self_loops"`
	Repeats     int64       `json:"repeats"`           // edges that repeated an earlier one
	Duplicates  string      `json:"duplicates"`        // what was done with them
	Unequal     int64       `json:"unequal,omitempty"` // repeats that were dropped for a lighter edge
	Isolated    int         `json:"isolated"`
	MaxDegree   int64       `json:"max_degree"`
	Fingerprint uint64      `json:"fingerprint,string"`

	Columns []*column.Layout  `json:"columns,omitempty"` // those of the edges first, each by name
	Notes   map[string]string `json:"notes,omitempty"`
}

// Opaque is a Graph as package graph shows it.
type Opaque = opaque.Of[Graph]

// A Graph is immutable, and safe for concurrent use.
type Graph struct {
	Summary
	Layout Layout
	Names  Names
	Budget *spill.Budget
	Wishes *Wishes // nil unless it stands in for another

	sides   [2]*Rows
	columns []*Column
	store   *paging.Store // nil if the graph is in memory
	account *spill.Account
	long    *longRows // nil unless the graph is a store with a long row
	reverse reverser
	life    life
}

func newGraph(summary Summary, layout Layout, budget *spill.Budget) *Opaque {
	hidden := new(Opaque)
	g := opaque.Open(hidden)
	g.Summary, g.Layout, g.Budget, g.account = summary, layout, budget, budget.NewAccount()
	g.addColumns()
	runtime.AddCleanup(hidden, (*spill.Account).Close, g.account)
	return hidden
}

// Rows returns one side's arcs. The in-arcs of a directed graph in memory are
// built on first use.
func (g *Graph) Rows(side Side) *Rows {
	if side == Out || !g.Directed {
		return g.sides[Out]
	}
	if g.store == nil {
		g.reverse.once.Do(g.transpose)
	}
	return g.sides[In]
}

// Stored reports whether the graph's arcs are on disk.
func (g *Graph) Stored() bool { return g.store != nil }

// Bytes returns the size of the graph with the given number of sides.
func (s *Summary) Bytes(sides int) int64 {
	n := int64(s.Vertices)
	size := int64(sides)*(s.Arcs*int64(4+s.Weights.Kind.Size())+4*n) + n/16 + s.Naming.TextBytes
	if s.Reordered {
		size += 8 * n
	}
	if s.Naming.Kind != Consecutive {
		size += 8 * n
	}
	for _, c := range s.Columns {
		size += c.Bytes
	}
	return size
}

// Sides returns the number of different sides that the graph has.
func (s *Summary) Sides() int {
	if s.Directed {
		return 2
	}
	return 1
}
