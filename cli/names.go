package cli

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/pregel-go/pregel/graph/format"
	"github.com/pregel-go/pregel/internal/command/cells"
	"github.com/pregel-go/pregel/internal/storage/csr"
	"github.com/pregel-go/pregel/vertex"
)

// weightColumns lists the names that the column of weights may have in a table of vertices.
var weightColumns = []string{"weight", "weights", "w", "probability", "personalization"}

// Vertex returns the vertex with the given name, which the user gave as the value of a flag. If there is no such
// vertex, the error names the flag and says which names the graph has.
func (j *Job) Vertex(flag, name string) (vertex.ID, error) {
	if v, found := cells.Lookup(j.Graph, name); found {
		return v, nil
	}
	g := j.Graph
	known := "it has no vertices"
	if g.Vertices() > 0 {
		known = fmt.Sprintf("its ids run from %s to %s", g.Name(g.AtOrdinal(0)), g.Name(g.AtOrdinal(g.Vertices()-1)))
	}
	if filter := g.Note(csr.VertexFilterNote); filter != "" {
		known = fmt.Sprintf("the filter %s has removed it, unless it was never there", filter)
	}
	for _, remark := range format.Describe(g).Remarks {
		if strings.Contains(remark, "--names") {
			known += "; " + remark
		}
	}
	return 0, fmt.Errorf("--%s %s is not a vertex of the graph; %s", flag, name, known)
}

// Vertices returns the vertices that the value of a flag lists, either as "a,b,c" or as "@FILE". In a file, the
// names may be on lines of their own, separated by commas or blanks, or in the id column of a table with a header.
func (j *Job) Vertices(flag, list string) (vertices []vertex.ID, err error) {
	return j.listVertices(flag, list, func(format.Row) error { return nil })
}

// WeightedVertices is like [Job.Vertices], but also returns a weight for each vertex if the list is a table with a
// column called weight. Otherwise the weights are nil.
func (j *Job) WeightedVertices(flag, list string) (vertices []vertex.ID, weights []float64, err error) {
	vertices, err = j.listVertices(flag, list, func(row format.Row) error {
		column := slices.IndexFunc(row.Header, func(name string) bool {
			return slices.Contains(weightColumns, strings.ToLower(name))
		})
		fields := append(slices.Clip(row.Fields), make([]string, len(row.Header))...)
		if column < 0 || column == row.ID {
			j.warnOfUnusedColumn(flag, row)
			return nil
		}
		weight, err := strconv.ParseFloat(cells.PlainNumber(fields[column]), 64)
		if err != nil || !(weight >= 0) || math.IsInf(weight, 1) {
			return fmt.Errorf("the weight %q is not a number of at least 0", fields[column])
		}
		weights = append(weights, weight)
		return nil
	})
	return vertices, weights, err
}

// warnOfUnusedColumn warns if a table has just one column beside its ids, and that column holds numbers. The user
// probably meant the numbers as weights.
func (j *Job) warnOfUnusedColumn(flag string, row format.Row) {
	if len(row.Header) != 2 || len(row.Fields) != 2 {
		return
	}
	other := 1 - row.ID
	if _, err := strconv.ParseFloat(cells.PlainNumber(row.Fields[other]), 64); err == nil && row.Header[other] != "" {
		j.Warnf("--%s: the column %q is not used; call it weight to have it count", flag, row.Header[other])
	}
}

// listVertices implements [Job.Vertices], and also passes each row of a file to visit.
func (j *Job) listVertices(flag, list string, visit func(format.Row) error) (vertices []vertex.ID, err error) {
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
	addRow := func(row format.Row) error { return cmp.Or(add(j.namesIn(row)...), visit(row)) }
	if _, isVertex := j.Graph.Lookup(list); !strings.HasPrefix(list, "@") || isVertex {
		err = add(j.splitNames(list)...)
	} else if err = j.readVertices(list[1:], addRow); err != nil {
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
	_, found := cells.Lookup(j.Graph, name)
	return found
}

// readVertices reads a list or table of vertices. See [format.Options.Nested] for nested.
func (j *Job) readVertices(path string, visit func(format.Row) error, nested ...string) error {
	options := j.session.input.Options
	options.Nested = nested
	warnings, err := options.ReadVertices(j.session.cmd.Context(), path, j.known, visit)
	for _, warning := range warnings {
		j.Warnf("%s", warning)
	}
	return err
}

// namesIn returns the names of the vertices in one row of a file.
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

// splitNames splits text into names, but no further than it must, because a label may hold commas or blanks.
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
