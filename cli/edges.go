package cli

import (
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/opaque"
	"github.com/pregel-go/pregel/internal/storage/csr"
	"github.com/pregel-go/pregel/internal/storage/rows"
	"github.com/pregel-go/pregel/vertex"
)

// This file finds the edge that a row is about, so that --with can add the edge's columns, and so that GraphML
// has the row on that edge.

// A rowEdge is what a row has said of its edge, beside the two ends.
type rowEdge struct {
	csr.Arc
	weighed, placed bool // The arc's Weight is known; its Side and Place are known.
}

// Arc adds two cells, the ends of an edge. If the row starts with them, --with can add that edge's columns, even if it
// is one of several parallel edges.
func (t *Table) Arc(a graph.Arc) *Table {
	if len(t.row) == 0 {
		t.edge = rowEdge{Arc: *mem.Inside[csr.Arc](&a), placed: true}
	}
	return t.Vertex(a.From).Vertex(a.To)
}

// Edge adds three cells: the ends of an edge, and its weight. If the row starts with them, --with adds the columns of
// the first edge that has those ends and that weight. If none leads from From to To, it looks the other way too.
func (t *Table) Edge(e graph.Edge) *Table {
	if len(t.row) == 0 {
		t.edge = rowEdge{Arc: csr.Arc{From: uint32(e.From), To: uint32(e.To), Weight: e.Weight}, weighed: true}
	}
	return t.Vertex(e.From).Vertex(e.To).Float(e.Weight)
}

// findEdge returns the edge that the current row is about. Its place is [csr.NoPlace] if there is no such edge.
func (t *Table) findEdge() csr.Arc {
	switch {
	case t.edge.placed:
		return t.edge.Arc
	case t.edge.weighed:
		from, to := vertex.ID(t.edge.From), vertex.ID(t.edge.To)
		if a := t.edgeBetween(from, to); a.Place != csr.NoPlace {
			return a
		}
		return t.edgeBetween(to, from)
	case len(t.leading) == 2:
		return t.edgeBetween(t.leading[0], t.leading[1])
	}
	return csr.Arc{Place: csr.NoPlace}
}

// whichEdge returns the cell that tells a GraphML writer which of several parallel edges the current row is about.
func (t *Table) whichEdge() rows.Cell {
	if t.edge.placed || t.edge.weighed {
		if a := t.findEdge(); a.Place != csr.NoPlace {
			return rows.WhichEdge(opaque.Open((*csr.Opaque)(t.graph)).Serial(a), a.From != t.edge.From)
		}
	}
	return rows.WhichEdge(0, false)
}

func (t *Table) edgeBetween(from, to vertex.ID) csr.Arc {
	found := csr.Arc{Place: csr.NoPlace}
	for a := range opaque.Open((*csr.Opaque)(t.graph)).Between(uint32(from), uint32(to)) {
		switch {
		case t.edge.weighed && a.Weight == t.edge.Weight:
			return a
		case t.edge.weighed:
		case found.Place == csr.NoPlace:
			found = a
		default:
			fault.Throwf("--with: several edges lead from %s to %s, "+
				"and this result does not say which its row is about", t.graph.Name(from), t.graph.Name(to))
		}
	}
	return found
}
