package format

import (
	"bytes"
	"path/filepath"
	"regexp"
	"slices"
	"sort"
	"strings"
)

// A reader reads one format.
type reader struct {
	name, title string
	aliases     []string
	// recognize reports whether the start of a file is in this format.
	recognize  func(t *text) bool
	read       func(l *loader, t *text)
	divisible  bool // into part files
	columns    bool // can be chosen
	attributes bool // of vertices and edges, likewise
	sided      bool // it can be read as bipartite
}

// readers is in order of detection. Anything may be an edge list, so that is last.
func readers() []reader {
	return []reader{
		{
			name: "parquet", title: "Parquet", recognize: func(t *text) bool { return t.parquet },
			read: readParquet, divisible: true, columns: true, sided: true,
		},
		{name: "graphml", title: "GraphML", recognize: xmlRoot("graphml"), read: readXML, attributes: true},
		{name: "gexf", title: "GEXF", recognize: xmlRoot("gexf"), read: readXML, attributes: true},
		{name: "gml", title: "GML", recognize: startsAs(gmlStart, ".gml"), read: readGML, attributes: true},
		{name: "dot", title: "DOT", aliases: []string{"graphviz"}, recognize: startsAs(dotStart, ".dot", ".gv"), read: readDOT, attributes: true},
		{name: "pajek", title: "Pajek", recognize: startsAs(pajekStart, ".net", ".paj"), read: readPajek, attributes: true},
		{name: "jsonl", title: "JSON lines", aliases: []string{"ndjson"}, recognize: isJSONLines, read: readJSONLines, divisible: true, columns: true, sided: true},
		{name: "json", title: "node-link JSON", aliases: []string{"node-link"}, recognize: startsAs(objectStart), read: readNodeLink, attributes: true},
		{name: "records", title: "JSON records", recognize: startsAs(recordsStart), read: readJSONRecords, columns: true, sided: true},
		{name: "giraph", title: "Giraph's JSON rows", recognize: startsAs(giraphStart), read: readGiraph, divisible: true},
		{name: "tuples", title: "list of tuples", recognize: startsAs(tuplesStart), read: readTuples, attributes: true, sided: true},
		{name: "mtx", title: "Matrix Market", aliases: []string{"matrixmarket", "matrix-market"}, recognize: isMatrixMarket, read: readMatrixMarket, sided: true},
		{name: "konect", title: "KONECT", recognize: isKONECT, read: readKONECT, sided: true},
		{name: "stp", title: "SteinLib", aliases: []string{"steinlib", "pace"}, recognize: isSteinLib, read: readSteinLib},
		{name: "dimacs", title: "DIMACS", recognize: isDIMACS, read: readDIMACS},
		{
			name: "adjacency", title: "adjacency list", aliases: []string{"adjlist"}, recognize: namedAs("adjacency"),
			read: readAdjacency, divisible: true, sided: true,
		},
		{name: "matrix", title: "adjacency matrix", recognize: isMatrix, read: readMatrix, sided: true},
		{name: "metis", title: "METIS", recognize: isMETIS, read: readMETIS},
		{
			name: "edgelist", title: "edge list", aliases: []string{"edges", "csv", "tsv", "snap", "graphalytics"},
			recognize: func(*text) bool { return true }, read: readTable, divisible: true, columns: true, sided: true,
		},
	}
}

// namedAs recognizes by its extension a format that its content does not give away.
func namedAs(format string) func(*text) bool {
	return func(t *text) bool { return ForFile(t.file) == format }
}

// startsAs recognizes a format by the start of a file, or with one of its extensions by that of any line.
func startsAs(pattern *regexp.Regexp, extensions ...string) func(*text) bool {
	return func(t *text) bool {
		if !slices.Contains(extensions, Extension(t.file)) {
			return pattern.Match(t.carry)
		}
		for at, lines := 0, 0; lines < 100; lines++ {
			if pattern.Match(t.carry[at:]) {
				return true
			}
			at += bytes.IndexByte(t.carry[at:], '\n') + 1
		}
		return false
	}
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
	refuseUnsupported(t)
	for _, r := range readers() {
		if r.recognize(t) && (r.divisible || l.findings.Parts == 0 || r.name != "metis" && r.name != "matrix") {
			if r.name == "edgelist" && xmlStart.Match(t.carry) {
				t.failFile("this is XML, but neither GraphML nor GEXF; export it as one of those, or as CSV")
			}
			return &r
		}
	}
	panic("unreachable: every file is an edge list")
}

// unsupported lists the formats of text that would otherwise be misread as edge lists.
var unsupported = []struct {
	title, extension string
	start            *regexp.Regexp // nil if only the extension tells
}{
	{"LGL", ".lgl", nil},
	{"TGF, the Trivial Graph Format", ".tgf", nil},
	{"Cytoscape's SIF", ".sif", nil},
	{"GUESS's GDF", ".gdf", regexp.MustCompile(`(?i)^\s*(node|edge)def>`)},
	{"Netdraw's VNA", ".vna", regexp.MustCompile(`(?i)^\s*\*(node|tie) (data|properties)`)},
}

func refuseUnsupported(t *text) {
	for _, f := range unsupported {
		named := Extension(t.file) == f.extension && t.loader.Columns == nil
		if named || f.start != nil && f.start.Match(t.carry) {
			t.failFile("this is %s, which cannot be read; export it as GraphML or CSV, or if it is a plain table use --format edgelist", f.title)
		}
	}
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
