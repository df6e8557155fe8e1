package rows

import (
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/pregel-go/pregel/internal/storage/column"
	"github.com/pregel-go/pregel/internal/storage/csr"
)

// This file puts a graph's own columns into rows.

// Kept is the columns of a graph that are to be written with it.
type Kept struct {
	OfVertices, OfEdges []*csr.Column

	weights string // the name, in quotes, of the column that is written as the weights
}

// Keep returns the columns of g that some names ask for, in the order of the names. The names are as in
// format.Options.Keep. A name stands for a column of the vertices and for a column of the edges, if there are both.
// The argument weights is format.Description.Weights, which ends in the name of the column that gave the weights.
func Keep(g *csr.Graph, names []string, weights string) (kept Kept) {
	if at := strings.IndexByte(weights, '"'); at >= 0 && g.Weights.Kind != csr.Unit {
		kept.weights = weights[at:]
	}
	taken := make([]bool, len(g.Columns))
	for _, name := range names {
		for i, l := range g.Columns {
			repeatsWeights := l.OfEdges && l.Name == "weight" && kept.weights == `"weight"`
			named := strings.EqualFold(name, l.Name) || strings.EqualFold(name, l.Name+"?")
			if taken[i] || !named && (name != "*" || repeatsWeights) {
				continue
			}
			taken[i] = true
			if l.OfEdges {
				kept.OfEdges = append(kept.OfEdges, g.Column(i))
			} else {
				kept.OfVertices = append(kept.OfVertices, g.Column(i))
			}
		}
	}
	return kept
}

// Others returns a sentence that names the columns which g or its file has beside the kept ones and the weights, or
// "" if there are none.
func (k Kept) Others(g *csr.Graph) string {
	var names []string
	kept := slices.Concat(k.OfEdges, k.OfVertices)
	for _, l := range g.Columns {
		if !slices.ContainsFunc(kept, func(c *csr.Column) bool { return c.Layout == l }) {
			names = append(names, strconv.Quote(l.Name))
		}
	}
	if unread := g.Notes[csr.UnreadNote]; unread != "" {
		names = append(names, strings.Split(unread, ", ")...)
	}
	if i := slices.Index(names, k.weights); i >= 0 {
		names = slices.Delete(names, i, i+1)
	}
	if len(names) == 0 {
		return ""
	}
	return "these columns are left out, as --keep does not name them: " + strings.Join(names, ", ")
}

// A ColumnReader makes cells of the entries of columns.
type ColumnReader struct {
	Lists bool // a vector is to be a list, and not text

	entry column.Cell
	text  []byte
}

var (
	timeKinds = map[time.Duration]Kind{
		24 * time.Hour: Date, time.Second: Millis, time.Millisecond: Millis,
		time.Microsecond: Micros, time.Nanosecond: Nanos,
	}
	vectorShape = ListOf(Float)
)

// Reset lets the reader reuse the memory of the cells that it has made.
func (r *ColumnReader) Reset() { r.text = r.text[:0] }

// Null returns a cell of a column's type that has no value.
func (r *ColumnReader) Null(c *csr.Column) Cell {
	cell := Cell{Kind: Text, Null: true}
	switch {
	case c.Kind == column.Bool:
		cell.Kind = Bool
	case c.Kind == column.Int:
		cell.Kind = Int
	case c.Kind == column.Float:
		cell.Kind = Float
	case c.Kind == column.Time:
		cell.Kind = timeKinds[c.Unit]
	case c.Kind == column.Vector && r.Lists:
		cell.Kind, cell.Items = List, &Items{Shape: vectorShape}
	}
	return cell
}

// Cell returns the entry of a column at a place. The cell is valid until [ColumnReader.Reset].
func (r *ColumnReader) Cell(c *csr.Column, side csr.Side, place uint64) Cell {
	cell, entry := r.Null(c), &r.entry
	c.Arrays[side].Read(entry, place)
	if entry.Kind == column.Missing {
		return cell
	}
	cell.Null = false
	switch cell.Kind {
	case Bool, Int:
		cell.Int = entry.Int
	case Float:
		cell.Float = entry.Float
	case Text:
		start := len(r.text)
		r.text = entry.Append(r.text)
		cell.Text = r.text[start:]
	case List:
		cell.Items.Cells = make([]Cell, len(entry.Vector))
		for i, x := range entry.Vector {
			cell.Items.Cells[i] = Cell{Kind: Float, Float: x}
		}
	default:
		cell.Int, cell.Uint = entry.Int, uint64(entry.Nanos)
	}
	return cell
}
