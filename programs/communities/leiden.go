package communities

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/programs/internal/edges"
	"github.com/pregel-go/pregel/programs/internal/forest"
	"github.com/pregel-go/pregel/programs/internal/local"
	"github.com/pregel-go/pregel/programs/internal/resident"
	"github.com/pregel-go/pregel/programs/internal/results"
	"github.com/pregel-go/pregel/spill"
	"github.com/pregel-go/pregel/vertex"
)

// LeidenOptions are the parameters of [Leiden].
type LeidenOptions struct {
	// Resolution is 1 by default, and [None] for 0. A greater resolution gives smaller communities.
	Resolution float64
	Seed       uint64
	Method     Method
}

// A Method is an algorithm for [Leiden].
type Method uint8

// The methods. They find different communities, of nearly the same modularity.
const (
	// Serial takes some tens of passes over a copy of the graph, which is on the disk if the budget has no room. It
	// reads the copy at random, and so is very slow if the copy is also larger than RAM.
	Serial Method = iota
	// VertexProgram moves vertices in supersteps, and contracts the graph until it is small enough for Serial. It reads
	// the edges in order, is shared among ranks, and can be saved at any superstep.
	VertexProgram
)

// methodNames has the names under which checkpoints record the methods.
var methodNames = map[Method]string{Serial: "serial", VertexProgram: "vertex"}

func (o LeidenOptions) resolution() float64 {
	if o.Resolution == None {
		return 0
	}
	return cmp.Or(o.Resolution, 1)
}

// A leidenState is the communities so far, and how the search for them stands.
type leidenState struct {
	community, best     []vertex.ID
	modularity, highest float64
	starts, iterations  int // starts that have ended, and iterations of the present start
	spent               int // iterations of all starts
}

func (d *leidenState) unfinished(allowed int) bool {
	return d.iterations > 0 || d.spent <= allowed && d.starts < mostStarts
}

// endIteration takes note of the communities that an iteration has left, and ends the start if they gained little.
func (d *leidenState) endIteration(modularity float64) {
	before := d.modularity
	d.modularity = modularity
	d.spent++
	d.iterations++
	if modularity > d.highest {
		d.highest = modularity
		copy(d.best, d.community)
	}
	if d.iterations == mostIterations || d.iterations > 1 && modularity-before <= leastGain*math.Abs(before) {
		d.starts++
		d.iterations = 0
		forest.Sets(d.community).Reset()
	}
}

const (
	mostIterations = 12
	leastGain      = 0.002   // the share of the modularity that an iteration must gain for another to follow
	startsWork     = 250_000 // the arcs of all iterations together after which no new start is made
	mostStarts     = 16
)

// Leiden labels each vertex with the least name in its community, by the algorithm of Traag, Waltman and van Eck
// (2019). The communities have a high [Modularity], and each is connected. Weights must be at least 0. Direction is
// ignored, so the weights both ways between two vertices add up.
func Leiden(
	ctx context.Context, g *graph.Graph, o LeidenOptions, options ...bsp.Option,
) (_ *bsp.Result[vertex.ID], err error) {
	switch info := g.Info(); {
	case !(o.resolution() >= 0) || math.IsInf(o.Resolution, 1):
		return nil, fmt.Errorf("the resolution must be a number of at least 0, not %v", o.Resolution)
	case methodNames[o.Method] == "":
		return nil, fmt.Errorf("there is no method %d", o.Method)
	case info.MinWeight < 0:
		return nil, fmt.Errorf("modularity needs weights of at least 0, and one is %v", info.MinWeight)
	case math.IsInf(info.MeanWeight*4*float64(g.Edges()), 1):
		return nil, errors.New("the weights add up to more than a float64 can hold; scale them down")
	}
	if _, err := bsp.ChooseMethod(options, "leiden", methodNames[o.Method], ""); err != nil {
		return nil, err
	}
	release, err := resident.Reserve(ctx, g, 8, "holding the communities", options)
	if err != nil {
		return nil, err
	}
	defer release()
	budget := bsp.SettingOf(g, options...).Budget
	plain := g
	done := func() error { return nil }
	if g.Directed() {
		bare := graph.Filter{Merge: true, Column: func(graph.Column) bool { return false }}
		undirected := graph.Options{Undirected: true, Duplicates: edges.PairRule(g, options), Budget: budget}
		plain, err = g.Subgraph(ctx, bare, undirected)
		if err != nil {
			return nil, err
		}
		done = plain.Close
	}
	arena := budget.NewArena()
	defer func() { err = errors.Join(err, arena.Close(), done()) }()
	defer graph.Recover(&err)
	if o.Method == VertexProgram {
		labels, err := newMultilevel(g, o.resolution(), options).search(ctx, arena, g, plain, o.Seed)
		return results.OrError(g, labels, err)
	}
	rows, err := local.Copy(ctx, arena, plain, graph.Out, true)
	if err != nil {
		return nil, err
	}
	allowed := startsWork / (len(rows.Targets) + g.Vertices() + 1)
	d, err := search(ctx, g, newMover(arena, rows, o.resolution()), allowed, o.Seed, options)
	if err != nil {
		return nil, err
	}
	labels := connectedParts(plain, rows, d.best, g, d.community)
	return results.Of(g, labels), nil
}

