package graph

import (
	"context"

	"github.com/pregel-go/pregel/internal/base/bitset"
	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/paging"
	"github.com/pregel-go/pregel/internal/base/parallel"
	"github.com/pregel-go/pregel/internal/base/progress"
	"github.com/pregel-go/pregel/internal/storage/build"
	"github.com/pregel-go/pregel/internal/storage/column"
	"github.com/pregel-go/pregel/internal/storage/csr"
)

// A derivation adds one graph to the builder of another.
type derivation struct {
	Filter
	ctx      context.Context //nolint:containedctx // lives for one call
	graph    *Graph
	reversed bool
	labels   []uint64   // the new name of each ID; nil if the vertices keep their names
	kept     bitset.Set // the ordinals of the vertices that remain, if labels is nil

	edges, vertices, joined []copied
	workers                 []copier
}

// A copied column is a column of the old graph, and the field that it is copied to.
type copied struct {
	from *column.Array
	to   *build.Field
}

// A copier holds one worker's batch and buffers.
type copier struct {
	*Batch
	cell column.Cell
	rows csr.Reader

	// The vertices and arcs wait here for the filter, which writes its answers to keep.
	vertices []ID
	arcs     []Arc
	keep     [filterPage]bool
	_        parallel.Pad
}

// filterPage is how many vertices or arcs a filter is shown at a time.
const filterPage = 512

// sift passes to visit the items that pass a test, and empties their list. A nil test passes every item.
func sift[T ID | Arc](items *[]T, keep []bool, test func([]T, []bool), visit func(T)) {
	if test != nil && len(*items) > 0 {
		test(*items, keep[:len(*items)])
	}
	for i, item := range *items {
		if test == nil || keep[i] {
			visit(item)
		}
	}
	*items = (*items)[:0]
}

func (w *copier) copy(columns []copied, place uint64) {
	for _, c := range columns {
		c.from.Read(&w.cell, place)
		w.inner().Set(c.to, &w.cell)
	}
}

func (d *derivation) copyTo(b *Builder, workers int) {
	d.edges = d.columns(b, d.graph, true)
	d.vertices = d.columns(b, d.graph, false)
	if d.Join != nil {
		d.joined = d.columns(b, d.Join, false)
	}
	for range workers {
		d.workers = append(d.workers, copier{Batch: b.NewBatch(), rows: csr.NewStreamReader()})
	}
	// The ranges are whole words of d.kept. They go in the order of names, so that the first of a label's members comes
	// first.
	fault.Check(parallel.Ranges(d.ctx, workers, d.graph.Vertices(), build.BatchSize, func(worker, lo, hi int) {
		d.copyVertices(&d.workers[worker], lo, hi)
	}))
	g, tracker := d.graph.inner(), progress.Of(d.ctx)
	tracker.Begin(progress.Copying, int64(g.Blocks))
	var window paging.Window
	fault.Check(parallel.For(d.ctx, workers, g.Blocks, func(worker, block int) {
		window.Advance(block, g.Blocks, d.request)
		d.copyBlock(&d.workers[worker], block)
		tracker.Add(1)
		fault.Check(b.Err())
	}))
	for i := range d.workers {
		d.workers[i].Flush()
	}
}

// columns makes a field of b for each column of g's edges or vertices that is to be copied.
func (d *derivation) columns(b *Builder, g *Graph, ofEdges bool) (all []copied) {
	for i, c := range g.Columns() {
		replaced := g == d.graph && !ofEdges && d.Join != nil && d.Join.inner().ColumnIndex(c.Name, false) >= 0
		if c.OfEdges == ofEdges && !replaced && (d.Column == nil || d.Column(c)) {
			from, to := g.inner().Column(i), b.input.Field(c.Name, ofEdges)
			to.Expect(from.Layout)
			all = append(all, copied{&from.Arrays[csr.Out], to})
		}
	}
	return all
}

