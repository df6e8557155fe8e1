package cli

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/engine/inspect"
)

// This file reads the table of --values.

// read returns a slice of the values in a file, with zero for the vertices that it leaves out.
func (l layout) read(ctx context.Context, job *Job, path string) (all reflect.Value, release func(), err error) {
	g, account := job.Graph, job.Graph.Budget().NewAccount()
	if err := account.Require(mem.HeapCost(int64(g.Vertices())*int64(l.of.Size())), "holding the first values"); err != nil {
		return all, nil, err
	}
	all = reflect.MakeSlice(reflect.SliceOf(l.of), g.Vertices(), g.Vertices())
	var places []int // in a row, of each column; -1 for one that the header leaves out
	var header []string
	err = job.session.input.ReadRows(ctx, path, func(fields []string) (err error) {
		if places == nil {
			if header = l.names; l.isHeader(g, fields) {
				header = fields
				places, err = l.placesIn(header)
				return err
			}
			for column := range l.names {
				places = append(places, column)
			}
		}
		if len(fields) != len(header) {
			return fmt.Errorf("expected the columns %s, and found %d", strings.Join(header, ", "), len(fields))
		}
		v, found := g.Lookup(fields[places[0]])
		if !found {
			return fmt.Errorf("%s is not a vertex of the graph", fields[places[0]])
		}
		for i, cell := range l.cells(all.Index(int(v))) {
			if at := places[i+1]; at >= 0 {
				if err := parseCell(g, cell, fields[at]); err != nil {
					return fmt.Errorf("%q cannot be read as %s, of type %s: %w", fields[at], l.names[i+1], cell.Type(), err)
				}
			}
		}
		return nil
	})
	if err != nil {
		account.Close()
	}
	return all, account.Close, err
}

func (l layout) column(name string) int {
	return slices.IndexFunc(l.names, func(own string) bool { return strings.EqualFold(own, name) })
}

func (l layout) isHeader(g *graph.Graph, first []string) bool {
	_, isVertex := g.Lookup(first[0])
	allNames := !slices.ContainsFunc(first, func(field string) bool { return l.column(field) < 0 })
	return allNames && len(first) > 1 && !slices.Equal(first[:1], first[1:2]) ||
		!isVertex && slices.ContainsFunc(first, func(field string) bool { return l.column(field) == 0 })
}

// placesIn finds the columns in a header. One that it does not name is where it would
// be in the output, if the header has some other name there.
func (l layout) placesIn(header []string) ([]int, error) {
	places := slices.Repeat([]int{-1}, len(l.names))
	for at, name := range header {
		column := l.column(name)
		if column < 0 && len(header) == len(places) {
			column = at
		}
		if column < 0 || places[column] >= 0 {
			return nil, fmt.Errorf("the header has %s, and the columns are %s", strings.Join(header, ", "), strings.Join(l.names, ", "))
		}
		places[column] = at
	}
	if places[0] < 0 || len(header) == 1 {
		return nil, fmt.Errorf("the header needs the column id, and some of %s", strings.Join(l.names[1:], ", "))
	}
	return places, nil
}

func parseCell(g *graph.Graph, cell reflect.Value, text string) (err error) {
	switch {
	case cell.Type() == inspect.IDType:
		v, found := g.Lookup(text)
		if cell.SetUint(uint64(v)); !found && text != "-" {
			return errors.New("no such vertex")
		}
	case cell.CanInt():
		var n int64
		n, err = strconv.ParseInt(text, 10, cell.Type().Bits())
		cell.SetInt(n)
	case cell.CanUint():
		var n uint64
		n, err = strconv.ParseUint(text, 10, cell.Type().Bits())
		cell.SetUint(n)
	case cell.CanFloat():
		var x float64
		x, err = strconv.ParseFloat(text, 64)
		cell.SetFloat(x)
	case cell.Kind() == reflect.Bool:
		var b bool
		b, err = strconv.ParseBool(text)
		cell.SetBool(b)
	case cell.Kind() == reflect.String:
		cell.SetString(text)
	default:
		return errors.New("only numbers, booleans, strings and vertices can be; use bsp.Initial")
	}
	return errors.Unwrap(err) // without the text again
}
