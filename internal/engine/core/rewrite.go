package core

import (
	"cmp"
	"slices"

	"github.com/pregel-go/pregel/internal/storage/csr"
	"github.com/pregel-go/pregel/internal/storage/shuffle"
)

// An editDesk is one worker's buffers for rewriting blocks.
type editDesk struct {
	rewriter *csr.Rewriter
	reader   csr.Reader
	requests []request
	row      []shuffle.Record[float64]
	places   []int // where each arc of row was before, or -1
}

// RequestEdges starts to read what EditEdges will, and returns how many bytes that is.
func (e *Editor) RequestEdges(_, block int) int64 {
	bytes := e.requests.Request(block)
	for side := range csr.Side(e.draft.Sides()) {
		bytes += e.draft.Rows(side).Request(block, nil, csr.Weighted)
	}
	return bytes
}

// EditEdges rewrites a block, after EditVertices.
func (e *Editor) EditEdges(worker, block int) {
	d := e.desks[worker]
	for side := range csr.Side(e.draft.Sides()) {
		d.requests = d.requests[:0]
		e.requests.Each(worker, block, func(requests []request) {
			for _, r := range requests {
				if csr.Side(r.Value.side) == side && (r.Value.op == RemoveEdge || r.Value.op == AddEdge && !e.Absent.Has(r.To) && !e.Absent.Has(r.From)) {
					d.requests = append(d.requests, r)
				}
			}
		})
		slices.SortFunc(d.requests, func(a, b request) int {
			return cmp.Or(cmp.Compare(a.To, b.To), cmp.Compare(a.From, b.From), cmp.Compare(a.Value.op, b.Value.op), cmp.Compare(a.Value.weight, b.Value.weight))
		})
		e.rewrite(worker, block, side)
	}
	for _, attached := range e.run.Attached {
		attached.Leave(worker)
	}
}

func (e *Editor) rewrite(worker, block int, side csr.Side) {
	d, layout, kind := e.desks[worker], &e.draft.Layout, csr.Unit
	var old csr.Around
	tiles := e.draft.Rows(side).Tiles(block)
	for _, t := range tiles {
		kind = max(kind, t.Weights.Kind)
	}
	for _, r := range d.requests {
		kind = max(kind, csr.KindOf(r.Value.weight))
	}
	d.rewriter.Rewrite(side, block, kind, func(tiler *csr.Tiler) {
		rest := d.requests
		for old.Vertex = layout.Starts[block]; old.Vertex < layout.Starts[block+1]; old.Vertex++ {
			own := 0
			for own < len(rest) && rest[own].To == old.Vertex {
				own++
			}
			old.Tiles[side] = d.reader.Range(tiles, old.Vertex, old.Vertex+1, true)
			changed := e.mergeRow(d, &old, rest[:own])
			rest = rest[own:]
			csr.AddArcs(tiler, d.row)
			for i := 0; changed && side == csr.Out && i < len(e.run.Attached); i++ {
				e.run.Attached[i].Realign(worker, block, old.Vertex, d.places)
			}
		}
	})
	csr.Release(tiles)
}

// mergeRow puts a vertex's new row on the desk, given its sorted requests.
func (e *Editor) mergeRow(d *editDesk, old *csr.Around, requests []request) (changed bool) {
	v, place := old.Vertex, 0
	d.row, d.places = d.row[:0], d.places[:0]
	keep := func(to uint32, weight float64, place int) {
		d.row, d.places = append(d.row, shuffle.Record[float64]{Value: weight, To: v, From: to}), append(d.places, place)
	}
	addBefore := func(to int64) {
		for ; len(requests) > 0 && int64(requests[0].From) < to; requests = requests[1:] {
			if r := requests[0]; r.Value.op == AddEdge && (len(d.row) == 0 || d.row[len(d.row)-1].From != r.From) {
				keep(r.From, r.Value.weight, -1)
				changed = true
			}
		}
	}
	for to, weight := range csr.Arcs[uint32](func() csr.Around { return *old }) {
		addBefore(int64(to))
		if e.doomed.Has(v) || e.doomed.Has(to) || len(requests) > 0 && requests[0].From == to && requests[0].Value.op == RemoveEdge {
			changed = true
		} else {
			keep(to, weight, place)
		}
		place++
	}
	addBefore(csr.MaxVertices)
	return changed
}