// id returns the id by which the builder knows a vertex, and whether the vertex remains.
func (d *derivation) id(v ID) (id uint64, kept bool) {
	if d.labels != nil {
		return d.labels[v], true
	}
	ordinal := d.graph.inner().Names.Ordinal(uint32(v))
	return uint64(ordinal), d.kept.Has(ordinal)
}

// copyVertices copies the vertices in a range of ordinals that the filter keeps.
func (d *derivation) copyVertices(w *copier, lo, hi int) {
	if d.labels == nil && d.Vertex == nil && d.VertexPage == nil && d.vertices == nil && d.joined == nil {
		// No ID is needed, so the order of the graph is not read at random.
		for ordinal := lo; ordinal < hi; ordinal++ {
			d.kept.Add(uint32(ordinal))
		}
		return
	}
	w.inner().Reorder(build.Order{Line: int64(lo)})
	for ordinal := lo; ordinal < hi; ordinal++ {
		if v := d.graph.AtOrdinal(ordinal); d.Vertex == nil || d.Vertex(v) {
			w.vertices = append(w.vertices, v)
		}
		if len(w.vertices) == filterPage || ordinal == hi-1 {
			sift(&w.vertices, w.keep[:], d.VertexPage, func(v ID) { d.copyVertex(w, v) })
		}
	}
}

func (d *derivation) copyVertex(w *copier, v ID) {
	id, _ := d.id(v)
	if d.labels == nil {
		d.kept.Add(uint32(id))
	}
	if d.labels != nil || d.vertices != nil || d.joined != nil {
		w.AddVertex(id)
		w.copy(d.vertices, uint64(v))
	}
	if d.joined != nil {
		if twin, found := d.Join.Lookup(d.graph.Name(v)); found {
			w.copy(d.joined, uint64(twin))
		}
	}
}

func (d *derivation) request(block int) int64 {
	rows := d.graph.inner().Rows(csr.Out)
	bytes := rows.Request(block, nil, csr.Weighted)
	for _, c := range d.edges {
		bytes += c.from.Request(rows.Places(block))
	}
	return bytes
}

func (d *derivation) copyBlock(w *copier, block int) {
	rows := d.graph.inner().Rows(csr.Out)
	first, end := rows.Places(block)
	w.inner().Reorder(build.Order{Part: 1, Line: int64(block)})
	place := first
	flush := func() { sift(&w.arcs, w.keep[:], d.EdgePage, func(a Arc) { d.copyArc(w, a) }) }
	w.rows.Each(rows.Tiles(block), nil, true, func(t *csr.Tile) {
		for v := t.First; v < t.End(); v++ {
			for at, hi := t.Span(v); at < hi; at, place = at+1, place+1 {
				if a := (Arc{Edge: Edge{ID(v), ID(t.Targets[at]), t.Weights.At(at)}, place: place}); d.remains(a) {
					w.arcs = append(w.arcs, a)
				}
				if len(w.arcs) == filterPage {
					flush()
				}
			}
		}
	})
	flush()
	for _, c := range d.edges {
		c.from.Release(first, end)
	}
}

// remains reports whether an arc is to be copied, as far as that does not depend on EdgePage.
// An undirected edge is copied from its end of lesser name.
func (d *derivation) remains(a Arc) bool {
	names := &d.graph.inner().Names
	if !d.graph.Directed() && names.Ordinal(uint32(a.From)) > names.Ordinal(uint32(a.To)) {
		return false
	}
	_, tailKept := d.id(a.From)
	_, headKept := d.id(a.To)
	return tailKept && headKept && (d.Edge == nil || d.Edge(a))
}

func (d *derivation) copyArc(w *copier, a Arc) {
	from, _ := d.id(a.From)
	to, _ := d.id(a.To)
	if d.reversed {
		from, to = to, from
	}
	if d.Weight != nil {
		a.Weight = d.Weight(a)
	}
	w.AddEdge(from, to, a.Weight)
	w.copy(d.edges, a.place)
}
