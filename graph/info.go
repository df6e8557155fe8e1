package graph

import "github.com/pregel-go/pregel/internal/storage/csr"

// Info is what is known about a graph without reading its edges.
type Info struct {
	Labeled    bool       // the names are text rather than numbers
	Isolated   int        // vertices without an edge
	MaxDegree  int64      // most edges at one vertex, in either direction
	SelfLoops  int64      // edges from a vertex to itself
	Repeats    int64      // edges of the input that repeated an earlier one
	Duplicates Duplicates // what was done with the repeated edges
	// UnequalRepeats counts the repeated edges that were dropped in favour of a lighter edge.
	UnequalRepeats int64

	Weighted                         bool // some weight is not 1
	WholeWeights                     bool // every weight is a whole number
	MinWeight, MaxWeight, MeanWeight float64

	Fingerprint uint64 // a hash of the names, edges and weights
	Bytes       int64  // size in memory or on disk, with the in-edges of a directed graph
	Stored      bool   // the edges are on disk
}

// Note returns what [Builder.SetNote] attached under a name, or "". Notes are
// kept in a store, and are how a reader passes on what else its file said.
func (g *Graph) Note(name string) string { return g.inner().Notes[name] }

// Info describes the graph.
func (g *Graph) Info() Info {
	c := g.inner()
	duplicates, _ := ParseDuplicates(c.Duplicates)
	return Info{
		Labeled: c.Naming.Kind == csr.Labels, Isolated: c.Isolated, MaxDegree: c.MaxDegree,
		SelfLoops: c.SelfLoops, Repeats: c.Repeats, Duplicates: duplicates, UnequalRepeats: c.Unequal,
		Weighted: c.Weights.Kind != csr.Unit, WholeWeights: !c.Weights.Fraction,
		MinWeight: c.Weights.Min, MaxWeight: c.Weights.Max, MeanWeight: c.Weights.Mean,
		Bytes: c.Bytes(c.Sides()), Stored: c.Stored(), Fingerprint: c.Fingerprint,
	}
}
