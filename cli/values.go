package cli

import (
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/graph/format"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/command/cells"
)

// This file reads the table of --values.

// read returns a slice with a value for each vertex, read from a file. A vertex that the file leaves out gets the
// zero value. The function release returns the slice's memory to the budget.
func (l layout) read(job *Job, path string) (all reflect.Value, release func(), err error) {
	const purpose = "holding the first values"
	g := job.Graph
	account := g.Budget().NewAccount()
	if err := account.Require(mem.HeapCost(int64(g.Vertices())*int64(l.of.Size())), purpose); err != nil {
		return all, nil, err
	}
	all = reflect.MakeSlice(reflect.SliceOf(l.of), g.Vertices(), g.Vertices())
	var places []int // the position of each column in a row, or -1 if the header lacks the column
	var header []string
	err = job.readVertices(path, func(row format.Row) (err error) {
		if places == nil {
			own := row.Header == nil && l.isHeader(g, row.Fields)
			header = row.Header
			if own {
				header = row.Fields
			} else if header == nil {
				header = l.names
			}
			if places, err = l.placesIn(job, header, row.ID); own || err != nil {
				return err
			}
		}
		tooMany := len(row.Fields) > len(header)
		tooFew := len(row.Fields) < len(header) && !strings.ContainsAny(row.Line, ",;|") && row.Header == nil
		if row.Line != "" && (tooMany || tooFew) {
			return fmt.Errorf("expected the columns %s, and found %d", strings.Join(header, ", "), len(row.Fields))
		}
		if !mem.FlatType(l.of) {
			if err := account.Require(mem.HeapCost(int64(len(strings.Join(row.Fields, ""))*2)), purpose); err != nil {
				return err
			}
		}
		return l.set(g, all, append(row.Fields, make([]string, len(header))...), places, row.Line == "")
	})
	if err != nil {
		account.Close()
	}
	return all, account.Close, err
}

// set stores the value of the vertex that a row names. If nulls is set, an empty field is a null of JSON or
// Parquet.
func (l layout) set(g *graph.Graph, all reflect.Value, fields []string, places []int, nulls bool) error {
	v, found := cells.Lookup(g, fields[places[0]])
	if !found {
		return fmt.Errorf("%s is not a vertex of the graph", fields[places[0]])
	}
	for i, cell := range l.split(all.Index(int(v))) {
		if at := places[i+1]; at >= 0 && fields[at] == "" && nulls && cell.CanFloat() {
			cells.SetNull(cell)
		} else if at >= 0 {
			if err := cells.Parse(g, cell, fields[at]); err != nil {
				return fmt.Errorf("%q cannot be read as %s, of type %s: %w", fields[at], l.names[i+1], cell.Type(), err)
			}
		}
	}
	return nil
}

// column returns the index of the column with the given name, ignoring case, or -1.
func (l layout) column(name string) int {
	return slices.IndexFunc(l.names, func(own string) bool { return strings.EqualFold(own, name) })
}

// isHeader reports whether the first row of a file names columns, rather than holding a vertex's value.
func (l layout) isHeader(g *graph.Graph, first []string) bool {
	_, isVertex := g.Lookup(first[0])
	allNames := !slices.ContainsFunc(first, func(field string) bool { return l.column(field) < 0 })
	return allNames && len(first) > 1 && !slices.Equal(first[:1], first[1:2]) ||
		!isVertex && slices.ContainsFunc(first, func(field string) bool { return l.column(field) == 0 })
}

// placesIn returns the position of each of the layout's columns in a header. The argument id is the position that
// seems to hold the vertices. A column that the header does not name takes the position that it has in the output,
// provided that the header has an unknown name there.
func (l layout) placesIn(job *Job, header []string, id int) ([]int, error) {
	places := make([]int, len(l.names))
	for column := range places {
		places[column] = slices.IndexFunc(header, func(name string) bool { return l.column(name) == column })
	}
	if places[0] < 0 && !slices.Contains(places, id) {
		places[0] = id
	}
	var unused []string
	for at, name := range header {
		switch {
		case slices.Contains(places, at) || name == "":
		case len(header) == len(places) && places[at] < 0 && l.column(name) < 0:
			places[at] = at
		case l.column(name) >= 0:
			return nil, fmt.Errorf("the header has %s twice", name)
		default:
			unused = append(unused, name)
		}
	}
	switch {
	case places[0] < 0 || slices.Max(places[1:]) < 0:
		return nil, fmt.Errorf("the header needs the column id, and some of %s; it has %s",
			strings.Join(l.names[1:], ", "), strings.Join(header, ", "))
	case unused != nil:
		job.Warnf("the first values have no use for the columns %q; theirs are %s", unused, strings.Join(l.names, ", "))
	}
	return places, nil
}
