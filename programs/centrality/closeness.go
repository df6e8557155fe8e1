package centrality

import (
	"context"
	"fmt"
	"math"
	"math/bits"
	"slices"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/programs/internal/resident"
	"github.com/pregel-go/pregel/programs/internal/results"
	"github.com/pregel-go/pregel/vertex"
)

// A wavefront is the value of a vertex: a bit for each search that has reached the vertex, and the sum of the depths at
// which they did.
type wavefront struct{ seen, depths uint64 }

// waves is 64 breadth-first searches at once (Then and others, 2014). Searches that
// reach a vertex together cross its edges as one word.
type waves struct {
	Along graph.Direction
	depth int
	news  *vertex.Aggregator[int]
}

func (p *waves) Combiner() vertex.Combiner[uint64] { return vertex.Or[uint64]() }

func (p *waves) Setup(s *vertex.Setup) {
	vertex.Keep(s, &p.depth)
	p.news = vertex.NewAggregator(s, vertex.Max[int]())
}

func (p *waves) Compute(v *vertex.Vertex[wavefront, uint64], messages []uint64) {
	w := v.Value()
	if fresh := messages[0] &^ w.seen; fresh != 0 {
		w.seen |= fresh
		w.depths += uint64(bits.OnesCount64(fresh) * v.Superstep())
		v.BroadcastAlong(p.Along, fresh)
		p.news.Add(v, v.Superstep())
	}
	v.VoteToHalt()
	if w.seen == math.MaxUint64 {
		v.Retire()
	}
}

func (p *waves) Master(*vertex.Master) { p.depth = max(p.depth, p.news.Value()) }

// A searchTotals is what the searches from some sources have found.
type searchTotals struct {
	total    []float64 // the sum of each vertex's finite distances, or of its scores
	reached  []uint32  // how many searches have reached each vertex, its own included
	farthest float64
}

func newSearchTotals(n int) searchTotals {
	return searchTotals{total: make([]float64, n), reached: make([]uint32, n)}
}

func (s *searchTotals) add(distance func(vertex.ID) float64) {
	for v := range s.total {
		if d := distance(vertex.ID(v)); !math.IsInf(d, 1) {
			s.total[v] += d
			s.reached[v]++
			s.farthest = max(s.farthest, d)
		}
	}
}

func (s *searchTotals) addWaves(
	ctx context.Context, g *graph.Graph, sources []vertex.ID, along graph.Direction, options []bsp.Option,
) error {
	program := &waves{Along: along}
	options = slices.Clip(options)
	for i, source := range sources {
		options = append(options, bsp.Start(source, uint64(1)<<i))
	}
	result, err := bsp.Run(ctx, g, program, options...)
	if err != nil {
		return err
	}
	for v := range s.total {
		w := result.Value(vertex.ID(v))
		s.total[v] += float64(w.depths)
		s.reached[v] += uint32(bits.OnesCount64(w.seen))
	}
	s.farthest = max(s.farthest, float64(program.depth))
	return result.Close()
}

// A distanceScore is a score that is made of a vertex's distances. The function score is given the number of sources
// other than the vertex, how many of them are linked to the vertex, their total distance, and the greatest distance
// seen.
type distanceScore struct {
	name  string          // the name under which checkpoints record the method
	along graph.Direction // the edges that the searches follow from the sources
	score func(others, linked, total, farthest float64) float64
}

var (
	closeness = distanceScore{"closeness", graph.Out, func(others, linked, total, _ float64) float64 {
		if total == 0 {
			return 0
		}
		return linked / total * (linked / others)
	}}
	radiality = distanceScore{"radiality", graph.In, func(others, linked, total, farthest float64) float64 {
		most := float64(linked * (farthest + 1))
		if linked > 0 && !(most-total > most*0x1p-44) {
			return math.NaN() // few of its digits are left, if any
		}
		return (most - total) / max(others, 1)
	}}
)

// ClosenessResult returns the reciprocal of each vertex's mean distance from the vertices that can reach it, times the
// share of vertices that can, as NetworkX does by default. In a small world without weights, 64 sources share each pass
// over the graph.
func ClosenessResult(
	ctx context.Context, g *graph.Graph, o PathOptions, options ...bsp.Option,
) (*bsp.Result[float64], error) {
	scores, err := closeness.scores(ctx, g, o, options)
	return results.OrError(g, scores, err)
}

// RadialityResult returns, for each vertex, the mean of D + 1 - d over the other vertices, where d is the distance to
// the other vertex and D is the greatest finite distance in the graph. A vertex that cannot be reached counts 0
// (Valente and Foreman, 1998). The cost is the same as for [ClosenessResult]. With samples, D is the greatest distance
// that was seen.
func RadialityResult(
	ctx context.Context, g *graph.Graph, o PathOptions, options ...bsp.Option,
) (*bsp.Result[float64], error) {
	scores, err := radiality.scores(ctx, g, o, options)
	return results.OrError(g, scores, err)
}

// scores returns the score of each vertex, by ID.
func (n distanceScore) scores(
	ctx context.Context, g *graph.Graph, given PathOptions, options []bsp.Option,
) (_ []float64, err error) {
	defer graph.Recover(&err)
	o := given.parameters()
	if err := o.check(g, true); err != nil {
		return nil, err
	}
	release, err := resident.Reserve(ctx, g, 12, "adding up the distances", options)
	if err != nil {
		return nil, err
	}
	defer release()
	sources := o.sources(g)
	serial, err := given.Method.serial(g, n.name, func() bool { return !o.Weighted && smallWorld(g) }, options)
	if err != nil {
		return nil, err
	}
	var s searchTotals
	if serial {
		s, err = (&searchPlan{o, sources, n.along, addingDistances(g)}).run(ctx, g, options)
	} else {
		s, err = n.totalsByRuns(ctx, g, o, sources, options)
	}
	if err != nil {
		return nil, err
	}
	scores := n.apply(s, sources)
	if v := slices.IndexFunc(scores, math.IsNaN); v >= 0 {
		return nil, fmt.Errorf("the score of vertex %s is lost in rounding beside a distance of %v; "+
			"leave out the heaviest edges, or the weights",
			g.Name(vertex.ID(v)), s.farthest)
	}
	return scores, nil
}

// totalsByRuns searches by vertex programs: one source in each run if weights count, and otherwise 64.
func (n distanceScore) totalsByRuns(
	ctx context.Context, g *graph.Graph, o pathParameters, sources []vertex.ID, options []bsp.Option,
) (searchTotals, error) {
	width := 64
	if o.Weighted {
		width = 1
	}
	runs := (len(sources) + width - 1) / width
	empty := newSearchTotals(g.Vertices())
	return bsp.Fold(options, runs, empty, func(i int, s searchTotals) (_ searchTotals, err error) {
		if o.Weighted {
			err = o.withDistances(ctx, g, sources[i], n.along, options, func(d func(vertex.ID) float64) error {
				s.add(d)
				return nil
			})
		} else {
			err = s.addWaves(ctx, g, sources[i*width:min((i+1)*width, len(sources))], n.along, options)
		}
		return s, err
	})
}

// apply turns the totals into scores, in place.
func (n distanceScore) apply(s searchTotals, sources []vertex.ID) []float64 {
	for v, total := range s.total {
		others, linked := float64(len(sources)), float64(s.reached[v])
		if _, isSource := slices.BinarySearch(sources, vertex.ID(v)); isSource {
			others--
			linked--
		}
		s.total[v] = n.score(others, linked, total, s.farthest)
	}
	return s.total
}
