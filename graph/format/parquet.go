package format

import (
	"encoding/json"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/parquet-go/parquet-go"
	metadata "github.com/parquet-go/parquet-go/format"

	"github.com/pregel-go/pregel/internal/base/fault"
)

// A parquetFile is a table that is read a page of each column at a time. The line of an error is its row.
type parquetFile struct {
	*text
	source  *os.File
	file    *parquet.File
	cursors []*cursor
	columns []column
}

// withParquet opens a file, whose columns are followed by those of its folders.
func (l *loader) withParquet(t *text, read func(*parquetFile)) {
	defer func() {
		// The library trusts a file more than it should.
		switch cause := recover().(type) {
		case nil:
		case fault.Thrown:
			panic(cause)
		default:
			t.failFile("the Parquet file is damaged (%v)", cause)
		}
	}()
	source, release := l.seekable(t)
	defer release()
	info, err := source.Stat()
	fault.Check(err)
	p := &parquetFile{text: t, source: source}
	if p.file, err = parquet.OpenFile(source, info.Size(), parquet.SkipPageIndex(true), parquet.SkipBloomFilters(true)); err != nil {
		t.failFile("the Parquet file is damaged or cut short (%v)", err)
	}
	for _, c := range p.file.Root().Columns() {
		cursor := newCursor(t, c)
		described := column{name: c.Name(), kind: cursor.kind, spelling: cursor.spelling()}
		for _, group := range p.file.Metadata().RowGroups {
			if cursor.lists != nil {
				cursor.left, described.kind = cursor.left+group.Columns[cursor.column.Index()].MetaData.NumValues, wording
			}
		}
		p.cursors, p.columns = append(p.cursors, cursor), append(p.columns, described)
	}
	for _, folder := range l.folders {
		if !slices.ContainsFunc(p.columns, func(c column) bool { return c.name == folder.name }) {
			p.cursors, p.columns = append(p.cursors, &cursor{constant: folder.value()}), append(p.columns, folder)
		}
	}
	read(p)
}

// problem says why a column cannot be read, if it cannot.
func (p *parquetFile) problem(i int) string {
	c := p.cursors[i].column
	if c != nil && !c.Leaf() {
		return fmt.Sprintf("the column %q holds records", c.Name())
	}
	for g := 0; c != nil && g < len(p.file.Metadata().RowGroups); g++ {
		if codec := p.file.Metadata().RowGroups[g].Columns[c.Index()].MetaData.Codec; codec == metadata.Lz4 || codec == metadata.LZO {
			return fmt.Sprintf("the file is compressed with Hadoop's %s, which is not supported; write it again with Snappy, zstd, gzip or LZ4_RAW", codec)
		}
	}
	return ""
}

// use returns the cursors of some columns, or nil for -1, once it is known that they can be read.
func (p *parquetFile) use(columns ...int) (cursors []*cursor) {
	pages := int64(0)
	for _, i := range columns {
		var c *cursor
		if i >= 0 {
			c = new(*p.cursors[i])
		}
		cursors = append(cursors, c)
		if c == nil || c.column == nil {
			continue
		}
		if problem := p.problem(i); problem != "" {
			p.failFile("%s", problem)
		}
		pages += pageMemory(p.source, p.file, c.column.Index())
	}
	p.checkRead(require(p.account, pages, "unpacking its pages"))
	return cursors
}

// nextRow reports whether there is one.
func (p *parquetFile) nextRow() bool {
	p.number++
	if p.number%4096 == 0 {
		p.loader.checkAlive()
	}
	return p.number <= p.file.NumRows()
}

func readParquet(l *loader, t *text) {
	l.withParquet(t, func(p *parquetFile) {
		if len(p.columns) < 2 {
			t.failFile("the file has only %d columns", len(p.columns))
		}
		p.hideUnreadable()
		d, s := &dialect{columns: l.pickColumns(t, p.columns, true), mark: '.'}, l.sinks[0]
		used, fields := []int{d.source, d.target, d.weight, d.reverse}, make([][]byte, len(p.columns))
		for _, i := range used {
			if i >= 0 && (p.cursors[i].lists != nil || p.cursors[i].column != nil && !p.cursors[i].column.Leaf()) {
				p.failFile("the column %q holds lists or records; pick others with --columns", p.columns[i].name)
			}
		}
		for _, k := range d.kept {
			used = append(used, k.index)
		}
		for c := p.use(used...); p.nextRow(); {
			for i, k := range d.kept {
				fields[k.index] = c[4+i].cell()
			}
			d.takeCells(s, fields)
			d.addEdge(s, &t.lines, c[0].field(), c[1].field(), c[2].field(), c[3].field())
		}
	})
}

// hideUnreadable marks the columns that are not to be kept unless they are asked for by name.
func (p *parquetFile) hideUnreadable() {
	for i := range p.columns {
		if problem := p.problem(i); problem != "" && !p.loader.named(p.columns[i].name) {
			p.columns[i].unreadable = true
			if slices.Contains(p.loader.Keep, All) {
				p.loader.remark("the column %q is left out, as %s", p.columns[i].name, problem)
			}
		}
	}
}

// A pandasIndex is the index of the data frame that a file was written from. One of the kind "range" is in no column.
type pandasIndex struct {
	Kind, Name  string
	Start, Step int64
}

// pandasIndexOf returns the zero index unless pandas has noted a simple one.
func pandasIndexOf(file *parquet.File) (index pandasIndex) {
	var noted struct {
		Columns []json.RawMessage `json:"index_columns"`
	}
	text, _ := file.Lookup("pandas")
	if json.Unmarshal([]byte(text), &noted) != nil || len(noted.Columns) != 1 {
		return index
	}
	if json.Unmarshal(noted.Columns[0], &index.Name) != nil && json.Unmarshal(noted.Columns[0], &index) != nil {
		return pandasIndex{}
	}
	return index
}

// seekable returns the file, or a copy if it is a stream: Parquet is read from its end.
func (l *loader) seekable(t *text) (_ *os.File, release func()) {
	if file, ok := t.origin.(*os.File); ok {
		return file, func() {}
	}
	fault.Check(os.MkdirAll(l.Budget.Dir(), 0o777))
	file, err := os.CreateTemp(l.Budget.Dir(), "pregel-*.parquet")
	fault.Check(err)
	_ = os.Remove(file.Name()) // where an open file can be, so that even a kill leaves nothing
	release = func() {
		_ = file.Close()
		_ = os.Remove(file.Name())
	}
	if _, err := io.Copy(file, t.stream); err != nil {
		release()
		t.checkRead(err)
	}
	return file, release
}
