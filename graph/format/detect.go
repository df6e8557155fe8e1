package format

import (
	"path/filepath"
	"slices"
	"sort"
	"strings"
)

// A reader reads one format.
type reader struct {
	name, title string
	aliases     []string
	// recognize reports whether the start of a file is in this format.
	recognize func(t *text) bool
	read      func(l *loader, t *text)
	divisible bool // into part files
	columns   bool // can be chosen
}

// readers is in order of detection. Anything may be an edge list, so that is last.
func readers() []reader {
	return []reader{
		{
			name: "parquet", title: "Parquet", recognize: func(t *text) bool { return t.parquet },
			read: readParquet, divisible: true, columns: true,
		},
		{name: "mtx", title: "Matrix Market", aliases: []string{"matrixmarket", "matrix-market"}, recognize: isMatrixMarket, read: readMatrixMarket},
		{name: "konect", title: "KONECT", recognize: isKONECT, read: readKONECT},
		{name: "stp", title: "SteinLib", aliases: []string{"steinlib", "pace"}, recognize: isSteinLib, read: readSteinLib},
		{name: "dimacs", title: "DIMACS", recognize: isDIMACS, read: readDIMACS},
		{
			name: "adjacency", title: "adjacency list", aliases: []string{"adjlist"}, recognize: namedAs("adjacency"),
			read: readAdjacency, divisible: true,
		},
		{name: "matrix", title: "adjacency matrix", recognize: namedAs("matrix"), read: readMatrix},
		{name: "metis", title: "METIS", recognize: isMETIS, read: readMETIS},
		{
			name: "edgelist", title: "edge list", aliases: []string{"edges", "csv", "tsv", "snap", "graphalytics"},
			recognize: func(*text) bool { return true }, read: readTable, divisible: true, columns: true,
		},
	}
}

// namedAs recognizes by its extension a format that its content does not give away.
func namedAs(format string) func(*text) bool {
	return func(t *text) bool { return ForFile(t.file) == format }
}

// Readable lists the names that [Options.Format] takes.
func Readable() (names []string) {
	for _, r := range readers() {
		names = append(append(names, r.name), r.aliases...)
	}
	sort.Strings(names)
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
	if r := readerNamed(l.Format); r != nil {
		if t.parquet != (r.name == "parquet") {
			t.failFile("this is not %s", r.title)
		}
		return r
	}
	for _, r := range readers() {
		if r.recognize(t) && (r.divisible || l.findings.Parts == 0 || r.name != "metis") {
			return &r
		}
	}
	panic("unreachable: every file is an edge list")
}

// Extension returns a file's extension in lower case, looking past that of its compression.
func Extension(name string) string {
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
