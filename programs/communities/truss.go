package communities

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/vertex"
)

// A TrussEdge is an edge and its truss number. U is the end with the lesser name.
type TrussEdge struct {
	U, V  vertex.ID
	Truss uint32
}

// An edgeState says how far the removal of an edge has come.
type edgeState uint8

const (
	edgeStays edgeState = iota
	edgeLeaves
	edgeGone
)

// trussPeeling removes the edges that are in at most k remaining triangles until no such edge remains, and then raises
// k. It goes in rounds, as in the parallel method of Kabir and Madduri (2017).
//
// Each vertex of the run stands for one edge of the graph, and its value is the number of that edge's remaining
// triangles. So a hub's edges are spread over workers and ranks, and a round touches only the edges that it concerns.
// A round has two supersteps. In the first, edges post that they leave. In the second, they tell the edges that stay in
// their triangles. Edges that leave together, as those of a clique do, tell each other nothing.
type trussPeeling struct {
	Graph uint64 // the graph's fingerprint, which is exported so that the checkpoints of other graphs are refused

	edges *edgeIndex
	now   struct {
		k, next uint32 // next is the fewest triangles that a remaining edge may have
		removed int
	}
	fewest  *vertex.Aggregator[uint32]
	removed *vertex.Aggregator[int]
	states  *vertex.Board[edgeState]
	marks   *vertex.Workspace[rowMarks]
	rows    *vertex.Rows[TrussEdge]
}

func (p *trussPeeling) Combiner() vertex.Combiner[uint32] { return vertex.Sum[uint32]() }

func (p *trussPeeling) Setup(s *vertex.Setup) {
	p.now.next = math.MaxUint32
	vertex.Keep(s, &p.now)
	p.fewest = vertex.NewAggregator(s, vertex.Min[uint32]())
	p.removed = vertex.NewAggregator(s, vertex.Sum[int]())
	p.states = vertex.NewBoard[edgeState](s)
	p.marks = vertex.NewWorkspace[rowMarks](s)
	p.marks.Reserve(8 * int64(p.edges.markWords()))
	p.rows = vertex.NewRows[TrussEdge](s)
}

func (p *trussPeeling) Compute(e *vertex.Vertex[uint32, uint32], lost []uint32) {
	left := e.Value()
	switch {
	case int(e.ID()) >= len(p.edges.ends):
		e.Retire()
		return
	case e.Superstep() == 0:
		*left = p.edges.countTriangles(e.ID(), p.marks.Of(e))
	case len(lost) > 0:
		*left -= lost[0]
	case p.states.Read(e.ID()) == edgeLeaves:
		p.leave(e)
		return
	}
	if *left > p.now.k {
		p.fewest.Add(e, *left)
		e.VoteToHalt()
		return
	}
	ends := p.edges.ends[e.ID()]
	p.rows.Emit(e, TrussEdge{ends[0], ends[1], p.now.k + 2})
	p.removed.Add(e, 1)
	if *left > 0 {
		p.states.Post(e, edgeLeaves)
	} else {
		e.Retire() // Each of the edge's triangles has another edge that is gone, so nobody needs its state.
	}
}

// leave takes an edge's remaining triangles from the edges that stay. If two edges of a triangle leave together, the
// lesser tells the third.
func (p *trussPeeling) leave(e *vertex.Vertex[uint32, uint32]) {
	left := *e.Value()
	p.edges.eachTriangle(e.ID(), func(a, b vertex.ID) bool {
		ofA, ofB := p.states.Read(a), p.states.Read(b)
		if ofA == edgeGone || ofB == edgeGone {
			return true
		}
		if ofA == edgeStays && (ofB == edgeStays || e.ID() < b) {
			e.Send(a, 1)
		}
		if ofB == edgeStays && (ofA == edgeStays || e.ID() < a) {
			e.Send(b, 1)
		}
		left--
		return left > 0
	})
	p.states.Post(e, edgeGone)
	e.Retire()
}

func (p *trussPeeling) Master(m *vertex.Master) {
	now := &p.now
	now.removed += p.removed.Value()
	if !p.fewest.Empty() {
		now.next = min(now.next, p.fewest.Value())
	}
	if now.removed == len(p.edges.ends) {
		m.Stop()
	} else if m.Idle() {
		now.k, now.next = now.next, math.MaxUint32
		m.WakeAll()
	}
}

