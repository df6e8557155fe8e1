// Package settings holds the options of one read, for the packages below graph/format, which cannot import it.
package settings

import (
	"slices"
	"strings"

	"github.com/pregel-go/pregel/graph"
)

// Options has the same fields as the public format.Options, which documents them. The public type is converted to
// this type, so the compiler keeps the two alike.
type Options struct {
	graph.Options
	Directed     bool
	Format       string
	Vertices     string
	MoreVertices []string
	VertexID     string
	Dates        string
	Columns      []string
	Header       string
	Decimal      string
	Encoding     string
	Weight       string
	Prefer       []string
	Bipartite    bool
	IDs          string
	Missing      []string
	Names        string
	Comments     string
	Normalize    bool
	Keep         []string
	Nested       []string
	Progress     func(done, total int64)
}

const (
	// NoWeight is the value of Options.Weight that leaves the weights out.
	NoWeight = "none"
	// ByID is the value of Options.Names that names vertices by the ids that their edges use.
	ByID = "id"
	// All is the name in Options.Keep that stands for every column, as format.All is.
	All = "*"
)

// DecimalMark returns the decimal mark that the user has chosen, or 0 if it is to be detected.
func (o *Options) DecimalMark() byte { return map[string]byte{"point": '.', "comma": ','}[o.Decimal] }

// Keeps reports whether Options.Keep asks for a column by its name.
func (o *Options) Keeps(name string) bool {
	return slices.ContainsFunc(o.Keep, func(want string) bool { return AsksFor(want, name) })
}

// AsksFor reports whether want, an entry of Options.Keep, means the column with the given name.
func AsksFor(want, name string) bool {
	return strings.EqualFold(want, name) || strings.EqualFold(strings.TrimSuffix(want, "?"), name)
}
