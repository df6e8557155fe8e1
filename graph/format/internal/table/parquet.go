package table

import (
	"slices"
	"strconv"

	"github.com/pregel-go/pregel/graph/format/internal/parquetfile"
	"github.com/pregel-go/pregel/graph/format/internal/roles"
	"github.com/pregel-go/pregel/graph/format/internal/text"
	typed "github.com/pregel-go/pregel/internal/storage/column"
)

// A parquetDecoder reads the rows of a Parquet file. A row's fields are the file's columns, the folders' columns,
// and then the keys.
type parquetDecoder struct {
	in      *text.File
	file    *parquetfile.File
	all     []roles.Column
	cursors []*parquetfile.Cursor
	targets []int // for each cursor, the field that it fills
	keys    int   // how many of the first cursors read keys

	fields    [][]byte
	names     []string
	spellings []typed.Spelling
	counted   *parquetfile.PandasIndex // the index that gives the last field, if any
}

// Parquet returns the table of a Parquet file. A folder whose name is also a column of the file is ignored.
func Parquet(t *text.File, folders []roles.Column) *Table {
	defer parquetfile.Recover(t)
	d := &parquetDecoder{in: t, file: parquetfile.Open(t)}
	d.all = slices.Clone(d.file.Columns)
	for _, folder := range folders {
		if !slices.ContainsFunc(d.all, func(c roles.Column) bool { return c.Name == folder.Name }) {
			d.all = append(d.all, folder)
		}
	}
	return &Table{file: t, decoder: d}
}

// Problem returns why column i cannot be decoded, or "" if it can. Only Parquet has such columns.
func (t *Table) Problem(i int) string {
	d, isParquet := t.decoder.(*parquetDecoder)
	if !isParquet || d.all[i].Folder {
		return ""
	}
	defer parquetfile.Recover(d.in)
	return d.file.Problem(i)
}

// IndexName returns the name of the index of the pandas data frame that a Parquet file was written from, or "".
func (t *Table) IndexName() string {
	if d, isParquet := t.decoder.(*parquetDecoder); isParquet {
		return d.file.PandasIndex().Name
	}
	return ""
}

func (d *parquetDecoder) columns() []roles.Column { return d.all }

func (d *parquetDecoder) selectColumns(keys, cells []int) []int {
	defer parquetfile.Recover(d.in)
	d.fields = make([][]byte, len(d.all))
	for i := len(d.file.Columns); i < len(d.all); i++ {
		d.fields[i] = d.all[i].Value()
	}
	var decoded []int
	keys = slices.Clone(keys)
	for k, i := range keys {
		if i < 0 || d.all[i].Folder {
			continue
		}
		if d.file.HoldsLists(i) || d.file.HoldsRecords(i) {
			d.in.FailFile("the column %q holds lists or records; pick others with --columns", d.all[i].Name)
		}
		keys[k] = len(d.fields)
		decoded = append(decoded, i)
		d.targets = append(d.targets, len(d.fields))
		d.fields = append(d.fields, nil)
	}
	d.keys = len(decoded)
	for _, i := range cells {
		if !d.all[i].Folder {
			decoded = append(decoded, i)
			d.targets = append(d.targets, i)
		}
	}
	d.cursors = d.file.Cursors(decoded, nil)
	return keys
}

// selectAll also adds a field for a range index of pandas, if the index has a name or no column names the vertices.
func (d *parquetDecoder) selectAll(nested []string) {
	defer parquetfile.Recover(d.in)
	var plain, asJSON []int
	for i, c := range d.file.Columns {
		if isAmong(c.Name, nested) {
			asJSON = append(asJSON, i)
		}
		if !d.file.HoldsRecords(i) || isAmong(c.Name, nested) {
			d.targets = append(d.targets, len(plain))
			plain = append(plain, i)
			d.names = append(d.names, c.Name)
			d.spellings = append(d.spellings, c.Spelling)
		}
	}
	index := d.file.PandasIndex()
	if index.Kind == "range" && (index.Name != "" || roles.FindVertexName(d.names) < 0) {
		d.counted = &index
		d.names = append(d.names, index.Name)
		d.spellings = append(d.spellings, typed.Plain)
	}
	d.fields = make([][]byte, len(d.names))
	d.cursors = d.file.Cursors(plain, asJSON)
}

func (d *parquetDecoder) header() []string { return d.names }

func (d *parquetDecoder) next(r *Rows) bool {
	defer parquetfile.Recover(d.in)
	r.At.Number++
	if r.At.Number%4096 == 0 {
		d.in.CheckAlive()
	}
	if r.At.Number > d.file.Rows() {
		return false
	}
	for i := d.keys; i < len(d.cursors); i++ {
		d.fields[d.targets[i]] = d.cursors[i].Cell()
	}
	for i, c := range d.cursors[:d.keys] {
		d.fields[d.targets[i]] = c.Field()
	}
	if index := d.counted; index != nil {
		last := &d.fields[len(d.fields)-1]
		*last = strconv.AppendInt((*last)[:0], index.Start+(r.At.Number-1)*index.Step, 10)
	}
	r.Fields = d.fields
	r.Spellings = d.spellings
	return true
}
