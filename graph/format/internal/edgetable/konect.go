package edgetable

import (
	"regexp"
	"slices"
	"strings"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/graph/format/internal/roles"
	"github.com/pregel-go/pregel/graph/format/internal/scalar"
	"github.com/pregel-go/pregel/graph/format/internal/settings"
	"github.com/pregel-go/pregel/graph/format/internal/sink"
	"github.com/pregel-go/pregel/graph/format/internal/table"
	"github.com/pregel-go/pregel/graph/format/internal/text"
)

var konectBanner = regexp.MustCompile(`^%\s*(sym|asym|bip)[ \t]+(\w+)`)

// IsKONECT reports whether a file starts with KONECT's first line.
func IsKONECT(t *text.File, _ *settings.Options) bool { return konectBanner.Match(t.Start()) }

// ReadKONECT reads an edge list of the KONECT collection, whose first comments say what it holds.
func ReadKONECT(out *sink.Graph, t *text.File) {
	banner := konectBanner.FindStringSubmatch(string(t.Start()[:min(len(t.Start()), 200)]))
	sample := t.Sample()
	sample.Next()
	if banner == nil {
		sample.Fail("expected KONECT's first line, such as \"%% sym unweighted\"")
	}
	d := &dialect{width: 4, kind: -1, mapping: mapping{
		Edges:        roles.Edges{Target: 1, Weight: -1, Reverse: -1, Dictionary: -1, Named: true},
		Notation:     scalar.Notation{Mark: '.', Separator: text.Blanks},
		dictionaries: true,
	}}
	switch kind := banner[2]; {
	case kind == "unweighted":
	case kind == "positive" && out.Options.Duplicates == graph.AddWeights:
		d.Weight = 2
		out.Report.Weights = "the counts in column 3"
	case kind == "positive":
		out.Report.Remark("the third column counts repeats, and is a weight only with --duplicates sum")
	case strings.HasSuffix(kind, "weighted") || strings.HasSuffix(kind, "signed"):
		d.Weight = 2
		out.Report.Weights = "column 3"
	default:
		sample.Fail("KONECT networks of the kind %q are not supported", kind)
	}
	var counts []uint64 // the numbers of lines and of the vertices on each side
	if line, _ := sample.Next(); text.IsComment(line) {
		for _, field := range text.Words(nil, line[1:]) {
			if n, ok := text.ParseCount(field); ok && len(counts) < 3 {
				counts = append(counts, n)
			}
		}
		counts = counts[:len(counts)/3*3]
	}
	out.Undirected = banner[1] != "asym"
	if banner[1] == "bip" && !out.Options.Bipartite {
		d.rename = separateSides(out, counts)
	}
	if rows, _ := table.Sample(t, text.Blanks); table.CommonWidth(rows) == 4 {
		d.kept = out.Columns.Keep([]roles.Column{3: {Name: "time"}}, true)
	}
	d.readRows(out, t)
	if len(counts) > 0 && (banner[2] != "positive" || out.EdgesRead() > counts[0]) {
		t.ExpectCount(counts[0], out.EdgesRead(), "edges")
	}
}

// separateSides renames the vertices of a bipartite network, whose columns are numbered apart.
func separateSides(out *sink.Graph, counts []uint64) func(at *text.Lines, from, to []byte) (_, _ []byte) {
	if len(counts) == 0 {
		out.Report.Remark("the two sides are numbered apart, so their ids begin with L and R")
		return func(_ *text.Lines, from, to []byte) (_, _ []byte) {
			return slices.Concat([]byte("L"), from), slices.Concat([]byte("R"), to)
		}
	}
	left, right := counts[1], counts[2]
	out.Report.Remark("the two sides are numbered apart, so %d is added to the second", left)
	return func(at *text.Lines, from, to []byte) (_, _ []byte) {
		return []byte(text.Itoa(at.Vertex(from, left))), []byte(text.Itoa(left + at.Vertex(to, right)))
	}
}
