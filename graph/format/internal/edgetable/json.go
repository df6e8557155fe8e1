package edgetable

import (
	"cmp"
	"regexp"
	"slices"

	"github.com/pregel-go/pregel/graph/format/internal/jsontext"
	"github.com/pregel-go/pregel/graph/format/internal/scalar"
	"github.com/pregel-go/pregel/graph/format/internal/settings"
	"github.com/pregel-go/pregel/graph/format/internal/sink"
	"github.com/pregel-go/pregel/graph/format/internal/table"
	"github.com/pregel-go/pregel/graph/format/internal/text"
)

var (
	recordsStart = regexp.MustCompile(`^\s*\[\s*\{`)
	// documentKeys lists the members that show an object to be a whole graph, and not a row.
	documentKeys = []string{"nodes", "vertices", "links", "edges", "elements", "graph"}
)

// IsJSONLines reports whether the first line of a file is an object that can be a row.
func IsJSONLines(t *text.File, _ *settings.Options) bool {
	members := jsontext.FirstLine(t)
	return len(members) > 0 && !slices.ContainsFunc(members, func(m jsontext.Member) bool {
		return slices.Contains(documentKeys, m.Name) && (m.Raw[0] == '[' || m.Raw[0] == '{')
	})
}

// IsJSONRecords reports whether a file starts as an array of objects.
func IsJSONRecords(t *text.File, _ *settings.Options) bool { return recordsStart.Match(t.Start()) }

// ReadJSONLines reads one edge from each line, which holds an object.
func ReadJSONLines(out *sink.Graph, t *text.File) {
	if t.More() {
		readObjects(out, t, table.JSONLines(t, out.Folders))
	}
}

// ReadJSONRecords reads one edge from each object of an array.
func ReadJSONRecords(out *sink.Graph, t *text.File) {
	if source := table.JSONArray(t, out.Folders); source != nil {
		readObjects(out, t, source)
	}
}

func readObjects(out *sink.Graph, t *text.File, source *table.Table) {
	all := source.Columns()
	if len(all) < 2 {
		var members []string
		for _, c := range all[:len(all)-len(out.Folders)] {
			members = append(members, c.Name)
		}
		t.FailFile("the objects have no source and target; their members are %q", members)
	}
	m := &mapping{Notation: scalar.Notation{Mark: cmp.Or(out.Options.DecimalMark(), '.')}}
	m.pick(out, t, all, true)
	m.endMembers = []string{all[m.Source].Name, all[m.Target].Name}
	m.constants = constantCells(all, m.kept)
	m.kept = nil // Later objects may have members that the sample lacks, so all members are kept as attributes.
	m.selectFrom(source)

	read := func(w *sink.Worker, rows *table.Rows) {
		for rows.Next() {
			if rows.Fields[m.Source] == nil && rows.Fields[m.Target] == nil && out.Sides()[0] == "" {
				// An object with an id and no ends is a vertex among the edges.
				if id := jsontext.Plain(jsontext.Find(rows.Members, "id")); id != nil {
					w.DescribedVertex(rows.At, string(id), jsontext.Attributes(rows.Members))
					continue
				}
			}
			m.add(w, rows)
		}
	}
	if source.Divisible() {
		out.InParallel(t, func(w *sink.Worker, chunk *text.Lines) { read(w, source.Chunk(chunk)) })
	} else {
		read(out.Serial(), source.Rows())
	}
}
