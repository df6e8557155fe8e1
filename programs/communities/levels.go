package communities

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/programs/internal/forest"
	"github.com/pregel-go/pregel/programs/internal/local"
	"github.com/pregel-go/pregel/programs/internal/random"
	"github.com/pregel-go/pregel/spill"
	"github.com/pregel-go/pregel/vertex"
)

const (
	serialSize  = 1 << 21 // the vertices and arcs up to which a contracted graph is left to the serial method
	cyclesWork  = 1 << 29 // the vertices and arcs of all cycles together, unless the first cycle alone has more
	mostCycles  = 24      // of all starts together
	cycleShakes = 10      // the sweeps that shake the finest level at the end of every other cycle

	// cycleStartsWork is to cycles what startsWork is to iterations. It is greater, as one start's result varies more.
	cycleStartsWork = 4 * startsWork
	// levelStartsWork is the same for the serial method on the last level of each cycle.
	levelStartsWork = startsWork / 4

	// A contraction that merges fewer than one in leastShrinking of the vertices is not followed by another.
	leastShrinking = 50
)

// A multilevel is the method [VertexProgram]. It works in cycles. A cycle contracts the graph level by level, hands the
// smallest level to the serial method, and lets the vertices of each level move again on the way back, as in Rotta and
// Noack (2011).
//
// The first cycle of a start contracts whole communities, which shrinks the graph fastest. Later cycles contract the
// parts of a refinement, as Leiden does, so that a part can leave its community. Every choice depends on the graph and
// the seed alone. A resumed job repeats no run, but it does repeat the contractions of the cycle that it was in.
type multilevel struct {
	resolution float64
	serialSize int
	setting    bsp.Setting
	options    []bsp.Option
}

func newMultilevel(g *graph.Graph, resolution float64, options []bsp.Option) *multilevel {
	return &multilevel{
		resolution: resolution,
		serialSize: serialSize,
		setting:    bsp.SettingOf(g, options...),
		options:    append(slices.Clip(options), bsp.InParts(false)),
	}
}

// size returns the number of a graph's vertices and arcs.
func size(g *graph.Graph) int { return g.Vertices() + local.Arcs(g) }

// search returns the least name in the community of each vertex of g, whose undirected form is plain. A vertex has
// the same ordinal in both graphs.
func (m *multilevel) search(
	ctx context.Context, arena *spill.Arena, g, plain *graph.Graph, seed uint64,
) ([]vertex.ID, error) {
	cycles := min(max(cyclesWork/(size(plain)+1), 1), mostCycles)
	allowed := cycleStartsWork / (size(plain) + 1)
	d := leidenState{
		community: spill.Make[vertex.ID](arena, g.Vertices()), best: forest.New(g.Vertices()), highest: math.Inf(-1),
	}
	d, err := bsp.Fold(m.options, cycles, d, func(i int, d leidenState) (leidenState, error) {
		if !d.unfinished(allowed) {
			return d, nil
		}
		shakes := 0
		if i%2 == 0 { // Shaking frays long, thin communities, which the next cycle mends.
			shakes = cycleShakes
		}
		if err := m.cycle(ctx, plain, d.community, random.Mix(seed)+uint64(i), d.iterations == 0, shakes); err != nil {
			return d, err
		}
		split := &splitting{Resolution: m.resolution, communities: d.community}
		if err := m.run(ctx, plain, split, d.community); err != nil {
			return d, err
		}
		d.endIteration(split.modularity)
		return d, nil
	})
	if err != nil || g == plain {
		return d.best, err
	}
	copy(d.community, d.best)
	for v, label := range d.community {
		d.best[g.AtOrdinal(plain.Ordinal(vertex.ID(v)))] = g.AtOrdinal(plain.Ordinal(label))
	}
	return d.best, nil
}

// cycle improves the communities of one level. The first cycle of a start begins with single vertices instead.
func (m *multilevel) cycle(
	ctx context.Context, g *graph.Graph, communities []vertex.ID, seed uint64, first bool, shakes int,
) error {
	seed = random.Mix(seed + 1)
	if first {
		if err := m.move(ctx, g, &moving{Seed: seed}, communities); err != nil {
			return err
		}
	}
	if err := m.moveParts(ctx, g, communities, seed, first); err != nil {
		return err
	}
	return m.move(ctx, g, &moving{Seed: random.Mix(seed), Shakes: shakes, start: communities}, communities)
}

