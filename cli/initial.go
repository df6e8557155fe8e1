package cli

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/graph/format"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/number"
	"github.com/pregel-go/pregel/internal/engine/inspect"
)

// This file reads the table of --values.

// read returns a slice of the values in a file, with zero for the vertices that it leaves out.
func (l layout) read(job *Job, path string) (all reflect.Value, release func(), err error) {
	g, account := job.Graph, job.Graph.Budget().NewAccount()
	if err := account.Require(mem.HeapCost(int64(g.Vertices())*int64(l.of.Size())), "holding the first values"); err != nil {
		return all, nil, err
	}
	all = reflect.MakeSlice(reflect.SliceOf(l.of), g.Vertices(), g.Vertices())
	var places []int // in a row, of each column; -1 for one that the header leaves out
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
		if len(row.Fields) > len(header) && row.Line != "" || len(row.Fields) < len(header) && !strings.ContainsAny(row.Line, ",;|") && row.Line != "" && row.Header == nil {
			return fmt.Errorf("expected the columns %s, and found %d", strings.Join(header, ", "), len(row.Fields))
		}
		if !mem.FlatType(l.of) {
			if err := account.Require(mem.HeapCost(int64(len(strings.Join(row.Fields, ""))*2)), "holding the first values"); err != nil {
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

// set sets the value of the vertex in a row, whose empty fields may be the nulls of JSON or Parquet.
func (l layout) set(g *graph.Graph, all reflect.Value, fields []string, places []int, nulls bool) error {
	v, found := lookup(g, fields[places[0]])
	if !found {
		return fmt.Errorf("%s is not a vertex of the graph", fields[places[0]])
	}
	for i, cell := range l.cells(all.Index(int(v))) {
		if at := places[i+1]; at >= 0 && fields[at] == "" && nulls && cell.CanFloat() {
			setNull(cell)
		} else if at >= 0 {
			if err := parseCell(g, cell, fields[at]); err != nil {
				return fmt.Errorf("%q cannot be read as %s, of type %s: %w", fields[at], l.names[i+1], cell.Type(), err)
			}
		}
	}
	return nil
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

// placesIn finds the columns in a header, which seems to have the vertices in one. A column
// that it does not name is where it would be in the output, if the header has some other name there.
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
		return nil, fmt.Errorf("the header needs the column id, and some of %s; it has %s", strings.Join(l.names[1:], ", "), strings.Join(header, ", "))
	case unused != nil:
		job.Warnf("the first values have no use for the columns %q; theirs are %s", unused, strings.Join(l.names, ", "))
	}
	return places, nil
}

// plainNumber returns a number with a point for a decimal comma, and if it is whole without either.
func plainNumber(text string) string {
	if _, fraction, found := strings.Cut(text, ","); found && len(fraction) != 3 {
		text = strings.Replace(text, ",", ".", 1)
	}
	digits, negative := strings.CutPrefix(text, "-")
	if n, whole := number.Whole([]byte(digits)); whole {
		return map[bool]string{true: "-"}[negative] + strconv.FormatUint(n, 10)
	}
	return text
}

func parseCell(g *graph.Graph, cell reflect.Value, text string) (err error) {
	switch {
	case cell.Type() == inspect.IDType:
		v, found := lookup(g, text)
		cell.SetUint(uint64(v))
		if !found && text != "-" && text != "" {
			return errors.New("no such vertex")
		}
	case cell.CanInt():
		var n int64
		n, err = strconv.ParseInt(plainNumber(text), 10, cell.Type().Bits())
		cell.SetInt(n)
	case cell.CanUint():
		var n uint64
		n, err = strconv.ParseUint(plainNumber(text), 10, cell.Type().Bits())
		cell.SetUint(n)
	case cell.CanFloat():
		var x float64
		x, err = strconv.ParseFloat(plainNumber(text), 64)
		cell.SetFloat(x)
	case cell.Kind() == reflect.Bool:
		var b bool
		b, err = strconv.ParseBool(text)
		cell.SetBool(b)
	case cell.Kind() == reflect.String:
		cell.SetString(text)
	case listDepth(cell.Type()) > 0:
		return parseList(g, cell, text)
	default:
		return errors.New("only numbers, booleans, strings, vertices and lists of those can be; use bsp.Initial")
	}
	return errors.Unwrap(err) // without the text again
}
