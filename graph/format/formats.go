package format

import (
	"slices"
	"strings"

	"github.com/pregel-go/pregel/graph/format/internal/adjacency"
	"github.com/pregel-go/pregel/graph/format/internal/benchmark"
	"github.com/pregel-go/pregel/graph/format/internal/dot"
	"github.com/pregel-go/pregel/graph/format/internal/edgetable"
	"github.com/pregel-go/pregel/graph/format/internal/export"
	"github.com/pregel-go/pregel/graph/format/internal/gml"
	"github.com/pregel-go/pregel/graph/format/internal/jsongraph"
	"github.com/pregel-go/pregel/graph/format/internal/pajek"
	"github.com/pregel-go/pregel/graph/format/internal/settings"
	"github.com/pregel-go/pregel/graph/format/internal/sink"
	"github.com/pregel-go/pregel/graph/format/internal/text"
	"github.com/pregel-go/pregel/graph/format/internal/xmlgraph"
	"github.com/pregel-go/pregel/internal/storage/rows"
)

// A fileFormat is one row of the table of formats.
type fileFormat struct {
	name    string
	title   string   // what descriptions and errors call the format
	aliases []string // further names that Options.Format accepts

	// recognize reports whether the start of a file is in this format. If it is nil, only an extension tells.
	recognize func(*text.File, *settings.Options) bool
	// read adds a file to a graph. It is nil if the format is only written.
	read func(*sink.Graph, *text.File)
	// write writes a graph. It is nil if the format is only read.
	write func(*export.Writer)
	// extensions are the extensions for which [ForFile] suggests writing this format.
	extensions []string
	traits     trait
}

// A trait is a property of a format. Traits are combined as a set of bits.
type trait uint

const (
	binary              trait = 1 << iota // the file is Parquet, and not text
	divisible                             // a graph may be a directory of such files
	hasColumns                            // the options may choose columns, a header and the weight
	hasHeader                             // the options may say whether there is a header
	hasAttributes                         // the options may choose the attributes for the weight and the names
	sided                                 // the options may make the graph bipartite
	namesSides                            // the reader itself names the two sides of a bipartite graph
	unitWeights                           // the format says that an edge without a weight weighs 1
	byExtension                           // one of the extensions is enough to recognize a file
	likeEdgeList                          // a part file could pass for this format, so parts are never taken for it
	coversTerminals                       // writing the format is no reason to report lost terminals
	writesEdgeColumns                     // the writer has room for the columns of the edges
	writesVertexColumns                   // the writer has room for the columns of the vertices

	edgeTable     = hasColumns | hasHeader | sided | namesSides
	writesColumns = writesEdgeColumns | writesVertexColumns
)

func (f *fileFormat) is(t trait) bool { return f.traits&t != 0 }

