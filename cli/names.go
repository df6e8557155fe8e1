package cli

import (
	"fmt"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/graph/format"
	"github.com/pregel-go/pregel/internal/base/number"
	"github.com/pregel-go/pregel/vertex"
)

// Vertex finds the vertex that a flag names.
func (j *Job) Vertex(flag, name string) (vertex.ID, error) {
	if v, found := lookup(j.Graph, name); found {
		return v, nil
	}
	g, known := j.Graph, "it has no vertices"
	if g.Vertices() > 0 {
		known = fmt.Sprintf("its ids run from %s to %s", g.Name(g.AtRank(0)), g.Name(g.AtRank(g.Vertices()-1)))
	}
	return 0, fmt.Errorf("--%s %s is not a vertex of the graph; %s", flag, name, known)
}

// lookup is [graph.Graph.Lookup] for names as other tools write them: 2.0 for 2, or an accent in the other form.
func lookup(g *graph.Graph, name string) (v vertex.ID, found bool) {
	if v, found = g.Lookup(name); found {
		return v, true
	}
	if n, whole := number.Whole([]byte(name)); whole && !g.Info().Labeled {
		return g.Lookup(strconv.FormatUint(n, 10))
	}
	if v, found = g.Lookup(norm.NFC.String(name)); found {
		return v, true
	}
	return g.Lookup(norm.NFD.String(name))
}

// Vertices finds the vertices that a flag lists, as "a,b,c" or as "@FILE". In a file they are on
// lines of their own, or set apart by commas or blanks, or in the column of ids of a table with a header.
func (j *Job) Vertices(flag, list string) (vertices []vertex.ID, err error) {
	add := func(names ...string) error {
		for _, name := range names {
			v, err := j.Vertex(flag, name)
			if err != nil {
				return err
			}
			vertices = append(vertices, v)
		}
		return nil
	}
	if _, isVertex := j.Graph.Lookup(list); !strings.HasPrefix(list, "@") || isVertex {
		err = add(j.splitNames(list)...)
	} else if err = j.readVertices(list[1:], func(row format.Row) error { return add(j.namesIn(row)...) }); err != nil {
		err = fmt.Errorf("--%s: %w", flag, err)
	}
	if err != nil {
		return nil, err
	}
	if len(vertices) == 0 && list != "" {
		return nil, fmt.Errorf("--%s %s names no vertex", flag, list)
	}
	return vertices, nil
}

func (j *Job) known(name string) bool {
	_, found := lookup(j.Graph, name)
	return found
}

func (j *Job) readVertices(path string, visit func(format.Row) error) error {
	warnings, err := j.session.input.ReadVertices(j.session.cmd.Context(), path, j.known, visit)
	for _, warning := range warnings {
		j.Warnf("%s", warning)
	}
	return err
}

func (j *Job) namesIn(row format.Row) (names []string) {
	switch {
	case row.Header != nil:
		return []string{row.Fields[row.ID]}
	case j.known(row.Line):
		return []string{row.Line}
	case !strings.ContainsAny(row.Line, "\";|\t"):
		return j.splitNames(row.Line)
	}
	for _, field := range row.Fields {
		names = append(names, j.splitNames(field)...)
	}
	return names
}

// splitNames splits no further than it must, since a label may hold commas or blanks.
func (j *Job) splitNames(text string) (names []string) {
	text = strings.TrimSpace(text)
	if j.known(text) {
		return []string{text}
	}
	parts := strings.Split(text, ",")
	if len(parts) == 1 {
		if unquoted := strings.Trim(text, `"`); unquoted != text {
			return j.splitNames(unquoted)
		}
		return strings.Fields(text)
	}
	for _, part := range parts {
		names = append(names, j.splitNames(part)...)
	}
	return names
}
