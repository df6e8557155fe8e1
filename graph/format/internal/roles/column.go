// Package roles decides what the columns of a table are for: which are the ends of an edge, its weight, or the id
// of a vertex. It judges by the user's options, the headings and a sample of the cells, and reports its guesses. It
// does no I/O.
package roles

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/pregel-go/pregel/graph/format/internal/scalar"
	"github.com/pregel-go/pregel/graph/format/internal/text"
	typed "github.com/pregel-go/pregel/internal/storage/column"
)

// A Column describes one column of a table.
type Column struct {
	Name       string
	Kind       scalar.Kind    // the kind of most cells
	Cells      [][]byte       // the cells of the first rows, except for missing values
	Spelling   typed.Spelling // the type that the file declares, if any
	Unreadable bool           // the column cannot be decoded, and is not to be kept
	Folder     bool           // the value is in the name of a partition's folder, and is used only if asked for by name
}

// NewColumn describes a column by a sample of its cells.
func NewColumn(name string, cells [][]byte) Column {
	c := Column{Name: name}
	counts := [scalar.Kinds]int{}
	for _, cell := range cells {
		if k := scalar.KindOf(cell); k != scalar.Empty {
			c.Cells = append(c.Cells, cell)
			counts[k]++
		}
	}
	if counts[scalar.Fractional] > 0 {
		counts[scalar.Fractional] += counts[scalar.Whole]
		counts[scalar.Whole] = 0
	}
	c.Kind = scalar.Kind(slices.Index(counts[:], slices.Max(counts[:])))
	return c
}

// Value returns the one value that a folder's column has, or nil if the value is missing.
func (c *Column) Value() []byte { return text.FieldAt(c.Cells, 0) }

// All reports whether the sample has cells, and all of them pass a test.
func (c *Column) All(test func([]byte) bool) bool {
	return len(c.Cells) > 0 && !slices.ContainsFunc(c.Cells, func(cell []byte) bool { return !test(cell) })
}

// stamps reports whether the cells are numbers that look like times.
func (c *Column) stamps() bool { return c.Kind.Numeric() && c.All(scalar.IsTimestamp) }

// Distinct returns the set of the values in the sample.
func (c *Column) Distinct() map[string]bool {
	set := map[string]bool{}
	for _, cell := range c.Cells {
		set[string(cell)] = true
	}
	return set
}

// LikelyEnds returns the two columns among the candidates that share the most values, and whether any columns share
// values. If none do, it passes over the column with the fewest distinct values, which may be the kind of a
// relation.
func LikelyEnds(all []Column, among []int) (source, target int, shared bool) {
	most := 0
	dullest := among[len(among)-1]
	for i, a := range among {
		values := all[a].Distinct()
		if len(values) < len(all[dullest].Distinct()) {
			dullest = a
		}
		for _, b := range among[i+1:] {
			both := 0
			for value := range all[b].Distinct() {
				if values[value] {
					both++
				}
			}
			if both > most {
				source = a
				target = b
				most = both
			}
		}
	}
	if most == 0 {
		rest := slices.DeleteFunc(slices.Clone(among), func(i int) bool { return i == dullest && len(among) > 2 })
		source, target = rest[0], rest[1]
	}
	return source, target, most > 0
}

// WithPlaceNames returns a copy of the columns in which each unnamed column has a name such as column3.
func WithPlaceNames(all []Column) []Column {
	all = slices.Clone(all)
	for i := range all {
		all[i].Name = cmp.Or(all[i].Name, "column"+strconv.Itoa(i+1))
	}
	return all
}
