package csr

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"sync"

	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/paging"
	"github.com/pregel-go/pregel/internal/storage/column"
	"github.com/pregel-go/pregel/internal/storage/paged"
)

// The names of the notes that say where a graph came from. They are kept in stores.
const (
	DescriptionNote   = "format"         // what was understood of the file
	UnreadNote        = "unread"         // the columns that the file has and the graph has not
	SingleWeightsNote = "single-weights" // present if the file declared its weights as float32s
	WeightlessNote    = "weightless"     // present if some edges had no weight, and were given 1
	VertexFilterNote  = "vertex-filter"  // the filters that have removed vertices
)

// A Column is one column of a graph, with an array for each side. A column of the vertices has only the array of the
// side Out.
type Column struct {
	*column.Layout
	Arrays [2]column.Array

	opening sync.Mutex
	open    bool
}

// Wishes records which columns are asked of a placeholder graph, so that only the needed columns are read from the real
// graph's file.
type Wishes struct {
	Edges, Vertices []string
	All             bool // the list of all columns was asked for
}

// SidesOfColumn returns how many arrays a column has, and how many entries each array has.
func (s *Summary) SidesOfColumn(l *column.Layout) (sides int, entries uint64) {
	if l.OfEdges {
		return s.Sides(), uint64(s.Arcs)
	}
	return 1, uint64(s.Vertices)
}

func (g *Graph) addColumns() {
	for _, layout := range g.Columns {
		c := &Column{Layout: layout}
		sides, entries := g.SidesOfColumn(layout)
		for side := range sides {
			c.Arrays[side] = column.Array{Layout: layout, Entries: entries}
		}
		g.columns = append(g.columns, c)
	}
}

// HasEdgeColumns reports whether the edges have any column.
func (s *Summary) HasEdgeColumns() bool {
	return slices.ContainsFunc(s.Columns, func(l *column.Layout) bool { return l.OfEdges })
}

// ColumnIndex returns the index of a column in s.Columns, or -1 if there is no such column. If no name matches exactly,
// a name that differs only in case is accepted.
func (s *Summary) ColumnIndex(name string, ofEdges bool) int {
	exact := func(l *column.Layout) bool { return l.OfEdges == ofEdges && l.Name == name }
	if i := slices.IndexFunc(s.Columns, exact); i >= 0 {
		return i
	}
	return slices.IndexFunc(s.Columns, func(l *column.Layout) bool {
		return l.OfEdges == ofEdges && strings.EqualFold(l.Name, name)
	})
}

// Owners returns "edges" or "vertices", for a message that says what a column belongs to.
func Owners(ofEdges bool) string { return map[bool]string{true: "edges", false: "vertices"}[ofEdges] }

// FindColumn returns a column that is ready to be read. If there is no such column, it throws an error that lists the
// graph's columns.
func (g *Graph) FindColumn(name string, ofEdges bool) *Column {
	if w := g.Wishes; w != nil {
		list := map[bool]*[]string{true: &w.Edges, false: &w.Vertices}[ofEdges]
		*list = append(*list, name)
		empty := &column.Layout{Name: name, OfEdges: ofEdges}
		return &Column{Layout: empty, Arrays: [2]column.Array{{Layout: empty}, {Layout: empty}}}
	}
	i := g.ColumnIndex(name, ofEdges)
	if i < 0 {
		fault.Throwf("the %s have no column %q; %s", Owners(ofEdges), name, g.ListColumns())
	}
	return g.Column(i)
}

// ListColumns describes the graph's columns, for an error message.
func (s *Summary) ListColumns() string {
	var parts []string
	for _, ofEdges := range []bool{true, false} {
		var names []string
		for _, l := range s.Columns {
			if l.OfEdges == ofEdges {
				names = append(names, fmt.Sprintf("%q (%s)", l.Name, l.Type()))
			}
		}
		if names != nil {
			parts = append(parts, "the "+Owners(ofEdges)+" have "+strings.Join(names, ", "))
		}
	}
	if parts == nil {
		parts = []string{"the graph has no columns"}
	}
	if unread := s.Notes[UnreadNote]; unread != "" {
		parts = append(parts, "its file also has "+unread+", which --keep would read")
	}
	return strings.Join(parts, "; ")
}

// Column returns column i, ready to be read. None of a column's pages is touched before it is first asked for.
func (g *Graph) Column(i int) *Column {
	g.CheckOpen()
	c := g.columns[i]
	c.opening.Lock()
	defer c.opening.Unlock()
	if c.open {
		return c
	}
	if g.store != nil {
		g.findPages(i)
	}
	c.open = true
	return c
}

func (g *Graph) findPages(i int) {
	c := g.columns[i]
	sides, _ := g.SidesOfColumn(c.Layout)
	var dictionary []string
	if c.Words > 0 {
		page := g.store.Page(cellPage(paged.DictionaryPages, i, Out, 0))
		purpose := fmt.Sprintf("the words of the column %q", c.Name)
		fault.Check(g.account.Require(mem.HeapCost(int64(page.Len()+16*c.Words)), purpose))
		dictionary = column.UnpackText(page.Whole(), c.Words)
	}
	for side := range Side(sides) {
		a := &c.Arrays[side]
		a.Dictionary, a.Stored = dictionary, g.cellPages(i, side)
	}
}

func (g *Graph) cellPages(i int, side Side) []*paging.Page {
	a := &g.columns[i].Arrays[side]
	pages := make([]*paging.Page, a.Pages(a.Entries))
	for serial := range pages {
		pages[serial] = g.store.Page(cellPage(paged.CellPages, i, side, serial))
	}
	return pages
}

// columnPages returns the pages of all the columns of a stored graph.
func (g *Graph) columnPages() (pages []*paging.Page) {
	for i, c := range g.columns {
		if c.Words > 0 {
			pages = append(pages, g.store.Page(cellPage(paged.DictionaryPages, i, Out, 0)))
		}
		sides, _ := g.SidesOfColumn(c.Layout)
		for side := range Side(sides) {
			pages = append(pages, g.cellPages(i, side)...)
		}
	}
	return pages
}

// A View reads a column as one Go type.
type View struct {
	*Column
	graph *Graph
	typed column.View
}

// View finds a column as [Graph.FindColumn] does, and throws an error if the column cannot be read as the type.
func (g *Graph) View(name string, ofEdges bool, as reflect.Type) View {
	c := g.FindColumn(name, ofEdges)
	typed, err := c.View(as)
	if err != nil {
		fault.Throwf("the column %q cannot be read as %s: %v; %s", name, as, err, g.ListColumns())
	}
	return View{c, g, typed}
}

// Read fills a slice of the view's type with the entries from a place on.
func (v *View) Read(out mem.Slice, side Side, place uint64) {
	v.graph.CheckOpen()
	v.typed.Fill(out, &v.Arrays[side], place, nil)
}

// Has reports whether an entry has a value.
func (v *View) Has(side Side, place uint64) bool {
	v.graph.CheckOpen()
	return v.typed.Has(&v.Arrays[side], place)
}
