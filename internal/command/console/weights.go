package console

import (
	"slices"
	"strconv"
	"strings"
	"sync/atomic"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/graph/format"
	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/storage/csr"
)

// This file implements --weight on a store.

// otherWeight returns the column that a store's weights are to be taken from, or "" if the weights come from that
// column already.
func (in *Input) otherWeight(g *graph.Graph) string {
	d := format.Describe(g)
	name := in.Weight
	if name == "" && (g.Info().Repeats == 0 || g.Info().Duplicates == graph.KeepAll) {
		exists := func(name string) bool { return inner(g).ColumnIndex(name, true) >= 0 }
		if i := slices.IndexFunc(in.Prefer, exists); i >= 0 {
			name = in.Prefer[i]
		}
	}
	if n, err := strconv.Atoi(name); err == nil && n >= 1 && n <= len(d.Columns) {
		name = d.Columns[n-1]
	} else if err == nil {
		name = "column" + name
	}
	current, wanted := d.Weights, strconv.Quote(name)
	spelledSo := slices.Contains(d.Columns, name) || slices.ContainsFunc(g.Columns(), func(c graph.Column) bool {
		return c.OfEdges && c.Name == name
	})
	if !spelledSo { // only then may the name be in another case
		current, wanted = strings.ToLower(current), strings.ToLower(wanted)
	}
	if strings.HasSuffix(current, wanted) || strings.ReplaceAll(current, " ", "") == name ||
		name == "none" && !g.Info().Weighted {
		return ""
	}
	return name
}

// A reweighting gives the edges of a derived graph their new weights.
type reweighting struct {
	name       string                     // the column's name, or "none", or "" to keep the weights
	column     *graph.EdgeColumn[float64] // the column of weights, or nil if name is not a column
	single     bool                       // the weights were float32s in their file
	weightless atomic.Int64               // edges that have no value in the column
}

// newReweighting returns a reweighting from the named column, and updates d to say where the weights come from.
func newReweighting(g *graph.Graph, name string, d *format.Description) *reweighting {
	w := &reweighting{name: name}
	if name == "" {
		w.single = g.Note(csr.SingleWeightsNote) != ""
		return w
	}
	outdated := func(remark string) bool { return strings.Contains(remark, "--weight") }
	d.Weights, d.FirstEdges = "", nil
	d.Remarks, d.Warnings = slices.DeleteFunc(d.Remarks, outdated), slices.DeleteFunc(d.Warnings, outdated)
	if name == "none" {
		return w
	}
	var err error
	if w.column, err = graph.OpenEdgeColumn[float64](g, name); err != nil {
		fault.Throwf("--weight: %w", err)
	}
	layout := inner(g).FindColumn(name, true).Layout
	d.Weights, w.single = "column "+strconv.Quote(layout.Name), layout.Single
	return w
}

// peek returns the new weight of an edge.
func (w *reweighting) peek(a graph.Arc) float64 {
	switch {
	case w.name == "":
		return a.Weight
	case w.column == nil || !w.column.Has(a):
		return 1
	}
	return w.column.Of(a)
}

// weigh is like peek, but is called for an edge that is kept, and counts the edge if it has no weight.
func (w *reweighting) weigh(a graph.Arc) float64 {
	if w.column != nil && !w.column.Has(a) {
		w.weightless.Add(1)
	}
	return w.peek(a)
}

// note replaces the notes that were about the old weights.
func (w *reweighting) note(notes map[string]string) {
	if w.name == "" {
		return
	}
	notes[csr.WeightlessNote], notes[csr.SingleWeightsNote] = "", ""
	if w.single {
		notes[csr.SingleWeightsNote] = "yes"
	}
}

func (w *reweighting) warn(log *Log) {
	if n := w.weightless.Load(); n > 0 {
		log.Warnf("%d edges have no %s and weigh 1; --where '%[2]s != nil' leaves them out", n, w.name)
	}
}
