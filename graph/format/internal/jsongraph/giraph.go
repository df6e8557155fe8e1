package jsongraph

import (
	"regexp"

	"github.com/pregel-go/pregel/graph/format/internal/jsontext"
	"github.com/pregel-go/pregel/graph/format/internal/scalar"
	"github.com/pregel-go/pregel/graph/format/internal/settings"
	"github.com/pregel-go/pregel/graph/format/internal/sink"
	"github.com/pregel-go/pregel/graph/format/internal/text"
)

var giraphStart = regexp.MustCompile(`^\s*\[\s*(-?\d[^,\[\]]*|"[^"]*")\s*,([^,\[\]]*,)?\s*\[`)

// IsGiraph reports whether a file starts with a row of Giraph.
func IsGiraph(t *text.File, _ *settings.Options) bool { return giraphStart.Match(t.Start()) }

// ReadGiraph reads lines of the form [id, value, [[target, weight], ...]].
func ReadGiraph(out *sink.Graph, t *text.File) {
	t.MaxLine = text.MaxRowLine
	out.Report.Weights = "the edges' values"
	notation := &scalar.Notation{Mark: '.'}
	out.InParallel(t, func(w *sink.Worker, chunk *text.Lines) {
		var row, edges, edge []jsontext.Member
		for line := jsontext.NextLine(chunk); line != nil; line = jsontext.NextLine(chunk) {
			row = row[:0]
			if line[0] == '[' {
				row = jsontext.Split(row, line)
			}
			if len(row) < 2 || len(row) > 3 || row[len(row)-1].Raw[0] != '[' {
				chunk.Fail("expected [id, value, [[target, weight], ...]], not %s", text.Show(line))
			}
			from := jsontext.Plain(row[0].Raw)
			if len(row) == 3 && out.Options.Keep != nil {
				w.DescribedVertex(chunk, string(from),
					jsontext.Attributes([]jsontext.Member{{Name: "value", Raw: row[1].Raw}}))
				w.ClearCells()
			} else {
				w.NamedVertex(chunk, from, 0)
			}
			edges = jsontext.Split(edges[:0], row[len(row)-1].Raw)
			for _, e := range edges {
				edge = append(edge[:0], e)
				if e.Raw[0] == '[' {
					edge = jsontext.Split(edge[:0], e.Raw)
				}
				edge = append(edge, jsontext.Member{}, jsontext.Member{})
				w.ParsedEdge(chunk, from, jsontext.Plain(edge[0].Raw), jsontext.Plain(edge[1].Raw), notation)
			}
		}
	})
}
