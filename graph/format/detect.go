package format

import (
	"path/filepath"
	"slices"
	"strings"
)

// A reader reads one format.
type reader struct {
	name, title string
	aliases     []string
	// recognize, if set, reports whether the start of a file is in this format.
	recognize func(t *text) bool
	read      func(l *loader, t *text)
	divisible bool // into part files
	columns   bool // can be chosen
}

// readers is in order of detection. Anything may be an edge list, so that is last.
func readers() []reader {
	return []reader{
		{name: "stp", title: "SteinLib", aliases: []string{"steinlib", "pace"}, recognize: isSteinLib, read: readSteinLib},
		{name: "dimacs", title: "DIMACS", recognize: isDIMACS, read: readDIMACS},
		{name: "adjacency", title: "adjacency list", aliases: []string{"adjlist"}, read: readAdjacency, divisible: true},
		{
			name: "edgelist", title: "edge list", aliases: []string{"edges", "csv", "tsv", "snap", "graphalytics"},
			recognize: func(*text) bool { return true }, read: readTable, divisible: true, columns: true,
		},
	}
}

// Readable lists the names that [Options.Format] takes.
func Readable() (names []string) {
	for _, r := range readers() {
		names = append(append(names, r.name), r.aliases...)
	}
	slices.Sort(names)
	return names
}

func readerNamed(name string) *reader {
	name = strings.ToLower(name)
	for _, r := range readers() {
		if r.name == name || slices.Contains(r.aliases, name) {
			return &r
		}
	}
	return nil
}

func (l *loader) detect(t *text) *reader {
	if l.Format != "" {
		return readerNamed(l.Format)
	}
	for _, r := range readers() {
		if r.recognize != nil && r.recognize(t) {
			return &r
		}
	}
	panic("unreachable: every file is an edge list")
}

// extension returns a file's extension in lower case, looking past that of its compression.
func extension(name string) string {
	return strings.ToLower(filepath.Ext(trimCompression(name)))
}

func trimCompression(name string) string {
	for _, c := range compressions {
		if strings.EqualFold(filepath.Ext(name), c.extension) {
			return name[:len(name)-len(c.extension)]
		}
	}
	return name
}
