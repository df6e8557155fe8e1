// Package csr holds a loaded graph as compressed sparse rows, in memory or in a store.
//
// An arc is an edge as one of its ends sees it, and a row is the arcs of one vertex on one [Side]. A [Graph] joins the
// rows, which package tile lays out, with the names of package naming and the columns of package column. An [Assembler]
// makes a graph, a [Cursor] reads it vertex by vertex, and a [Draft] is a copy that one run may edit.
package csr

import (
	"runtime"

	"github.com/pregel-go/pregel/internal/base/opaque"
	"github.com/pregel-go/pregel/internal/base/paging"
	"github.com/pregel-go/pregel/internal/storage/column"
	"github.com/pregel-go/pregel/internal/storage/naming"
	"github.com/pregel-go/pregel/spill"
)

// MaxVertices is the most vertices that a graph can have. Indices are 32 bits wide, and the end of the last block must
// fit 32 bits too.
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
	Vertices    int           `json:"vertices"`
	Edges       int64         `json:"edges"`
	Arcs        int64         `json:"arcs"` // arcs on one side; an undirected edge is two, unless it is a loop
	Directed    bool          `json:"directed"`
	Blocks      int           `json:"blocks"`
	Reordered   bool          `json:"reordered"` // false if each vertex's index equals its ordinal
	Naming      naming.Scheme `json:"naming"`
	Weights     WeightStats   `json:"weights"`
	SelfLoops   int64         `json:"self_loops"`
	Repeats     int64         `json:"repeats"`           // edges that repeated an earlier one
	Duplicates  string        `json:"duplicates"`        // what was done with repeated edges
	Unequal     int64         `json:"unequal,omitempty"` // repeats that were dropped for a lighter edge
	Isolated    int           `json:"isolated"`
	MaxDegree   int64         `json:"max_degree"`
	Fingerprint uint64        `json:"fingerprint,string"`

	Columns []*column.Layout  `json:"columns,omitempty"` // the edges' columns, then the vertices', each sorted by name
	Notes   map[string]string `json:"notes,omitempty"`
}

// Opaque is a Graph whose fields and methods are hidden. The public type graph.Graph is defined as this type.
type Opaque = opaque.Of[Graph]

// A Graph is the vertices, arcs and columns of a loaded graph. It is immutable, and safe for concurrent use.
type Graph struct {
	Summary
	Layout Layout
	Names  Names
	Budget *spill.Budget
	Wishes *Wishes // nil unless the graph is a placeholder for a graph that has yet to be read

	sides    [2]*Rows
	columns  []*Column
	store    *paging.Store // nil if the graph is in memory
	account  *spill.Account
	long     *longRows // nil unless the graph is a store with a long row
	reverse  reverser
	life     lifetime
	locality sampledLocality
	halves   halves
}

func newGraph(summary Summary, layout Layout, budget *spill.Budget) *Opaque {
	hidden := new(Opaque)
	g := opaque.Open(hidden)
	g.Summary = summary
	g.Layout = layout
	g.Budget = budget
	g.account = budget.NewAccount()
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

// Bytes returns about how many bytes the graph takes with the given number of sides.
func (s *Summary) Bytes(sides int) int64 {
	n := int64(s.Vertices)
	size := int64(sides)*(s.Arcs*int64(4+s.Weights.Kind.Size())+4*n) + n/16 + s.Naming.TextBytes
	if s.Reordered {
		size += 8 * n
	}
	if s.Naming.Kind != naming.Consecutive {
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
