package cli

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/graph/format"
	"github.com/pregel-go/pregel/internal/base/number"
	"github.com/pregel-go/pregel/internal/storage/csr"
	"github.com/pregel-go/pregel/internal/storage/respell"
	"github.com/pregel-go/pregel/vertex"
)

// Vertex finds the vertex that a flag names.
func (j *Job) Vertex(flag, name string) (vertex.ID, error) {
	if v, found := lookup(j.Graph, name); found {
		return v, nil
	}
	g, known := j.Graph, "it has no vertices"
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

// lookup is [graph.Graph.Lookup] for a name that may be spelled as another tool writes it: 2.0 for 2,
// a UUID without its hyphens, or an accent in the other form.
func lookup(g *graph.Graph, name string) (v vertex.ID, found bool) {
	if v, found = g.Lookup(name); found {
		return v, true
	}
	if _, whole := number.Whole([]byte(name)); whole && g.Info().Labeled && len(name) < 32 {
		return 0, false // among labels, 007 and 7 are two vertices
	}
	for _, way := range respell.All {
		if v, found = g.Lookup(string(way.Apply([]byte(name)))); found {
			return v, true
		}
	}
	return 0, false
}

// Vertices finds the vertices that a flag lists, as "a,b,c" or as "@FILE". In a file they are on
// lines of their own, or set apart by commas or blanks, or in the column of ids of a table with a header.
func (j *Job) Vertices(flag, list string) (vertices []vertex.ID, err error) {
	return j.listVertices(flag, list, func(format.Row) error { return nil })
}

// WeightedVertices is [Job.Vertices] with a weight for each vertex, if the list is a table with a column
// called weight. Otherwise the weights are nil.
func (j *Job) WeightedVertices(flag, list string) (vertices []vertex.ID, weights []float64, err error) {
	vertices, err = j.listVertices(flag, list, func(row format.Row) error {
		column := slices.IndexFunc(row.Header, func(name string) bool {
			return slices.Contains([]string{"weight", "weights", "w", "probability", "personalization"}, strings.ToLower(name))
		})
		fields := append(slices.Clip(row.Fields), make([]string, len(row.Header))...)
		if column < 0 || column == row.ID {
			j.doubtWeights(flag, row)
			return nil
		}
		weight, err := strconv.ParseFloat(plainNumber(fields[column]), 64)
		if err != nil || !(weight >= 0) || math.IsInf(weight, 1) {
			return fmt.Errorf("the weight %q is not a number of at least 0", fields[column])
		}
		weights = append(weights, weight)
		return nil
	})
	return vertices, weights, err
}

// doubtWeights warns of a table that has just one column beside its ids, of numbers.
func (j *Job) doubtWeights(flag string, row format.Row) {
	if len(row.Header) != 2 || len(row.Fields) != 2 {
		return
	}
	if _, err := strconv.ParseFloat(plainNumber(row.Fields[1-row.ID]), 64); err == nil && row.Header[1-row.ID] != "" {
		j.Warnf("--%s: the column %q is not used; call it weight to have it count", flag, row.Header[1-row.ID])
	}
}

// listVertices is [Job.Vertices], and also shows each row of a file to visit.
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
