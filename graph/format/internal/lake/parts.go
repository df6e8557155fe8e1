// Package lake lists the files of a table that is a directory: the part files of Spark and Hadoop, Hive's
// partitions, and the live files of a Delta Lake table. It refuses layouts whose files may hold deleted rows.
package lake

import (
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pregel-go/pregel/graph/format/internal/roles"
	"github.com/pregel-go/pregel/graph/format/internal/scalar"
	"github.com/pregel-go/pregel/graph/format/internal/text"
	"github.com/pregel-go/pregel/internal/base/fault"
)

// A Part is one file of a table.
type Part struct {
	Path    string
	Folders []roles.Column // the columns that folders such as year=2024 give to every row of the file
}

// Parts returns the one part of a plain file, or the parts below a directory, without the markers and checksums
// that Spark and Hadoop put beside them. It throws its failures.
func Parts(path string) []Part {
	parts := partsBelow(path, nil)
	if len(parts) == 0 && !exists(path, deltaLog) {
		text.Fail(path, "the directory holds no part files, and is not a store")
	}
	return parts
}

// hiveNull is what Hive calls the folder of a missing value.
const hiveNull = "__HIVE_DEFAULT_PARTITION__"

func folderColumn(name, value string) roles.Column {
	c := roles.NewColumn(name, [][]byte{[]byte(value)})
	c.Folder = true
	if value == hiveNull {
		c.Cells = nil
		c.Kind = scalar.Empty
	}
	return c
}

func exists(dir, name string) bool {
	_, err := os.Stat(filepath.Join(dir, name))
	return err == nil
}

func partsBelow(path string, folders []roles.Column) (parts []Part) {
	info, err := os.Stat(path)
	fault.Check(err)
	switch {
	case !info.IsDir():
		return []Part{{path, folders}}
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
		name := entry.Name()
		below := folders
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

func unescape(content string) string {
	if plain, err := url.PathUnescape(content); err == nil {
		return plain
	}
	return content
}

func isIceberg(dir string) bool {
	entries, _ := os.ReadDir(filepath.Join(dir, "metadata")) // Most directories have no such folder.
	return slices.ContainsFunc(entries, func(e os.DirEntry) bool {
		return strings.Contains(e.Name(), ".metadata.json")
	})
}

func refuseLake(dir, what string) {
	text.Fail(dir, "this is %s,  whose files may hold rows that have been deleted; export it as plain Parquet or CSV",
		what)
}
