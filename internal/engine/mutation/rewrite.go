package mutation

import (
	"cmp"
	"slices"

	"github.com/pregel-go/pregel/internal/base/parallel"
	"github.com/pregel-go/pregel/internal/storage/csr"
	"github.com/pregel-go/pregel/internal/storage/shuffle"
)

// buffers is what one worker needs for filing requests and rewriting blocks.
type buffers struct {
	filed    [2]request
	rewriter *csr.Rewriter
	reader   csr.Reader
	requests []request
	row      []shuffle.Record[float64]
	places   []int // where each arc of row was before, or -1
	_        parallel.Pad
}

// requestEdges starts to read what editEdges will need, and returns how many bytes that is.
func (e *Editor) requestEdges(_, block int) int64 {
	bytes := e.requests.Request(block)
	for side := range csr.Side(e.draft.Sides()) {
		bytes += e.draft.Rows(side).Request(block, nil, csr.Weighted)
	}
	return bytes
}

// editEdges rewrites a block, after editVertices.
func (e *Editor) editEdges(worker, block int) {
	w := e.workers[worker]
	for side := range csr.Side(e.draft.Sides()) {
		w.requests = w.requests[:0]
		e.eachRequest(worker, block, func(r request) {
			adds := r.Value.op == AddEdge && !e.Absent.Has(r.To) && !e.Absent.Has(r.From)
			if csr.Side(r.Value.side) == side && (adds || r.Value.op == RemoveEdge) {
				w.requests = append(w.requests, r)
			}
		})
		slices.SortFunc(w.requests, func(a, b request) int {
			return cmp.Or(
				cmp.Compare(a.To, b.To), cmp.Compare(a.From, b.From),
				cmp.Compare(a.Value.op, b.Value.op), cmp.Compare(a.Value.weight, b.Value.weight),
			)
		})
		e.rewrite(worker, block, side)
	}
	for _, f := range e.Followers {
		f.Leave(worker)
	}
}

func (e *Editor) rewrite(worker, block int, side csr.Side) {
	w, layout, kind := e.workers[worker], &e.draft.Layout, csr.Unit
	var old csr.Around
	tiles := e.draft.Rows(side).Tiles(block)
	for _, t := range tiles {
		kind = max(kind, t.Weights.Kind)
	}
	for _, r := range w.requests {
		kind = max(kind, csr.KindOf(r.Value.weight))
	}
	w.rewriter.Rewrite(side, block, kind, func(tiler *csr.Tiler) {
		rest := w.requests
		for old.Vertex = layout.Starts[block]; old.Vertex < layout.Starts[block+1]; old.Vertex++ {
			own := 0
			for own < len(rest) && rest[own].To == old.Vertex {
				own++
			}
			old.Tiles[side] = w.reader.Range(tiles, old.Vertex, old.Vertex+1, true)
			changed := e.mergeRow(w, &old, rest[:own])
			rest = rest[own:]
			csr.AddArcs(tiler, w.row)
			for i := 0; changed && side == csr.Out && i < len(e.Followers); i++ {
				e.Followers[i].Realign(worker, old.Vertex, w.places)
			}
		}
	})
	csr.Release(tiles)
}

// mergeRow puts a vertex's new row in the buffers, given its sorted requests.
func (e *Editor) mergeRow(w *buffers, old *csr.Around, requests []request) (changed bool) {
	v, place := old.Vertex, 0
	w.row, w.places = w.row[:0], w.places[:0]
	keep := func(to uint32, weight float64, place int) {
		w.row = append(w.row, shuffle.Record[float64]{Value: weight, To: v, From: to})
		w.places = append(w.places, place)
	}
	addBefore := func(to int64) {
		for ; len(requests) > 0 && int64(requests[0].From) < to; requests = requests[1:] {
			if r := requests[0]; r.Value.op == AddEdge && (len(w.row) == 0 || w.row[len(w.row)-1].From != r.From) {
				keep(r.From, r.Value.weight, -1)
				changed = true
			}
		}
	}
	for to, weight := range csr.Arcs[uint32](old.Sides) {
		addBefore(int64(to))
		removed := len(requests) > 0 && requests[0].From == to && requests[0].Value.op == RemoveEdge
		if removed || e.doomed.Has(v) || e.doomed.Has(to) {
			changed = true
		} else {
			keep(to, weight, place)
		}
		place++
	}
	addBefore(csr.MaxVertices)
	return changed
}
