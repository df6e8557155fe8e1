// Package centrality scores how important each vertex is.
//
// [PageRank], [WeightedPageRank] and [PersonalizedPageRank] take a few passes over the edges, and so suit any graph.
// [BetweennessResult], [StressResult], [ClosenessResult] and [RadialityResult] rest on shortest paths, and search from
// every vertex unless [PathOptions] asks for samples.
package centrality

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/vertex"
)

// PageRankOptions are the parameters of [PageRank]. A field that is 0 has its default; see [None].
type PageRankOptions struct {
	Iterations int     // rounds of updates, at most; by default 20, or 10,000 with a tolerance
	Damping    float64 // the chance of following an edge rather than jumping; by default 0.85
	Tolerance  float64 // stop once a round changes the ranks by less than this in total
}

// None asks for no iterations or no damping, where 0 would mean the default.
const None = math.MinInt32

// resolved returns the values that the options stand for.
func (o *PageRankOptions) resolved() PageRankOptions {
	rounds := 20
	if o.Tolerance > 0 {
		rounds = 10_000
	}
	return PageRankOptions{orDefault(o.Iterations, rounds), orDefault(o.Damping, 0.85), o.Tolerance}
}

func orDefault[N int | float64](given, usual N) N {
	if given == None {
		return 0
	}
	return cmp.Or(given, usual)
}

// pageRank is the power iteration as LDBC Graphalytics defines it. Ranks start
// at 1/n. In each round a vertex shares its rank among its out-edges, equally
// or by their weights, or among all vertices if it has none.
type pageRank struct {
	PageRankOptions
	weighted bool
	lastOnly bool                   // Only the last round's ranks are kept as values.
	chosen   []uint64               // a bit for each vertex that is jumped to; nil for all
	shares   map[vertex.ID]float64  // each chosen vertex's share of the jumps; nil if all shares are 1
	choices  float64                // the total of the shares
	totals   *vertex.Board[float64] // the weight of each vertex's out-edges; nil unless weights count
	base     float64                // what every vertex gets in this superstep, beside its messages
	dangling *vertex.Aggregator[float64]
	change   *vertex.Aggregator[float64]
}

// newPageRank returns the program for a run with some options. Without a tolerance, no round reads the ranks of the
// round before. A trace shows them, but they are not worth writing to the disk if they may not fit in memory.
func newPageRank(g *graph.Graph, o PageRankOptions, weighted bool, options []bsp.Option) pageRank {
	const vertexBytes = 32 // a rank, two arrays of broadcasts, and room to spare
	fits := vertexBytes*int64(g.Vertices()) <= bsp.SettingOf(g, options...).Budget.Available()
	return pageRank{PageRankOptions: o.resolved(), weighted: weighted, lastOnly: o.Tolerance == 0 && !fits}
}

func (p *pageRank) Combiner() vertex.Combiner[float64] { return vertex.Sum[float64]() }

func (p *pageRank) Setup(s *vertex.Setup) {
	p.choices = cmp.Or(p.choices, float64(s.Graph().Vertices()))
	p.base = 1 / p.choices
	vertex.Keep(s, &p.base)
	p.dangling = vertex.NewAggregator(s, vertex.Sum[float64]())
	p.change = vertex.NewAggregator(s, vertex.Sum[float64]())
	if p.weighted {
		p.totals = vertex.NewBoard[float64](s)
	}
}

func (p *pageRank) Compute(v *vertex.Vertex[float64, float64], messages []float64) {
	rank := p.base
	if p.chosen != nil {
		rank = float64(rank * p.shareOf(v.ID()))
	}
	if len(messages) > 0 {
		rank += float64(p.Damping * messages[0]) // the conversion forbids fusing, which would differ between processors
	}
	if p.Tolerance > 0 {
		p.change.Add(v, math.Abs(rank-*v.Value()))
	}
	if !p.lastOnly {
		*v.Value() = rank
	}
	if v.Superstep() == p.Iterations {
		*v.Value() = rank
		v.VoteToHalt()
	} else if p.totals != nil {
		p.shareByWeight(v, rank)
	} else if degree := v.Degree(graph.Out); degree > 0 {
		v.Broadcast(rank / float64(degree))
	} else {
		p.dangling.Add(v, rank)
	}
}

func (p *pageRank) shareOf(v vertex.ID) float64 {
	switch {
	case p.chosen[v/64]>>(v%64)&1 == 0:
		return 0
	case p.shares == nil:
		return 1
	}
	return p.shares[v]
}

func (p *pageRank) shareByWeight(v *vertex.Vertex[float64, float64], rank float64) {
	total := p.totals.Read(v.ID())
	if v.Superstep() == 0 {
		for _, weight := range v.Edges(graph.Out) {
			total += weight
		}
		p.totals.Post(v, total)
	}
	if total > 0 {
		v.BroadcastTimesWeight(graph.Out, rank/total)
	} else {
		p.dangling.Add(v, rank)
	}
}

func (p *pageRank) Master(m *vertex.Master) {
	p.base = (1 - p.Damping + float64(p.Damping*p.dangling.Value())) / p.choices
	if m.Superstep() > 0 && p.change.Value() < p.Tolerance {
		m.Stop()
	}
}

