// Package flow finds maximum flows and minimum cuts. [Maximum] finds the greatest flow between two vertices, and the
// lightest set of edges that separates them. [Connectivity] finds the fewest vertices that separate two vertices.
// [MinimumCut] finds the lightest cut anywhere in the graph.
package flow

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"math"
	"slices"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/programs/internal/local"
	"github.com/pregel-go/pregel/spill"
	"github.com/pregel-go/pregel/vertex"
)

// A Flow is a greatest flow from a source to a sink, and a least cut between them.
type Flow struct {
	Value float64

	graph        *graph.Graph
	source, sink vertex.ID
	state        state
}

// A state is the flow through every edge, as either method leaves it.
type state interface {
	linksOf(v vertex.ID, buffer []link) []link // appends the links of v to the buffer
	onSinkSide(v vertex.ID) bool
	Close() error
}

// nodes are the state that the vertex program leaves.
type nodes struct{ *bsp.Result[node] }

func (n nodes) linksOf(v vertex.ID, buffer []link) []link { return append(buffer, n.Value(v).links...) }
func (n nodes) onSinkSide(v vertex.ID) bool               { return n.Value(v).sinkSide }

// Options tunes [Maximum].
type Options struct {
	// AllowMerged accepts a graph whose repeated edges were merged to the lightest. That is right if the repeats were
	// one edge listed twice, and otherwise loses capacity.
	AllowMerged bool
	// Method is the algorithm. The default is Automatic.
	Method Method
}

// Maximum finds a flow, with weights as capacities. An undirected edge can carry
// its weight either way. Parallel edges add up, so a graph that has them must be
// built with [graph.AddWeights] or [graph.KeepAll].
//
// Whole numbers are exact while the flow, times the number of edges at the source, is less than 2^52.
// The caller should close the flow.
func Maximum(
	ctx context.Context, g *graph.Graph, source, sink vertex.ID, o Options, options ...bsp.Option,
) (_ *Flow, err error) {
	defer graph.Recover(&err)
	if info := g.Info(); info.Repeats > 0 && info.Duplicates == graph.KeepLightest && !o.AllowMerged {
		return nil, fmt.Errorf("%d repeated edges were merged to the lightest, which loses their capacity; "+
			"build the graph with them added up", info.Repeats)
	}
	if least := g.Info().MinWeight; least < 0 {
		return nil, fmt.Errorf("a capacity cannot be negative, and one is %v", least)
	}
	if source == sink {
		return nil, fmt.Errorf("the source and the sink are both %s", g.Name(sink))
	}
	if o.Method > VertexProgram {
		return nil, fmt.Errorf("there is no method %d", o.Method)
	}
	serial, err := local.Choice{Algorithm: "maximum flow", VertexProgram: o.Method == VertexProgram}.Serial(g, options)
	if err != nil {
		return nil, err
	}
	f := &Flow{graph: g, source: source, sink: sink}
	limit := math.Inf(1)
	if g.Info().MaxWeight > ceiling(g) {
		limit = ceiling(g)
	}
	for {
		if err := f.find(ctx, serial, limit, options); err != nil {
			return nil, err
		}
		if f.Value >= ceiling(g) {
			return nil, errors.Join(errTooHeavy, f.Close())
		}
		lower := f.betterLimit(limit)
		if lower > limit/4 || math.IsInf(lower, 1) {
			return f, nil
		}
		limit = lower
		if err := f.Close(); err != nil {
			return nil, err
		}
	}
}

// ceiling returns the most that each of a graph's edges can weigh, if all sums of weights are to stay finite.
func ceiling(g *graph.Graph) float64 { return math.MaxFloat64 / 8 / float64(g.Edges()+1) }

var errTooHeavy = errors.New("the least cut weighs nearly more than a float64 can hold; scale the weights down")

// betterLimit returns a lower limit of capacities with which to find the flow again, or else the same limit. A huge
// capacity, such as one that stands in for infinity, rounds small flows away. But no edge needs more capacity than any
// cut has.
func (f *Flow) betterLimit(limit float64) float64 {
	offered, cut := 0.0, 0.0
	for _, capacity := range f.graph.EdgesOf(f.source, graph.Out) {
		offered += min(capacity, limit)
	}
	if f.graph.Info().WholeWeights && offered < 1<<53 || offered <= 1024*f.Value {
		return limit
	}
	for e := range f.Cut() {
		cut += e.Weight
	}
	return cmp.Or(2*cut, 1)
}

