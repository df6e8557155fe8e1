package format

import (
	"regexp"
	"slices"

	"github.com/pregel-go/pregel/graph/format/internal/settings"
	"github.com/pregel-go/pregel/graph/format/internal/text"
	"github.com/pregel-go/pregel/graph/format/internal/xmlgraph"
)

// detect returns the format of the first file of a graph: the format that the options name, or else the first that
// recognizes the file. InParts says that the file is one of several.
func detect(t *text.File, o *settings.Options, inParts bool) *fileFormat {
	if f := readerNamed(o.Format); f != nil {
		if t.Parquet != f.is(binary) {
			t.FailFile("this is not %s", f.title)
		}
		return f
	}
	refuseUnsupported(t, o)
	return findFormat(func(f *fileFormat) bool {
		if inParts && f.is(likeEdgeList) {
			return false
		}
		return f.is(byExtension) && slices.Contains(f.extensions, Extension(t.Name)) ||
			f.recognize != nil && f.recognize(t, o)
	})
}

// isAnyText accepts every file that no other format has recognized, except that it refuses unknown kinds of XML.
func isAnyText(t *text.File, _ *settings.Options) bool {
	if xmlgraph.IsXML(t) {
		t.FailFile("this is XML, but neither GraphML nor GEXF; export it as one of those, or as CSV")
	}
	return true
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

func refuseUnsupported(t *text.File, o *settings.Options) {
	for _, f := range unsupported {
		named := text.Extension(t.Name) == f.extension && o.Columns == nil
		if named || f.start != nil && f.start.Match(t.Start()) {
			t.FailFile("this is %s, which cannot be read; "+
				"export it as GraphML or CSV, or if it is a plain table use --format edgelist", f.title)
		}
	}
}

// checkOptions refuses the options that a format has no use for, so that they are not silently ignored.
func checkOptions(t *text.File, f *fileFormat, o *settings.Options) {
	switch {
	case o.Columns != nil && !f.is(hasColumns), o.Header != "" && !f.is(hasHeader):
		t.FailFile("columns and a header can be chosen only for a table, and this is %s", f.title)
	case o.Weight != "" && o.Weight != settings.NoWeight && !f.is(hasColumns|hasAttributes):
		t.FailFile("a weight can be chosen only among columns or attributes, and this is %s", f.title)
	case o.Names != "" && !f.is(hasAttributes):
		t.FailFile("names can be chosen only among the attributes of vertices, and this is %s", f.title)
	case o.Bipartite && !f.is(sided):
		t.FailFile("%s has one list of all vertices, so they cannot be made bipartite", f.title)
	}
}