// Truss returns each edge's truss number: the greatest k for which it is in a subgraph whose edges are all in k-2
// triangles there. An edge in no triangle has 2. Direction, self-loops and parallel edges count for nothing, so each
// pair of neighbours has one row. The rows are in the order of the names of U and then of V, and should be closed.
//
// It takes O(E^1.5) work, two supersteps for each layer of edges that is peeled, and at most two messages for each
// triangle. Each rank holds an index of 24 bytes for each edge, in a spill.Arena. The vertices of the run are the
// graph's edges, so the options must not name vertices.
func Truss(ctx context.Context, g *graph.Graph, options ...bsp.Option) (_ *bsp.Rows[TrussEdge], err error) {
	defer graph.Recover(&err)
	setting := bsp.SettingOf(g, options...)
	arena := setting.Budget.NewArenaWithin(setting.Budget.Available() / 2)
	defer func() { err = errors.Join(err, arena.Close()) }()
	edges, err := newEdgeIndex(ctx, arena, g)
	if err != nil {
		return nil, err
	}
	// The IDs in a row are printed only if they are within the run's graph, so that has at least as many vertices as g.
	builder := graph.NewBuilder(graph.Options{Undirected: true, Budget: setting.Budget, Workers: setting.Workers})
	builder.AddRange(0, uint64(max(len(edges.ends), g.Vertices())))
	ofEdges, err := builder.Build(ctx)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, ofEdges.Close()) }()
	result, err := bsp.Run(ctx, ofEdges, &trussPeeling{Graph: g.Info().Fingerprint, edges: edges}, options...)
	if err != nil {
		return nil, err
	}
	return bsp.RowsOf[TrussEdge](result), nil
}

// VerifyTruss checks the rows against the serial algorithm of Wang and Cheng (2012).
func VerifyTruss(g *graph.Graph, rows *bsp.Rows[TrussEdge]) error {
	want := serialTruss(g)
	if rows.Len() != int64(len(want)) {
		return fmt.Errorf("the result has %d edges, and should have %d", rows.Len(), len(want))
	}
	describe := func(e TrussEdge) string { return fmt.Sprintf("%s to %s with %d", g.Name(e.U), g.Name(e.V), e.Truss) }
	for got := range rows.All() {
		if got != want[0] {
			return fmt.Errorf("a row has the edge %s, and should have %s", describe(got), describe(want[0]))
		}
		want = want[1:]
	}
	return nil
}

func serialTruss(g *graph.Graph) (edges []TrussEdge) {
	edgeTo := make([]map[vertex.ID]int, g.Vertices()) // the remaining edges of each vertex, by their far ends
	for u := range edgeTo {
		edgeTo[u] = map[vertex.ID]int{}
	}
	for u := range g.All() {
		byName := func(a, b vertex.ID) int { return g.Ordinal(a) - g.Ordinal(b) }
		for _, v := range slices.Compact(slices.SortedFunc(slices.Values(g.Neighbors(u, graph.Both)), byName)) {
			if byName(u, v) < 0 {
				edgeTo[u][v], edgeTo[v][u] = len(edges), len(edges)
				edges = append(edges, TrussEdge{U: u, V: v})
			}
		}
	}
	eachSide := func(e TrussEdge, visit func(side int)) {
		few, many := edgeTo[e.U], edgeTo[e.V]
		if len(few) > len(many) {
			few, many = many, few
		}
		for w, a := range few {
			if b, found := many[w]; found {
				visit(a)
				visit(b)
			}
		}
	}
	left, bins := make([]int, len(edges)), make([][]int, g.Vertices())
	for i, e := range edges {
		eachSide(e, func(int) { left[i]++ })
		left[i] /= 2
		bins[left[i]] = append(bins[left[i]], i)
	}
	for k := range bins {
		for ; len(bins[k]) > 0; bins[k] = bins[k][1:] {
			if e := &edges[bins[k][0]]; e.Truss == 0 {
				e.Truss = uint32(k + 2)
				delete(edgeTo[e.U], e.V)
				delete(edgeTo[e.V], e.U)
				eachSide(*e, func(side int) {
					if left[side] > k {
						left[side]--
						bins[left[side]] = append(bins[left[side]], side)
					}
				})
			}
		}
	}
	return edges
}