// formats returns the table of all formats, in the order of detection. Any text may be an edge list, so that is the
// last format that can be read. A reader may keep state between the parts of one graph, so each read takes a new
// table.
func formats() []fileFormat {
	return []fileFormat{
		{
			name: "parquet", title: "Parquet", traits: binary | divisible | edgeTable | writesEdgeColumns,
			recognize: func(t *text.File, _ *settings.Options) bool { return t.Parquet }, read: edgetable.ReadParquet,
			write: edgetable.WriteParquet, extensions: []string{".parquet"},
		},
		{
			name: "graphml", title: "GraphML", traits: hasAttributes | writesColumns,
			recognize: xmlgraph.IsGraphML, read: xmlgraph.Read,
			write: xmlgraph.WriteGraphML, extensions: []string{".graphml"},
		},
		{
			name: "gexf", title: "GEXF", traits: hasAttributes | unitWeights,
			recognize: xmlgraph.IsGEXF, read: xmlgraph.Read,
		},
		{
			name: "gml", title: "GML", traits: hasAttributes,
			recognize: gml.Is, read: gml.Read,
		},
		{
			name: "dot", title: "DOT", aliases: []string{"graphviz"}, traits: hasAttributes | writesColumns,
			recognize: dot.Is, read: dot.Read,
			write: dot.Write, extensions: []string{".dot", ".gv"},
		},
		{
			name: "pajek", title: "Pajek", traits: hasAttributes | unitWeights,
			recognize: pajek.Is, read: pajek.Read,
		},
		{
			name: "jsonl", title: "JSON lines", aliases: []string{"ndjson"}, traits: divisible | edgeTable,
			recognize: edgetable.IsJSONLines, read: edgetable.ReadJSONLines,
		},
		{
			name: "json", title: "node-link JSON", aliases: []string{"node-link"}, traits: hasAttributes,
			recognize: jsongraph.IsNodeLink, read: jsongraph.ReadNodeLink,
		},
		{
			name: "records", title: "JSON records", traits: edgeTable,
			recognize: edgetable.IsJSONRecords, read: edgetable.ReadJSONRecords,
		},
		{
			name: "giraph", title: "Giraph's JSON rows", traits: divisible,
			recognize: jsongraph.IsGiraph, read: jsongraph.ReadGiraph,
		},
		{
			name: "tuples", title: "list of tuples", traits: hasAttributes | sided,
			recognize: jsongraph.IsTuples, read: jsongraph.ReadTuples,
		},
		{
			name: "mtx", title: "Matrix Market", aliases: []string{"matrixmarket", "matrix-market"},
			traits:    sided | namesSides,
			recognize: benchmark.IsMatrixMarket, read: benchmark.ReadMatrixMarket,
			write: benchmark.WriteMatrixMarket, extensions: []string{".mtx", ".mm"},
		},
		{
			name: "konect", title: "KONECT", traits: sided,
			recognize: edgetable.IsKONECT, read: edgetable.ReadKONECT,
		},
		{
			name: "stp", title: "SteinLib", aliases: []string{"steinlib", "pace"}, traits: coversTerminals,
			recognize: benchmark.IsSteinLib, read: benchmark.ReadSteinLib,
			write: benchmark.WriteSteinLib, extensions: []string{".stp"},
		},
		{
			name: "dimacs", title: "DIMACS",
			recognize: benchmark.IsDIMACS, read: benchmark.ReadDIMACS,
			write: benchmark.WriteDIMACS, extensions: []string{".gr", ".col", ".clq", ".max", ".dimacs"},
		},
		{
			name: "adjacency", title: "adjacency list", aliases: []string{"adjlist"},
			traits: divisible | sided | byExtension,
			read:   adjacency.ReadList,
			write:  adjacency.WriteList, extensions: []string{".adj", ".adjlist"},
		},
		{
			name: "matrix", title: "adjacency matrix",
			traits:    hasHeader | sided | namesSides | byExtension | likeEdgeList,
			recognize: adjacency.IsMatrix, read: adjacency.ReadMatrix,
			write: adjacency.WriteMatrix, extensions: []string{".matrix", ".mat"},
		},
		{
			name: "metis", title: "METIS", traits: likeEdgeList,
			recognize: benchmark.IsMETIS, read: benchmark.ReadMETIS,
			write: benchmark.WriteMETIS, extensions: []string{".graph", ".metis"},
		},
		{
			name: "edgelist", title: "edge list",
			aliases:   []string{"edges", "csv", rows.ExactCSV, "tsv", "snap", "graphalytics"},
			traits:    divisible | edgeTable,
			recognize: isAnyText, read: new(edgetable.Reader).Read,
			write: edgetable.WriteEdgeList, extensions: []string{".txt", ".el", ".wel", ".edges", ".edgelist"},
		},
		{name: "csv", write: edgetable.WriteCSV, extensions: []string{".csv"}, traits: writesEdgeColumns},
		{name: rows.ExactCSV, write: edgetable.WriteExactCSV, traits: writesEdgeColumns},
		{name: "tsv", write: edgetable.WriteTSV, extensions: []string{".tsv"}, traits: writesEdgeColumns},
		{name: "graphalytics", write: edgetable.WriteGraphalytics, extensions: []string{".e"}},
		{
			name: "vertices", traits: coversTerminals | writesVertexColumns,
			write: edgetable.WriteVertices, extensions: []string{".v"},
		},
	}
}

// findFormat returns the first format that passes a test, or nil.
func findFormat(test func(*fileFormat) bool) *fileFormat {
	all := formats()
	for i := range all {
		if test(&all[i]) {
			return &all[i]
		}
	}
	return nil
}

// readerNamed returns the readable format that has a name or an alias, in any case, or nil.
func readerNamed(name string) *fileFormat {
	name = strings.ToLower(name)
	return findFormat(func(f *fileFormat) bool {
		return f.read != nil && (f.name == name || slices.Contains(f.aliases, name))
	})
}

// Readable lists the names that [Options.Format] accepts, in alphabetical order.
func Readable() (names []string) {
	for _, f := range formats() {
		if f.read != nil {
			names = append(append(names, f.name), f.aliases...)
		}
	}
	slices.Sort(names)
	return names
}

// Writable lists the formats that [Write] accepts, in alphabetical order.
func Writable() (names []string) {
	for _, f := range formats() {
		if f.write != nil {
			names = append(names, f.name)
		}
	}
	slices.Sort(names)
	return names
}

// ForFile returns the [Writable] format that a file's extension suggests, or "" if it suggests none.
func ForFile(name string) string {
	if f := findFormat(func(f *fileFormat) bool { return slices.Contains(f.extensions, Extension(name)) }); f != nil {
		return f.name
	}
	return ""
}

// Extension returns a file's extension in lower case, ignoring the extension of its compression. For example, the
// extension of "roads.GR.gz" is ".gr".
func Extension(name string) string { return text.Extension(name) }
