package cli

import (
	"flag"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/graph/format"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/command/cells"
	"github.com/pregel-go/pregel/internal/command/console"
	"github.com/pregel-go/pregel/spill"
)

// This file reads the table of --values.

// valuesFlags holds the flags for the first values.
type valuesFlags struct {
	name, skipName string // the names of --values and --skip-gone, which may have a prefix
	path           string
	skipGone       bool
}

func (v *valuesFlags) declare(f *flag.FlagSet) {
	v.name = freeFlagName(f, "values")
	f.StringVar(&v.path, v.name, "", "`FILE` of first values: an id and its value to a line, as in the output")
	v.skipName = freeFlagName(f, "skip-gone")
	f.BoolVar(&v.skipGone, v.skipName, false,
		"skip the rows of --"+v.name+" that name a vertex which the graph does not have, for a warm start")
}

// A valuesReader sets the values of the vertices from the rows of a file.
type valuesReader struct {
	layout
	flags   valuesFlags
	job     *Job
	account *spill.Account
	parser  cells.Parser
	all     reflect.Value // a slice with a value for each vertex

	header []string
	places []int // the position of each column in a row, or -1 if the header lacks the column

	rows        int
	gone, stale int // the rows that were skipped for their own vertex, and for what their values name
}

const holdingValues = "holding the first values"

// read returns a slice with a value for each vertex, read from a file. A vertex that the file leaves out gets the
// zero value. The function release returns the slice's memory to the budget.
func (l layout) read(job *Job, flags valuesFlags) (all reflect.Value, release func(), err error) {
	g := job.Graph
	account := g.Budget().NewAccount()
	if err := account.Require(mem.HeapCost(int64(g.Vertices())*int64(l.of.Size())), holdingValues); err != nil {
		return all, nil, err
	}
	all = reflect.MakeSlice(reflect.SliceOf(l.of), g.Vertices(), g.Vertices())
	r := valuesReader{layout: l, flags: flags, job: job, account: account, parser: cells.Parser{Graph: g}, all: all}
	var nested []string
	for i, p := range l.parts {
		if p.types[cells.Typed].Nests() {
			nested = append(nested, l.names[i+1])
		}
	}
	if err := job.readVertices(flags.path, r.add, nested...); err != nil {
		account.Close()
		return all, nil, err
	}
	r.report()
	return all, account.Close, nil
}

func (r *valuesReader) add(row format.Row) (err error) {
	if r.places == nil {
		own := row.Header == nil && r.isHeader(r.job.Graph, row.Fields)
		r.header = row.Header
		if own {
			r.header = row.Fields
		} else if r.header == nil {
			r.header = r.names
		}
		if r.places, err = r.placesIn(r.job, r.header, row.ID); own || err != nil {
			return err
		}
	}
	tooMany := len(row.Fields) > len(r.header)
	tooFew := len(row.Fields) < len(r.header) && !strings.ContainsAny(row.Line, ",;|") && row.Header == nil
	if row.Line != "" && (tooMany || tooFew) {
		return fmt.Errorf("expected the columns %s, and found %d", strings.Join(r.header, ", "), len(row.Fields))
	}
	r.rows++
	fields := append(slices.Clip(row.Fields), make([]string, len(r.header))...)
	v, found := cells.Lookup(r.job.Graph, fields[r.places[0]])
	if !found {
		r.gone++
		return r.skip(fmt.Errorf("%s is not a vertex of the graph", fields[r.places[0]]))
	}
	value := r.all.Index(int(v))
	r.parser.Held = 0
	err = r.set(value, fields, row.Line == "")
	if cells.IsGone(err) {
		value.SetZero()
		r.stale++
		return r.skip(err)
	}
	if err != nil || mem.FlatType(r.of) {
		return err
	}
	for _, field := range row.Fields {
		r.parser.Held += int64(len(field)) // the value's strings point into the fields
	}
	return r.account.Require(mem.HeapCost(r.parser.Held), holdingValues)
}

// skip returns nil if a row that names what has gone may be skipped, and otherwise the cause with some advice.
func (r *valuesReader) skip(cause error) error {
	if r.flags.skipGone {
		return nil
	}
	return fmt.Errorf("%w; --%s skips such rows", cause, r.flags.skipName)
}

// set sets a value from the fields of its row. If nulls is set, an empty field is a null of JSON or Parquet.
func (r *valuesReader) set(value reflect.Value, fields []string, nulls bool) error {
	for i, part := range r.split(value) {
		at := r.places[i+1]
		if at < 0 {
			continue
		}
		part.SetZero() // an earlier row may have been about the same vertex
		if fields[at] == "" && nulls && part.CanFloat() {
			cells.SetNull(part)
		} else if err := r.parser.Parse(r.parts[i].types[cells.Typed], part, fields[at]); err != nil {
			return fmt.Errorf("%.200q cannot be read as %s, of type %s: %w", fields[at], r.names[i+1], part.Type(), err)
		}
	}
	return nil
}

// report says how many rows were skipped, and warns of a file that has given no value.
func (r *valuesReader) report() {
	if r.rows == 0 {
		r.job.Warnf("--%s: %s has no rows, so all values start at zero", r.flags.name, r.flags.path)
	}
	if r.rows == 0 || !r.flags.skipGone {
		return
	}
	say := r.job.session.log.Printf
	if r.gone+r.stale == r.rows { // the file is probably about another graph
		say = r.job.Warnf
	}
	var stale string
	if r.stale > 0 {
		stale = fmt.Sprintf(", and %d whose values name a vertex or an edge that has gone", r.stale)
	}
	say("--%s: of %s, skipped %d whose vertices have gone%s",
		r.flags.name, console.Count(r.rows, "row", "rows"), r.gone, stale)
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
