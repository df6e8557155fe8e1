package cli

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"reflect"
	"strconv"
	"strings"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/engine/inspect"
	"github.com/pregel-go/pregel/internal/storage/rows"
	"github.com/pregel-go/pregel/vertex"
)

// This file writes arrays and slices as lists, and reads them back.

// listDepth returns how many arrays or slices the items of a type are within. One that prints itself, or holds itself, is no list.
func listDepth(t reflect.Type) (depth int) {
	for ; (t.Kind() == reflect.Array || t.Kind() == reflect.Slice) && !t.Implements(reflect.TypeFor[fmt.Stringer]()); t = t.Elem() {
		depth++
		if depth > 8 {
			return 0
		}
	}
	return depth
}

// list returns the cell of an array or slice, whose items are as [Table.reflected] makes them.
func (t *Table) list(all reflect.Value, computed bool, vertices int) rows.Cell {
	items, innermost := &rows.Items{Depth: listDepth(all.Type()), Cells: make([]rows.Cell, all.Len())}, all.Type()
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

func (t *Table) item(v reflect.Value, computed bool, vertices int) rows.Cell {
	switch {
	case v.Kind() == reflect.Bool:
		return rows.Cell{Kind: rows.Bool, Int: map[bool]int64{true: 1}[v.Bool()]}
	case v.Type() == inspect.IDType && t.names() == rows.Text && computed && v.Uint() < uint64(vertices):
		return rows.Cell{Kind: rows.Text, Text: t.graph.AppendName(nil, vertex.ID(v.Uint()))}
	}
	own, about := len(t.row), len(t.about)
	t.reflected(v, computed, vertices)
	cell := t.row[own]
	t.row, t.about = t.row[:own], t.about[:about]
	return cell
}

// parseList sets an array or slice to a list as any of the output formats has it.
func parseList(g *graph.Graph, list reflect.Value, text string) error {
	items, err := splitList(text)
	switch {
	case err != nil:
		return err
	case list.Kind() == reflect.Slice && len(items) > 0:
		list.Set(reflect.MakeSlice(list.Type(), len(items), len(items)))
	case len(items) != list.Len() && list.Kind() == reflect.Array:
		return fmt.Errorf("it has %d items", len(items))
	}
	for i, item := range items {
		if item == "null" && (list.Index(i).CanFloat() || list.Type().Elem() == inspect.IDType) {
			setNull(list.Index(i))
		} else if err := parseCell(g, list.Index(i), unquote(item)); err != nil {
			return fmt.Errorf("item %d: %w", i+1, err)
		}
	}
	return nil
}

// setNull undoes what JSON does to an infinite number. A vertex stays as it is.
func setNull(cell reflect.Value) {
	if cell.CanFloat() {
		cell.SetFloat(math.Inf(1))
	}
}

func unquote(item string) (plain string) {
	if item[0] == '"' && json.Unmarshal([]byte(item), &plain) == nil {
		return plain
	}
	if plain, err := strconv.Unquote(item); item[0] == '"' && err == nil {
		return plain
	}
	return item
}

// splitList returns what is between brackets, and set apart by commas or blanks.
func splitList(text string) (items []string, err error) {
	if text == "" || text == "null" {
		return nil, nil
	}
	if !strings.HasPrefix(text, "[") || !strings.HasSuffix(text, "]") {
		return nil, errors.New("a list is in square brackets")
	}
	start, depth, quoted := 1, 0, false
	for i := 1; i < len(text); i++ {
		switch c := text[i]; {
		case quoted && c == '\\':
			i++
		case c == '"' || quoted:
			quoted = quoted != (c == '"')
		case c == '[':
			depth++
		case c == ']' && depth > 0:
			depth--
		case depth == 0 && (c == ',' || c <= ' ' || i == len(text)-1):
			if i > start {
				items = append(items, text[start:i])
			}
			start = i + 1
		}
	}
	if start < len(text) {
		return nil, errors.New("a bracket or a quote is never closed")
	}
	return items, nil
}