// find computes the flow, with no edge taken to have more capacity than the limit.
func (f *Flow) find(ctx context.Context, serial bool, limit float64, options []bsp.Option) error {
	if serial {
		return f.findLocally(ctx, limit, bsp.SettingOf(f.graph, options...).Budget)
	}
	result, err := bsp.Run(ctx, f.graph, &pushRelabel{Source: f.source, Sink: f.sink, Limit: limit}, options...)
	if err == nil {
		f.state = nodes{result}
		f.Value = result.Value(f.sink).excess
	}
	return err
}

func (f *Flow) findLocally(ctx context.Context, limit float64, budget *spill.Budget) (err error) {
	kept, working := budget.NewArena(), budget.NewArena()
	defer func() {
		if err = errors.Join(err, working.Close()); err != nil {
			err = errors.Join(err, kept.Close())
		}
	}()
	defer graph.Recover(&err)
	net, err := newFlowNetwork(ctx, kept, f.graph, limit)
	if err == nil {
		f.state = net
		f.Value, err = maximize(ctx, working, net, f.source, f.sink)
	}
	return err
}

// SinkSide reports whether more could still flow from a vertex to the sink. The
// edges into those vertices from the others are a minimum cut.
func (f *Flow) SinkSide(v vertex.ID) bool { return f.state.onSinkSide(v) }

// Edges yields the edges that carry flow, in the order of their ends' names. Each edge points the way that its flow
// goes, and has that flow as its weight.
func (f *Flow) Edges() iter.Seq[graph.Edge] {
	return f.edges(func(_ vertex.ID, l link) float64 { return l.flow })
}

// Cut yields the edges of a minimum cut, from the source's side to the sink's, in the order of their ends' names.
func (f *Flow) Cut() iter.Seq[graph.Edge] {
	return f.edges(func(from vertex.ID, l link) float64 {
		if f.SinkSide(from) || l.flow < l.capacity || !f.SinkSide(l.to) {
			return 0
		}
		return l.capacity
	})
}

// edges yields the links whose weight is above 0.
func (f *Flow) edges(weight func(vertex.ID, link) float64) iter.Seq[graph.Edge] {
	return func(yield func(graph.Edge) bool) {
		var row []graph.Edge
		var links []link
		for v := range f.graph.All() {
			row = row[:0]
			links = f.state.linksOf(v, links[:0])
			for _, l := range links {
				if w := weight(v, l); w > 0 {
					row = append(row, graph.Edge{From: v, To: l.to, Weight: w})
				}
			}
			slices.SortFunc(row, func(a, b graph.Edge) int { return f.graph.Ordinal(a.To) - f.graph.Ordinal(b.To) })
			for _, e := range row {
				if !yield(e) {
					return
				}
			}
		}
	}
}

// Close releases the flow's memory.
func (f *Flow) Close() error { return f.state.Close() }

// Verify checks that a flow keeps to the capacities and is conserved, and that its value and its cut both equal the
// flow of Dinic's serial algorithm.
func Verify(g *graph.Graph, f *Flow) error {
	net := newNetwork(g.Vertices())
	capacities := map[[2]vertex.ID]float64{}
	balance := make([]float64, g.Vertices())
	size := 0.0
	for e := range f.Edges() {
		capacities[[2]vertex.ID{e.From, e.To}] = -e.Weight
		size += e.Weight
		balance[e.From], balance[e.To] = balance[e.From]-e.Weight, balance[e.To]+e.Weight
	}
	for v := range vertex.ID(g.Vertices()) {
		for u, capacity := range g.EdgesOf(v, graph.Out) {
			if _, used := capacities[[2]vertex.ID{v, u}]; used {
				capacities[[2]vertex.ID{v, u}] += capacity
			}
			net.add(int(v), int(u), capacity)
		}
	}
	slack := 1e-9 * size
	if g.Info().WholeWeights && size < 1<<53 {
		slack = 0
	}
	for ends, left := range capacities {
		if left < -slack {
			return fmt.Errorf("the edge %s %s carries %v more than it can", g.Name(ends[0]), g.Name(ends[1]), -left)
		}
	}
	balance[f.source], balance[f.sink] = balance[f.source]+f.Value, balance[f.sink]-f.Value
	if v := slices.IndexFunc(balance, func(b float64) bool { return math.Abs(b) > slack }); v >= 0 {
		return fmt.Errorf("the flow at vertex %s is out by %v", g.Name(vertex.ID(v)), balance[v])
	}
	want := net.dinic(int(f.source), int(f.sink))
	cut := 0.0
	for e := range f.Cut() {
		cut += e.Weight
	}
	if math.Abs(f.Value-want) > slack || math.Abs(cut-want) > slack {
		return fmt.Errorf("the flow is %v and the cut %v, and both should be %v", f.Value, cut, want)
	}
	return nil
}
