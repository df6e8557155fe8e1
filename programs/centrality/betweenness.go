package centrality

import (
	"context"
	"errors"
	"math"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/programs/internal/resident"
	"github.com/pregel-go/pregel/programs/internal/results"
	"github.com/pregel-go/pregel/vertex"
)

// A count is a number of paths: mantissa × 2^exponent. The shortest paths across a
// grid of 600 × 600 are already too many for a float64.
type count struct {
	mantissa float64
	exponent int
}

func (c count) plus(d count) count {
	top := max(c.exponent, d.exponent)
	sum := count{c.scaled(top) + d.scaled(top), top}
	if sum.mantissa > 0x1p500 {
		return count{sum.mantissa * 0x1p-400, top + 400}
	}
	return sum
}

func (c count) scaled(exponent int) float64 {
	if c.exponent == exponent {
		return c.mantissa
	}
	return math.Ldexp(c.mantissa, c.exponent-exponent)
}

// A junction is the value of a vertex. It is also the message, in which only paths and beyond count.
type junction struct {
	paths   count   // the number of shortest paths from the source
	beyond  float64 // the dependency of the source on the vertex
	waiting int32   // neighbours that are still to be heard from
	counted bool
}

// brandes is the algorithm of Brandes (2001) for one source, once the distances are known. Counts flow away from the
// source along the edges of shortest paths, and dependencies flow back. No vertex needs to know the phase: a vertex
// passes its count on when it has heard from all its predecessors, and its dependency back when it has heard from all
// its successors.
type brandes struct {
	pathParameters
	Stress   bool
	distance func(vertex.ID) float64
	ties     ties
}

func (p brandes) Compute(v *vertex.Vertex[junction, junction], messages []junction) {
	j := v.Value()
	if j.paths.mantissa == 0 {
		j.waiting = p.along(v, graph.In, nil)
	}
	for _, m := range messages {
		j.waiting--
		switch {
		case !j.counted:
			j.paths = j.paths.plus(m.paths)
		case p.Stress:
			j.beyond += 1 + m.beyond
		default:
			j.beyond += float64(j.paths.scaled(m.paths.exponent) / m.paths.mantissa * (1 + m.beyond))
		}
	}
	if j.waiting <= 0 && !j.counted {
		j.waiting = p.along(v, graph.Out, j)
		j.counted = true
	}
	if j.waiting <= 0 {
		p.along(v, graph.In, j)
	}
	v.VoteToHalt()
}

var errLostWeight = errors.New("a weight is lost in rounding beside the length of a path, " +
	"so shortest paths cannot be counted")

// along counts the vertex's edges in one direction that lie on shortest paths. Unless the message is nil, it sends the
// message along those edges.
func (p brandes) along(v *vertex.Vertex[junction, junction], d graph.Direction, message *junction) (edges int32) {
	own := p.distance(v.ID())
	for u, weight := range v.Edges(d) {
		near := own
		far := p.distance(u)
		if d == graph.In {
			near, far = far, near
		}
		if !p.ties.tight(near, p.length(weight), far) || u == v.ID() {
			continue
		} else if near >= far || d == graph.In && edges > 0 && p.ties.doubtful(far) {
			v.Fail(errLostWeight)
		}
		edges++
		if message != nil {
			v.Send(u, *message)
		}
	}
	return edges
}

// BetweennessResult returns each vertex's share of the shortest paths between other vertices, averaged over the pairs,
// as NetworkX does by default. Weights must be above 0. Each source takes O(V+E) work. As a [VertexProgram], a search
// takes three supersteps for each hop of its longest path.
func BetweennessResult(
	ctx context.Context, g *graph.Graph, o PathOptions, options ...bsp.Option,
) (*bsp.Result[float64], error) {
	scores, err := brandes{pathParameters: o.parameters()}.scores(ctx, g, o.Method, options)
	return results.OrError(g, scores, err)
}

// StressResult is [BetweennessResult] with the paths counted rather than shared out: a score is the number of shortest
// paths that pass through the vertex. In an undirected graph, a path and its reverse count as one.
func StressResult(
	ctx context.Context, g *graph.Graph, o PathOptions, options ...bsp.Option,
) (*bsp.Result[float64], error) {
	scores, err := brandes{pathParameters: o.parameters(), Stress: true}.scores(ctx, g, o.Method, options)
	return results.OrError(g, scores, err)
}

// scores returns the betweenness or the stress of each vertex, by ID.
func (p brandes) scores(
	ctx context.Context, g *graph.Graph, method Method, options []bsp.Option,
) (_ []float64, err error) {
	defer graph.Recover(&err)
	if err := p.check(g, false); err != nil {
		return nil, err
	}
	release, err := resident.Reserve(ctx, g, 12, "adding up the scores", options)
	if err != nil {
		return nil, err
	}
	defer release()
	sources := p.sources(g)
	p.ties = newTies(g, p.Weighted)
	algorithm := "betweenness"
	if p.Stress {
		algorithm = "stress"
	}
	if serial, err := method.serial(g, algorithm, nil, options); err != nil {
		return nil, err
	} else if serial {
		found, err := (&searchPlan{p.pathParameters, sources, graph.Out, p.counting(g)}).run(ctx, g, options)
		return p.normalize(g, found.total, len(sources)), err
	}
	addSource := func(i int, sums []float64) ([]float64, error) {
		err := p.withDistances(ctx, g, sources[i], graph.Out, options, func(distance func(vertex.ID) float64) error {
			p.distance = distance
			return p.add(ctx, g, sources[i], sums, options)
		})
		return sums, err
	}
	sums, err := bsp.Fold(options, len(sources), make([]float64, g.Vertices()), addSource)
	return p.normalize(g, sums, len(sources)), err
}

// add runs the program from one source, and adds each vertex's score to the sums.
func (p brandes) add(
	ctx context.Context, g *graph.Graph, source vertex.ID, sums []float64, options []bsp.Option,
) error {
	result, err := bsp.Run(ctx, g, p, bsp.Options(options...), bsp.Start(source, junction{paths: count{mantissa: 1}}))
	if err != nil {
		return err
	}
	for v := range vertex.ID(g.Vertices()) {
		if v != source && result.Visited(v) {
			sums[v] += p.score(result.Value(v))
		}
	}
	return result.Close()
}

func (p brandes) score(j junction) float64 {
	if p.Stress && j.beyond > 0 {
		return float64(j.paths.scaled(0) * j.beyond)
	}
	return j.beyond
}

// normalize turns the sums over some sources into scores, in place.
func (p brandes) normalize(g *graph.Graph, sums []float64, sources int) []float64 {
	n := float64(g.Vertices())
	divisor := 1.0
	if !p.Stress {
		divisor = max((n-1)*(n-2), 1)
	} else if !g.Directed() {
		divisor = 2
	}
	for v := range sums {
		sums[v] = sums[v] * (n / float64(sources)) / divisor
	}
	return sums
}