// PageRank returns a rank for each vertex, and the ranks add up to 1. Each round is one superstep and O(V+E) work. The
// number of rounds done is the result's Supersteps less one.
func PageRank(
	ctx context.Context, g *graph.Graph, o PageRankOptions, options ...bsp.Option,
) (*bsp.Result[float64], error) {
	if err := o.Validate(); err != nil {
		return nil, err
	}
	return bsp.Run(ctx, g, new(newPageRank(g, o, false, options)), options...)
}

// WeightedPageRank is [PageRank] with each edge followed in proportion to its weight, which must not be negative.
func WeightedPageRank(
	ctx context.Context, g *graph.Graph, o PageRankOptions, options ...bsp.Option,
) (*bsp.Result[float64], error) {
	if err := cmp.Or(o.Validate(), checkShares(g)); err != nil {
		return nil, err
	}
	return bsp.Run(ctx, g, new(newPageRank(g, o, true, options)), options...)
}

// checkShares refuses weights in proportion to which a rank cannot be shared.
func checkShares(g *graph.Graph) error {
	switch info := g.Info(); {
	case info.MinWeight < 0:
		return fmt.Errorf("weighted PageRank needs weights of at least 0, and one is %v", info.MinWeight)
	case info.MaxWeight > 1e100 || info.MinWeight > 0 && info.MinWeight < 1e-100:
		return errors.New("weighted PageRank needs weights from 1e-100 to 1e100; scale them")
	}
	return nil
}

// Personal says which vertices a [PersonalizedPageRank] jumps to.
type Personal struct {
	Vertices []vertex.ID
	Weighted bool // edges are followed in proportion to their weights, as in [WeightedPageRank]
}

// shares adds up the shares that a list gives to each vertex, and the total of all shares. The map is nil if the list
// is nil.
func (view *Personal) shares(list []float64) (shares map[vertex.ID]float64, total float64, err error) {
	if list == nil {
		return nil, float64(len(slices.Compact(slices.Sorted(slices.Values(view.Vertices))))), nil
	}
	if len(list) != len(view.Vertices) {
		return nil, 0, fmt.Errorf("personalized PageRank has %d shares for %d vertices", len(list), len(view.Vertices))
	}
	shares = map[vertex.ID]float64{}
	for i, v := range view.Vertices {
		shares[v] += list[i]
		total += list[i]
	}
	if slices.Min(list) < 0 || !(total > 1e-100 && total < 1e100) {
		return nil, 0, errors.New("personalized PageRank needs shares of at least 0, " +
			"whose total is from 1e-100 to 1e100")
	}
	return shares, total, nil
}

// personalized is [pageRank] with its further parameters in exported fields, so that a checkpoint records them.
type personalized struct {
	pageRank
	Personal Personal
	Shares   string // the shares as text; empty if all shares are 1
}

// PersonalizedPageRank is [PageRank] in which every jump goes to one of the view's vertices, and so does the rank of a
// vertex without out-edges. The ranks start at the view's vertices too, so a vertex that they cannot reach has the rank
// 0.
func PersonalizedPageRank(
	ctx context.Context, g *graph.Graph, view Personal, o PageRankOptions, options ...bsp.Option,
) (*bsp.Result[float64], error) {
	return PersonalizedPageRankBy(ctx, g, view, nil, o, options...)
}

// PersonalizedPageRankBy is [PersonalizedPageRank] with a number in jumps for each of the view's vertices, which says
// how often that vertex is jumped to, relative to the others. The numbers of a vertex that is listed twice add up. If
// jumps is nil, all the vertices are treated alike.
func PersonalizedPageRankBy(
	ctx context.Context, g *graph.Graph, view Personal, jumps []float64, o PageRankOptions, options ...bsp.Option,
) (*bsp.Result[float64], error) {
	if len(view.Vertices) == 0 || int(slices.Max(view.Vertices)) >= g.Vertices() {
		return nil, errors.New("personalized PageRank needs some vertices of the graph")
	}
	shares, total, err := view.shares(jumps)
	if view.Weighted {
		err = cmp.Or(err, checkShares(g))
	}
	if err := cmp.Or(o.Validate(), err); err != nil {
		return nil, err
	}
	p := &personalized{pageRank: newPageRank(g, o, view.Weighted, options)}
	p.chosen = make([]uint64, g.Vertices()/64+1)
	p.shares, p.choices = shares, total
	p.Personal.Vertices = slices.Compact(slices.Sorted(slices.Values(view.Vertices)))
	p.Personal.Weighted = view.Weighted
	if shares != nil {
		p.Shares = fmt.Sprint(shares)
	}
	for _, v := range view.Vertices {
		p.chosen[v/64] |= 1 << (v % 64)
	}
	return bsp.Run(ctx, g, p, options...)
}

// Validate returns an error if a parameter is out of its range.
func (o *PageRankOptions) Validate() error {
	switch o := o.resolved(); {
	case o.Iterations < 0:
		return fmt.Errorf("iterations must be at least 0, not %d", o.Iterations)
	case !(o.Damping >= 0 && o.Damping <= 1):
		return fmt.Errorf("damping must be from 0 to 1, not %v", o.Damping)
	case !(o.Tolerance >= 0):
		return fmt.Errorf("tolerance must be at least 0, not %v", o.Tolerance)
	}
	return nil
}