// search returns the best communities of the starts that begin within the allowed number of iterations. Only on a large
// graph, which gets a single start, is each iteration worth a save point.
func search(
	ctx context.Context, g *graph.Graph, m *mover, allowed int, seed uint64, options []bsp.Option,
) (leidenState, error) {
	d := leidenState{community: forest.New(g.Vertices()), best: forest.New(g.Vertices()), highest: math.Inf(-1)}
	parts := 1
	large := allowed < 2
	if large {
		parts = mostIterations
	}
	return local.Fold(ctx, g, options, parts, d, func(_ int, d leidenState) (leidenState, error) {
		for once := false; d.unfinished(allowed) && (!once || !large); once = true {
			if err := m.iterate(ctx, d.community, seed, uint64(d.starts*mostIterations+d.iterations)); err != nil {
				return d, err
			}
			d.endIteration(m.modularity(d.community))
		}
		return d, nil
	})
}

// connectedParts splits any community that is not connected, which can only add to the modularity. The communities are
// by the IDs of plain, and the labels that overwrite them are by the IDs of g. A vertex has the same ordinal in both
// graphs.
func connectedParts(
	plain *graph.Graph, rows *local.Graph, community []vertex.ID, g *graph.Graph, sets forest.Sets,
) []vertex.ID {
	sets.Reset()
	for v := range vertex.ID(rows.Vertices()) {
		for _, u := range rows.Row(v) {
			if u < v && community[u] == community[v] {
				sets.Join(vertex.ID(plain.Ordinal(u)), vertex.ID(plain.Ordinal(v)))
			}
		}
	}
	for ordinal := range g.Vertices() {
		community[g.AtOrdinal(ordinal)] = g.AtOrdinal(int(sets.Find(vertex.ID(ordinal))))
	}
	return community
}

// Modularity returns the share of the weight that lies within communities, less the share expected by chance times
// the resolution (Newman and Girvan, 2004). Direction is ignored, and a self-loop counts twice in a degree.
func Modularity(g *graph.Graph, labels *bsp.Result[vertex.ID], o LeidenOptions) (modularity float64, err error) {
	defer graph.Recover(&err)
	arena := g.Budget().NewArena()
	defer func() { err = errors.Join(err, arena.Close()) }()
	degrees := spill.Make[float64](arena, g.Vertices())
	within := 0.0
	total := 0.0
	for e := range edges.Unordered(g) {
		a, b := labels.Value(e.From), labels.Value(e.To)
		degrees[a] += e.Weight
		total += e.Weight
		if a == b {
			within += e.Weight
		}
		degrees[b] += e.Weight
	}
	if total == 0 {
		return 0, nil
	}
	modularity = within / total
	for _, degree := range degrees {
		modularity -= float64(o.resolution() * float64(degree/total/2*(degree/total/2)))
	}
	return modularity, nil
}

// VerifyLeiden checks that each community is connected and is labelled with its least name. It also checks that the
// modularity is no less than if each component, or each vertex, were a community.
func VerifyLeiden(g *graph.Graph, o LeidenOptions, labels *bsp.Result[vertex.ID]) error {
	within, all := forest.New(g.Vertices()), forest.New(g.Vertices()) // sets of ordinals
	for e := range edges.All(g) {
		u, v := vertex.ID(g.Ordinal(e.From)), vertex.ID(g.Ordinal(e.To))
		all.Join(u, v)
		if labels.Value(e.From) == labels.Value(e.To) {
			within.Join(u, v)
		}
	}
	for v, label := range labels.All() {
		if first := g.AtOrdinal(int(within.Find(vertex.ID(g.Ordinal(v))))); first != label {
			return fmt.Errorf("vertex %s has the label %s, "+
				"but the least name that it is connected to within its community is %s",
				g.Name(v), g.Name(label), g.Name(first))
		}
	}
	found, err := Modularity(g, labels, o)
	for _, other := range []forest.Sets{all, forest.New(g.Vertices())} {
		label := func(v vertex.ID) vertex.ID { return other.Find(vertex.ID(g.Ordinal(v))) }
		plain, failure := Modularity(g, bsp.NewResult(g, label, nil), o)
		if err = cmp.Or(err, failure); err == nil && found < plain-1e-9 {
			return fmt.Errorf("the modularity is %v, and the components or the single vertices have %v", found, plain)
		}
	}
	return err
}
