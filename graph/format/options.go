package format

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/graph/format/internal/text"
)

// Options says how to read a graph. The zero value detects everything.
type Options struct {
	// Options says how to build the graph. Unless Undirected or Directed is set, the graph has the direction that
	// its format gives it, and is directed if the format gives none.
	graph.Options
	// Directed makes every edge go one way, as it is written, even if the format says otherwise.
	Directed bool

	// Format is one of the [Readable] names. If it is empty, the format is detected.
	Format string
	// Vertices is the path of a list or table of further vertices. If its name ends in .v, as in Graphalytics, an
	// edge to any other vertex is an error.
	Vertices string
	// MoreVertices holds the paths of further tables of vertices. If several tables give a vertex a value in the
	// same column, the first table counts.
	MoreVertices []string
	// VertexID picks the column of ids in the tables of vertices, by its name or its number from 1. By default it
	// is the column whose cells match the ids of the edges, or a column with a name such as id.
	VertexID string
	// Dates is "dmy" or "mdy". It gives the order within dates such as 01/02/2024, for a column whose cells do not
	// settle the order.
	Dates string
	// Columns picks a table's source, target and, optionally, weight, each by
	// its name in the header or its number from 1.
	Columns []string
	// Header is "yes" or "no", and says whether a table's first row is a header.
	Header string
	// Decimal is "point" or "comma", and gives the decimal mark of a table's weights.
	Decimal string
	// Encoding names the encoding, such as "shift_jis", of a file that is neither Unicode nor Windows-1252.
	Encoding string
	// Weight names the column or attribute that has the weights. The name "none" leaves the weights out.
	Weight string
	// Prefer lists names for the weight that are tried before the usual names, if Weight is empty.
	Prefer []string
	// Bipartite keeps the ids of sources apart from the ids of targets. See [Description.Sides].
	Bipartite bool
	// IDs is "text" to take ids as they are written, or "numbers" to demand whole numbers. By default, in a table
	// whose ids are all whole numbers, 2.0 is 2 and NA is missing.
	IDs string
	// Missing lists words that stand for a missing id. A row with such an id makes no edge.
	Missing []string
	// Names is the attribute that names the vertices, in a format that has attributes. The value "id" names them by
	// the ids that the edges use.
	Names string
	// Comments is "yes" or "no", and says whether a table's rows that start with # are comments.
	Comments string
	// Normalize puts labels and cells in Unicode's form C, so that an accent is the same however it is encoded.
	Normalize bool
	// Keep names the columns or attributes of the edges and vertices that the graph is to have, or holds [All]. A
	// name that ends in a question mark may be absent from the file. A store has the columns that it was made with.
	Keep []string
	// Nested names the columns of Parquet or JSON lines that [Options.ReadVertices] gives as JSON text, so that they
	// may hold records and maps. A map in Parquet is a list of records, each of a key and a value.
	Nested []string
	// Progress, if set, is told how many bytes of the input have been read, and the total, which is 0 if unknown.
	Progress func(done, total int64)
}

// All is the name in [Options.Keep] that stands for every column.
const All = "*"

// Validate returns an error if the options make no sense, whatever the file.
func (o *Options) Validate() error {
	switch {
	case o.Directed && o.Undirected:
		return errors.New("a graph cannot be both directed and undirected")
	case o.Format != "" && readerNamed(o.Format) == nil:
		return fmt.Errorf("%q is not a format; use one of %s", o.Format, strings.Join(Readable(), ", "))
	case o.Columns != nil && len(o.Columns) != 2 && len(o.Columns) != 3:
		return errors.New("columns must be the source and the target, and optionally the weight")
	case o.Header != "" && o.Header != "yes" && o.Header != "no":
		return fmt.Errorf("header must be yes or no, not %q", o.Header)
	case o.Comments != "" && o.Comments != "yes" && o.Comments != "no":
		return fmt.Errorf("comments must be yes or no, not %q", o.Comments)
	case o.IDs != "" && o.IDs != "text" && o.IDs != "numbers":
		return fmt.Errorf("ids must be text or numbers, not %q", o.IDs)
	case o.Weight != "" && len(o.Columns) == 3:
		return errors.New("the weight is given twice, by itself and among the columns")
	case o.Dates != "" && o.Dates != "dmy" && o.Dates != "mdy":
		return fmt.Errorf("the order of dates must be dmy or mdy, not %q", o.Dates)
	case o.VertexID != "" && o.VertexTables() == nil:
		return errors.New("a column of vertex ids is given, but no table of vertices")
	case o.Decimal != "" && o.Decimal != "point" && o.Decimal != "comma":
		return fmt.Errorf("the decimal mark must be point or comma, not %q", o.Decimal)
	}
	_, err := text.NamedEncoding(o.Encoding)
	return err
}

// VertexTables returns the paths in [Options.Vertices] and [Options.MoreVertices] as one list.
func (o *Options) VertexTables() []string {
	if o.Vertices == "" {
		return slices.Clone(o.MoreVertices)
	}
	return append([]string{o.Vertices}, o.MoreVertices...)
}
