package format

import (
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pregel-go/pregel/internal/base/fault"
)

// A part is one file of a table, and the columns that its folders give it.
type part struct {
	path    string
	folders []column
}

// hiveNull is what Hive calls the folder of a missing value.
const hiveNull = "__HIVE_DEFAULT_PARTITION__"

func folderColumn(name, value string) column {
	c := newColumn(name, [][]byte{[]byte(value)})
	c.folder = true
	if value == hiveNull {
		c.cells, c.kind = nil, empty
	}
	return c
}

// value returns the one that a folder's column has.
func (c *column) value() []byte { return fieldAt(c.cells, 0) }

// listParts returns path, or if it is a directory its files, without the
// markers and checksums that Spark and Hadoop put beside them.
func listParts(path string) []part {
	parts := partsBelow(path, nil)
	if len(parts) == 0 && !exists(path, deltaLog) {
		fault.Check(&SyntaxError{File: path, Problem: "the directory holds no part files, and is not a store"})
	}
	return parts
}

func exists(dir, name string) bool {
	_, err := os.Stat(filepath.Join(dir, name))
	return err == nil
}

func partsBelow(path string, folders []column) (parts []part) {
	info, err := os.Stat(path)
	fault.Check(err)
	switch {
	case !info.IsDir():
		return []part{{path, folders}}
	case exists(path, deltaLog):
		return deltaParts(path)
	case exists(path, ".hoodie"):
		refuseLake(path, "an Apache Hudi table")
	case isIceberg(path):
		refuseLake(path, "an Apache Iceberg table")
	}
	entries, err := os.ReadDir(path)
	fault.Check(err)
	for _, entry := range entries {
		name, below := entry.Name(), folders
		key, value, isPartition := strings.Cut(name, "=")
		if isPartition = isPartition && entry.IsDir(); isPartition {
			below = append(slices.Clip(folders), folderColumn(unescape(key), unescape(value)))
		}
		if name[0] != '.' && (name[0] != '_' || isPartition) {
			parts = append(parts, partsBelow(filepath.Join(path, name), below)...)
		}
	}
	return parts
}

func unescape(text string) string {
	if plain, err := url.PathUnescape(text); err == nil {
		return plain
	}
	return text
}

func isIceberg(dir string) bool {
	entries, _ := os.ReadDir(filepath.Join(dir, "metadata")) // most directories have none
	return slices.ContainsFunc(entries, func(e os.DirEntry) bool { return strings.Contains(e.Name(), ".metadata.json") })
}

func refuseLake(dir, what string) {
	fault.Check(&SyntaxError{File: dir, Problem: "this is " + what + ", whose files may hold rows that have been deleted; export it as plain Parquet or CSV"})
}

// needsFolders reports whether a column of the edges is in the names of the part's folders.
func (l *loader) needsFolders() bool {
	return slices.ContainsFunc(l.folders, func(c column) bool {
		name := normalize(c.name)
		isEnd := slices.ContainsFunc(endNames, func(pair [2]string) bool { return name == pair[0] || name == pair[1] })
		if l.Columns != nil {
			isEnd = slices.ContainsFunc(l.Columns, func(want string) bool { return strings.EqualFold(want, c.name) })
		}
		return isEnd || strings.EqualFold(l.Weight, c.name) || l.Columns == nil && l.Weight == "" && l.findWeight([]string{c.name}) == 0
	})
}

// readPartitioned is [readTable] for such a part. Its own columns, which may be just one, must have names.
func (l *loader) readPartitioned(t *text) {
	d := &dialect{separator: l.chooseSeparator(t), mark: l.decimalMark()}
	rows, _ := sampleTable(t, d.separator)
	if len(rows) == 0 {
		return
	}
	if slices.ContainsFunc(rows[0].fields, isValue) || l.Header == "no" {
		t.failFile("the folder gives the column %q, so the file needs a header to name the others", l.folders[0].name)
	}
	names := asStrings(rows[0].fields)
	d.columns = l.pickColumns(t, append(columnsOf(rows[1:], names, len(names)), l.folders...), true)
	t.quoteAware(d.separator)
	for t.more() && t.number < rows[0].end {
		t.next()
	}
	t.inParallel(func(s *sink, chunk *lines) {
		for split := (splitter{separator: d.separator}); len(chunk.rest) > 0; {
			fields, line := split.row(chunk)
			if len(line) == 0 {
				continue
			} else if len(fields) != len(names) {
				chunk.fail("the row has %d fields and the header %d: %s", len(fields), len(names), show(line))
			}
			for i := range l.folders {
				fields = append(fields, l.folders[i].value())
			}
			d.takeCells(s, fields)
			d.addEdge(s, chunk, fields[d.source], fields[d.target], fieldAt(fields, d.weight), fieldAt(fields, d.reverse))
		}
	})
}
