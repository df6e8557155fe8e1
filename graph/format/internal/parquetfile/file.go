// Package parquetfile decodes the columns of a Parquet file into the text that a CSV file would hold. It keeps one
// page of each column in memory, and charges those pages to the budget.
package parquetfile

import (
	"cmp"
	"encoding/json"
	"fmt"
	"os"
	"slices"

	"github.com/parquet-go/parquet-go"
	metadata "github.com/parquet-go/parquet-go/format"

	"github.com/pregel-go/pregel/graph/format/internal/roles"
	"github.com/pregel-go/pregel/graph/format/internal/scalar"
	"github.com/pregel-go/pregel/graph/format/internal/text"
	"github.com/pregel-go/pregel/internal/base/fault"
)

// A File is an open Parquet file. Any of its functions may panic on a damaged file, because the library trusts a
// file more than it should, so callers defer [Recover].
type File struct {
	Columns []roles.Column // the top-level columns, without samples of their cells

	in      *text.File
	source  *os.File
	file    *parquet.File
	cursors []*Cursor // for each column, an unused cursor that [File.Cursors] copies
}

// Recover turns a panic of the Parquet library into a thrown error about t. It must be deferred.
func Recover(t *text.File) {
	switch cause := recover().(type) {
	case nil:
	case fault.Thrown:
		panic(cause)
	default:
		t.FailFile("the Parquet file is damaged (%v)", cause)
	}
}

// Open reads the schema of t. The result is valid until t is closed.
func Open(t *text.File) *File {
	p := &File{in: t, source: t.Seekable()}
	info, err := p.source.Stat()
	fault.Check(err)
	p.file, err = parquet.OpenFile(p.source, info.Size(), parquet.SkipPageIndex(true), parquet.SkipBloomFilters(true))
	if err != nil {
		t.FailFile("the Parquet file is damaged or cut short (%v)", err)
	}
	for _, c := range p.file.Root().Columns() {
		leaf := leafOfLists(c)
		cursor := newCursor(&t.Lines, cmp.Or(leaf, c))
		cursor.lists = leaf != nil
		described := roles.Column{Name: c.Name(), Kind: cursor.kind, Spelling: cursor.spelling()}
		if cursor.lists {
			described.Kind = scalar.Wording
		}
		p.cursors = append(p.cursors, cursor)
		p.Columns = append(p.Columns, described)
	}
	return p
}

// Rows returns the number of rows.
func (p *File) Rows() int64 { return p.file.NumRows() }

// HoldsLists reports whether column i holds lists of plain values.
func (p *File) HoldsLists(i int) bool { return p.cursors[i].lists }

// HoldsRecords reports whether column i holds records, which can only be read as JSON.
func (p *File) HoldsRecords(i int) bool { return !p.cursors[i].column.Leaf() }

// Problem returns why column i cannot be read, or "" if it can.
func (p *File) Problem(i int) string { return p.problem(p.cursors[i].column) }

func (p *File) problem(c *parquet.Column) string {
	if !c.Leaf() {
		return fmt.Sprintf("the column %q holds records", c.Name())
	}
	for _, group := range p.file.Metadata().RowGroups {
		if codec := group.Columns[c.Index()].MetaData.Codec; codec == metadata.Lz4 || codec == metadata.LZO {
			return fmt.Sprintf("the file is compressed with Hadoop's %s, which is not supported; "+
				"write it again with Snappy, zstd, gzip or LZ4_RAW", codec)
		}
	}
	return ""
}

// Cursors returns a new cursor at the top of each of the given columns, which may repeat. The columns that are also in
// asJSON give JSON, whatever their type. It throws if a column cannot be read, or if the budget cannot hold a page of
// each.
func (p *File) Cursors(columns, asJSON []int) (cursors []*Cursor) {
	pages := int64(0)
	for _, i := range columns {
		c := new(*p.cursors[i])
		leaves := []*Cursor{c}
		if records := slices.Contains(asJSON, i); records || c.lists {
			c.nested = p.newNode(p.file.Root().Columns()[i], records, false)
			leaves = c.nested.leaves
		}
		for _, leaf := range leaves {
			if problem := p.problem(leaf.column); problem != "" {
				p.in.FailFile("%s", problem)
			}
			pages += pageMemory(p.source, p.file, leaf.column.Index())
		}
		cursors = append(cursors, c)
	}
	p.in.Require(pages, "unpacking its pages")
	return cursors
}

// A PandasIndex is the index of the data frame that a file was written from. An index of the kind "range" is stored
// in no column.
type PandasIndex struct {
	Kind, Name  string
	Start, Step int64
}

// PandasIndex returns the zero index unless pandas has noted a simple index in the file.
func (p *File) PandasIndex() (index PandasIndex) {
	var noted struct {
		Columns []json.RawMessage `json:"index_columns"`
	}
	content, _ := p.file.Lookup("pandas")
	if json.Unmarshal([]byte(content), &noted) != nil || len(noted.Columns) != 1 {
		return index
	}
	if json.Unmarshal(noted.Columns[0], &index.Name) != nil && json.Unmarshal(noted.Columns[0], &index) != nil {
		return PandasIndex{}
	}
	return index
}