// moveParts contracts a level, and gives each vertex the community that its part ends in on the next level.
func (m *multilevel) moveParts(
	ctx context.Context, g *graph.Graph, communities []vertex.ID, seed uint64, first bool,
) (err error) {
	small, into, err := m.contract(ctx, g, communities, seed, first)
	if err != nil {
		return err
	}
	arena := m.setting.Budget.NewArena()
	defer func() { err = errors.Join(err, arena.Close(), small.Close()) }()
	// The heap has room reserved for only one level's slice at a time.
	into = append(spill.Make[vertex.ID](arena, len(into))[:0], into...)
	// A community bears the ID of one of its members, on either level.
	bearer := spill.Make[vertex.ID](arena, g.Vertices())
	coarse := spill.Make[vertex.ID](arena, small.Vertices())
	for v, c := range communities {
		bearer[c] = into[v]
	}
	for v, c := range communities {
		coarse[into[v]] = bearer[c]
	}
	switch {
	case size(small) <= m.serialSize:
		err = m.moveSerially(ctx, small, coarse, seed)
	case small.Vertices() < g.Vertices()-g.Vertices()/leastShrinking:
		err = m.cycle(ctx, small, coarse, seed, first, 0)
	default:
		err = m.move(ctx, small, &moving{Seed: seed, start: coarse}, coarse)
	}
	if err != nil {
		return err
	}
	for v, part := range into {
		bearer[coarse[part]] = vertex.ID(v)
	}
	for v, part := range into {
		communities[v] = bearer[coarse[part]]
	}
	return nil
}

// contract returns the next level, and the vertex there of each vertex of g. It merges whole communities, or else the
// parts of their refinement.
func (m *multilevel) contract(
	ctx context.Context, g *graph.Graph, communities []vertex.ID, seed uint64, whole bool,
) (small *graph.Graph, into []vertex.ID, err error) {
	parts := communities
	if !whole {
		arena := m.setting.Budget.NewArena()
		defer arena.Close() //nolint:errcheck // scratch space that is left is removed by the next budget
		parts = spill.Make[vertex.ID](arena, g.Vertices())
		if err := m.move(ctx, g, &moving{Seed: seed, bounds: communities}, parts); err != nil {
			return nil, nil, err
		}
	}
	building := graph.Options{Duplicates: graph.AddWeights, Workers: m.setting.Workers, Budget: m.setting.Budget}
	return g.Contract(ctx, func(v vertex.ID) uint64 { return uint64(parts[v]) }, building)
}

// moveSerially improves the communities of the last level by the serial method.
func (m *multilevel) moveSerially(
	ctx context.Context, g *graph.Graph, communities []vertex.ID, seed uint64,
) (err error) {
	arena := m.setting.Budget.NewArena()
	defer func() { err = errors.Join(err, arena.Close()) }()
	rows, err := local.Copy(ctx, arena, g, graph.Out, true)
	if err != nil {
		return err
	}
	serial := newMover(arena, rows, m.resolution)
	d := leidenState{community: spill.Make[vertex.ID](arena, g.Vertices()), best: communities, highest: math.Inf(-1)}
	copy(d.community, communities)
	for d.unfinished(levelStartsWork / (size(g) + 1)) {
		if err := serial.iterate(ctx, d.community, seed, uint64(d.spent)); err != nil {
			return err
		}
		d.endIteration(serial.modularity(d.community))
	}
	return nil
}

// move runs a [moving] program as a stage of the job, and copies out the communities.
func (m *multilevel) move(ctx context.Context, g *graph.Graph, p *moving, communities []vertex.ID) error {
	p.Resolution = m.resolution
	moved, err := bsp.Stage(m.options, func() ([]vertex.ID, error) {
		return communities, m.run(ctx, g, p, communities)
	})
	copy(communities, moved)
	return err
}

// run runs a program, and copies out the community that it leaves each vertex in.
func (m *multilevel) run(
	ctx context.Context, g *graph.Graph, p vertex.Program[member, int64], communities []vertex.ID,
) error {
	result, err := bsp.Run(ctx, g, p, m.options...)
	if err != nil {
		return err
	}
	for v := range communities {
		communities[v] = result.Value(vertex.ID(v)).community
	}
	return result.Close()
}
