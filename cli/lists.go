package cli

import (
	"reflect"

	"github.com/pregel-go/pregel/internal/command/cells"
	"github.com/pregel-go/pregel/internal/engine/inspect"
	"github.com/pregel-go/pregel/internal/storage/rows"
	"github.com/pregel-go/pregel/vertex"
)

// This file writes arrays and slices as lists. Package cells reads them back.

// list returns the cell for an array or slice. Its items are converted as [Table.reflected] converts cells.
func (t *Table) list(all reflect.Value, computed bool, vertices int) rows.Cell {
	items := &rows.Items{Depth: cells.ListDepth(all.Type()), Cells: make([]rows.Cell, all.Len())}
	innermost := all.Type()
	for range items.Depth {
		innermost = innermost.Elem()
	}
	items.Of = rows.Text
	if innermost.Kind() <= reflect.Float64 {
		items.Of = t.item(reflect.Zero(innermost), false, 0).Kind
	}
	for i := range items.Cells {
		if items.Depth > 1 {
			items.Cells[i] = t.list(all.Index(i), computed, vertices)
		} else {
			items.Cells[i] = t.item(all.Index(i), computed, vertices)
		}
	}
	return rows.Cell{Kind: rows.List, List: items}
}

// item returns the cell for one item of a list, and leaves the current row as it was.
func (t *Table) item(v reflect.Value, computed bool, vertices int) rows.Cell {
	switch {
	case v.Kind() == reflect.Bool:
		return rows.Cell{Kind: rows.Bool, Int: map[bool]int64{true: 1}[v.Bool()]}
	case v.Type() == inspect.IDType && t.names() == rows.Text && computed && v.Uint() < uint64(vertices):
		return rows.Cell{Kind: rows.Text, Text: t.graph.AppendName(nil, vertex.ID(v.Uint()))}
	}
	length, leading := len(t.row), len(t.leading)
	t.reflected(v, computed, vertices)
	cell := t.row[length]
	t.row, t.leading = t.row[:length], t.leading[:leading]
	return cell
}
