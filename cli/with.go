package cli

import (
	"context"
	"fmt"
	"slices"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/graph/format"
	"github.com/pregel-go/pregel/internal/base/opaque"
	"github.com/pregel-go/pregel/internal/storage/csr"
)

// This file is about the graph's own columns: which of them to read, and how --with adds them to the rows.

// chooseColumns tells the input to read the columns that the program and --with need.
func (s *session) chooseColumns(ctx context.Context) {
	in := &s.input
	s.keep = slices.Clone(in.Keep)
	in.Keep = append(in.Keep, s.with...)
	if s.command.Keep != nil {
		in.Keep = append(in.Keep, s.command.Keep()...)
	}
	if s.command.usedColumns == nil {
		return
	}
	w := s.command.usedColumns(ctx)
	in.Keep = slices.Concat(in.Keep, w.Edges, w.Vertices)
	if w.All {
		in.Keep = append(in.Keep, format.All)
	}
	if (w.Edges != nil || w.All) && !in.DuplicatesGiven() && in.Duplicates == graph.KeepLightest {
		in.Duplicates = graph.KeepAll
	}
}

// extraColumns is the columns that --with names.
type extraColumns struct{ ofVertices, ofEdges []*csr.Column }

// findExtra finds the columns that --with names. A name stands for a column of the vertices if there is one.
func findExtra(g *graph.Graph, names []string) (extra extraColumns, err error) {
	defer func() {
		if err != nil {
			err = fmt.Errorf("--with: %w", err)
		}
	}()
	defer graph.Recover(&err)
	inner := opaque.Open((*csr.Opaque)(g))
	for _, name := range names {
		if inner.ColumnIndex(name, false) < 0 && inner.ColumnIndex(name, true) >= 0 {
			extra.ofEdges = append(extra.ofEdges, inner.FindColumn(name, true))
		} else {
			extra.ofVertices = append(extra.ofVertices, inner.FindColumn(name, false))
		}
	}
	return extra, nil
}

// endsOf returns how many vertices each row is about: 2 if the first columns name the ends of an edge, and
// otherwise 1.
func endsOf(columns []string) int {
	edgeEnds := [][2]string{{"u", "v"}, {"from", "to"}, {"source", "target"}}
	if len(columns) > 1 && slices.Contains(edgeEnds, [2]string(columns)) {
		return 2
	}
	return 1
}

// after returns the names of an answer's columns, followed by distinct names for the extra columns.
func (e extraColumns) after(columns []string) ([]string, error) {
	all := slices.Clone(columns)
	add := func(name, owner string) {
		for slices.Contains(all, name) {
			name = owner + "_" + name
		}
		all = append(all, name)
	}
	ends := endsOf(columns)
	for end := range ends {
		for _, c := range e.ofVertices {
			if ends == 2 {
				add(columns[end]+"_"+c.Name, "vertex")
			} else {
				add(c.Name, "vertex")
			}
		}
	}
	for _, c := range e.ofEdges {
		if ends < 2 {
			return nil, fmt.Errorf("--with: the vertices have no column %q, and these rows are not about edges", c.Name)
		}
		add(c.Name, "edge")
	}
	return all, nil
}

// addExtra adds the cells of --with: those of the row's first vertices, and then those of its edge.
func (t *Table) addExtra() {
	for end := range t.ends {
		place := uint64(csr.NoPlace)
		if end < len(t.leading) {
			place = uint64(t.leading[end])
		}
		t.addCells(t.extra.ofVertices, csr.Out, place)
	}
	if t.extra.ofEdges != nil {
		edge := t.findEdge()
		t.addCells(t.extra.ofEdges, edge.Side, edge.Place)
	}
}

func (t *Table) addCells(columns []*csr.Column, side csr.Side, place uint64) {
	for _, c := range columns {
		t.add(t.reader.Cell(c, side, place))
	}
}
