package cli

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/graph/format"
	"github.com/pregel-go/pregel/internal/base/opaque"
	"github.com/pregel-go/pregel/internal/storage/column"
	"github.com/pregel-go/pregel/internal/storage/csr"
	"github.com/pregel-go/pregel/internal/storage/rows"
)

// This file is about the graph's own columns: which of them to read, and how --with adds them to the rows.

// chooseColumns tells the input to read the columns that the program and --with need.
func (s *session) chooseColumns(ctx context.Context) {
	in := &s.input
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

// findExtra returns the columns of the vertices that --with names.
func findExtra(g *graph.Graph, names []string) (extra []*column.Array, err error) {
	defer func() {
		if err != nil {
			err = fmt.Errorf("--with: %w", err)
		}
	}()
	defer graph.Recover(&err)
	for _, name := range names {
		extra = append(extra, &opaque.Open((*csr.Opaque)(g)).FindColumn(name, false).Arrays[csr.Out])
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

// withExtra returns the names of an answer's columns, followed by distinct names for the columns of --with.
func withExtra(columns []string, extra []*column.Array) []string {
	all := slices.Clone(columns)
	ends := endsOf(columns)
	for end := range ends {
		for _, c := range extra {
			name := c.Name
			if ends == 2 {
				name = columns[end] + "_" + name
			}
			for slices.Contains(all, name) {
				name = "vertex_" + name
			}
			all = append(all, name)
		}
	}
	return all
}

// addExtra adds the cells of --with for the first vertices of the row.
func (t *Table) addExtra() {
	for end := range t.ends {
		place := uint64(graph.MaxVertices) // an index at which no column has a value
		if end < len(t.leading) {
			place = uint64(t.leading[end])
		}
		for _, c := range t.extra {
			c.Read(&t.cell, place)
			t.add(t.extraCell(c.Layout))
		}
	}
}

var timeKinds = map[time.Duration]rows.Kind{
	24 * time.Hour: rows.Date, time.Second: rows.Millis, time.Millisecond: rows.Millis,
	time.Microsecond: rows.Micros, time.Nanosecond: rows.Nanos,
}

func (t *Table) extraCell(l *column.Layout) rows.Cell {
	c := &t.cell
	cell := rows.Cell{Kind: rows.Text, Null: c.Kind == column.Missing}
	switch {
	case l.Kind == column.Bool:
		cell.Kind, cell.Int = rows.Bool, c.Int
	case l.Kind == column.Int:
		cell.Kind, cell.Int = rows.Int, c.Int
	case l.Kind == column.Float:
		cell.Kind, cell.Float = rows.Float, c.Float
	case l.Kind == column.Time:
		cell.Kind, cell.Int, cell.Uint = timeKinds[l.Unit], c.Int, uint64(c.Nanos)
	case l.Kind == column.Vector && t.lists:
		cell.Kind, cell.List = rows.List, &rows.Items{Of: rows.Float, Depth: 1}
		for i := 0; i < len(c.Vector) && !cell.Null; i++ {
			cell.List.Cells = append(cell.List.Cells, rows.Cell{Kind: rows.Float, Float: c.Vector[i]})
		}
	default:
		start := len(t.text)
		t.text = c.Append(t.text)
		cell.Text = t.text[start:]
	}
	return cell
}
