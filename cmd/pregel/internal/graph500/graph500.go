// Package graph500 runs the benchmark of the Graph500 specification 2.0, and
// reports as its reference code 3.0 does.
package graph500

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"sync/atomic"
	"time"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/graph/generate"
	"github.com/pregel-go/pregel/internal/base/bitset"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/parallel"
	"github.com/pregel-go/pregel/internal/command/console"
	"github.com/pregel-go/pregel/programs/paths"
	"github.com/pregel-go/pregel/spill"
	"github.com/pregel-go/pregel/vertex"
)

// Options describes a run of the benchmark.
type Options struct {
	Scale, EdgeFactor, Roots int
	Seed                     uint64
	Kernels                  []string // the searches to run: "bfs", "sssp" or both, in that order
	Validate                 bool
	Workers                  int
	Budget                   *spill.Budget
	Log                      *console.Log
}

// A run holds the state of the benchmark while it runs.
type run struct {
	Options
	place     console.Place
	graph     *graph.Graph
	keys      []vertex.ID
	validator *validator
	report    Report
	arena     mem.Arena
	account   *spill.Account
	tree      struct { // the validator's arrays
		arena   mem.Arena
		account *spill.Account
	}
}

// Run generates and builds the graph, searches it with each kernel, and validates the searches if o asks for that.
// On several ranks every rank must call Run, and only the report of rank 0 has the searches' timings.
func Run(ctx context.Context, o Options) (_ *Report, err error) {
	generator, err := generate.Kronecker(o.Scale, o.EdgeFactor,
		generate.Options{Seed: o.Seed, RealWeights: o.weighted()})
	if err != nil {
		return nil, console.Usagef("%w", err)
	}
	if err := o.announce(); err != nil {
		return nil, err
	}
	watch := console.WatchMemory()
	defer watch.Stop()
	o.Workers = parallel.Within(o.Budget.Limit(), o.Workers)
	r := &run{Options: o, place: console.PlaceOf(ctx), account: o.Budget.NewAccount()}
	r.report = Report{Scale: o.Scale, EdgeFactor: o.EdgeFactor, Processes: r.place.Ranks}
	defer r.account.Close()
	defer r.arena.Free()
	r.tree.account = o.Budget.NewAccount()
	defer r.tree.account.Close()
	defer r.tree.arena.Free()
	construct := func(store string, budget *spill.Budget) (*graph.Graph, error) {
		return r.construct(ctx, generator, graph.Options{
			Undirected: true, Workers: r.Workers, Budget: budget, Store: store,
		})
	}
	if r.place.Ranks == 1 {
		r.graph, err = construct("", r.Budget)
	} else {
		r.graph, err = r.place.ShareGraph(r.Budget, construct)
	}
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, r.graph.Close()) }()
	r.keys = sampleKeys(r.graph, o.Roots, o.Seed)
	if len(r.keys) == 0 {
		return nil, errors.New("every edge is a self-loop, so there is nothing to search; raise --scale")
	}
	if err := r.prepareValidator(ctx, generator); err != nil {
		return nil, err
	}
	for _, name := range o.Kernels {
		if err := r.kernel(ctx, name); err != nil {
			return nil, err
		}
	}
	r.report.PeakMemory = watch.Peak()
	r.report.GraphBytes = r.graph.Info().Bytes
	return &r.report, nil
}

// construct builds the graph, and times that as kernel 1 of the specification. The time starts from the bare list
// of edges, and includes finding the vertices and ordering them.
func (r *run) construct(ctx context.Context, generator *generate.Generator, o graph.Options) (*graph.Graph, error) {
	builder := graph.NewBuilder(o)
	defer builder.Discard() //nolint:errcheck // Build reports the same
	ctx, _ = r.Log.ShowBuilding(ctx)
	began := time.Now()
	if err := generator.AddTo(ctx, builder, r.Workers); err != nil {
		return nil, err
	}
	generated := time.Now()
	g, err := builder.Build(ctx)
	r.report.Generation, r.report.Construction = generated.Sub(began).Seconds(), time.Since(generated).Seconds()
	return g, err
}

// sampleKeys draws distinct vertices that have an edge other than a self-loop.
func sampleKeys(g *graph.Graph, count int, seed uint64) (keys []vertex.ID) {
	random := rand.New(rand.NewPCG(seed, 500)) //nolint:gosec // repeatable by design
	moved := map[int]int{}                     // a partial shuffle of the ordinals, each stored plus one
	for left := g.Vertices(); left > 0 && len(keys) < count; left-- {
		i := random.IntN(left)
		v := g.AtOrdinal(cmp.Or(moved[i], i+1) - 1)
		moved[i] = cmp.Or(moved[left-1], left)
		if slices.ContainsFunc(g.Neighbors(v, graph.Out), func(u vertex.ID) bool { return u != v }) {
			keys = append(keys, v)
		}
	}
	return keys
}

// prepareValidator keeps the edges if there is plenty of room, and otherwise has
// them generated again for each search.
func (r *run) prepareValidator(ctx context.Context, generator *generate.Generator) error {
	if !r.place.Talk.Leads() {
		return nil // rank 0 validates
	}
	if err := r.tree.account.Require(r.validatorBytes(), "validation"); err != nil {
		return err
	}
	r.validator = &validator{
		workers: r.Workers,
		edges: edgeList{generator.Chunks(), func(i int, buffer *[]generate.Edge) []generate.Edge {
			*buffer = generator.AppendChunk((*buffer)[:0], i)
			return *buffer
		}},
	}
	size := len(generator.AppendChunk(nil, 0))
	if cost := mem.Cost[generate.Edge](size * generator.Chunks()); r.Validate && cost < r.Budget.Available()/4 {
		r.account.Charge(cost)
		all := mem.Make[generate.Edge](&r.arena, size*generator.Chunks())
		kept := make([][]generate.Edge, generator.Chunks())
		r.validator.edges.chunk = func(i int, _ *[]generate.Edge) []generate.Edge { return kept[i] }
		return parallel.For(ctx, r.Workers, len(kept), func(_, i int) {
			kept[i] = generator.AppendChunk(all[i*size:i*size], i)
		})
	}
	return nil
}

// kernel searches from each key, after one search to warm up.
func (r *run) kernel(ctx context.Context, name string) error {
	timings := Timings{Name: name}
	began := time.Now()
	for i := -1; i < len(r.keys); i++ {
		r.Log.Show(func(time.Duration) string {
			left := console.Remaining(float64(i+1), float64(len(r.keys)+1), time.Since(began))
			return fmt.Sprintf("%s %d of %d%s", name, i+1, len(r.keys), left)
		})
		seconds, err := r.search(ctx, name, r.keys[max(i, 0)])
		if err != nil {
			return err
		} else if i < 0 || r.validator == nil {
			continue
		}
		timings.Search = append(timings.Search, seconds)
		if err := r.check(ctx, i, &timings); err != nil {
			return fmt.Errorf("%s from vertex %d: %w", name, r.validator.root, err)
		}
	}
	r.report.Kernels = append(r.report.Kernels, timings)
	return nil
}

// check validates search i if validation is wanted, and counts the search's edges unless an earlier kernel has.
func (r *run) check(ctx context.Context, i int, timings *Timings) (err error) {
	var edges int64
	switch {
	case r.Validate:
		began := time.Now()
		if edges, err = r.validator.validate(ctx); err != nil && ctx.Err() == nil {
			return fmt.Errorf("validation failed, so no results are printed:\n%w", err)
		}
		timings.Validation = append(timings.Validation, time.Since(began).Seconds())
	case i < len(r.report.Edges):
	case i > 0 && r.validator.distances[r.number(r.keys[0])] != unreached:
		edges = int64(r.report.Edges[0]) // the same component
	default:
		edges, err = r.validator.count(ctx)
	}
	if i == len(r.report.Edges) {
		r.report.Edges = append(r.report.Edges, float64(edges))
	}
	return err
}

// search times one search by a shipped program, and hands its tree to the validator.
func (r *run) search(ctx context.Context, name string, key vertex.ID) (seconds float64, err error) {
	if r.validator != nil {
		r.validator.root = r.number(key)
		r.validator.weighted = name == "sssp"
		defer r.lendTree()()
	}
	options := bsp.Options(bsp.Workers(r.Workers), bsp.Across(r.place.Cluster))
	began := time.Now()
	if name == "bfs" {
		result, err := paths.BFS(ctx, r.graph, key, options)
		return time.Since(began).Seconds(), handOver(ctx, r, result, err, func(v paths.Visit) (float64, vertex.ID) {
			return float64(v.Depth), v.Parent
		})
	}
	result, err := paths.Shortest(ctx, r.graph, key, paths.Options{}, options)
	return time.Since(began).Seconds(), handOver(ctx, r, result, err, func(v paths.Route) (float64, vertex.ID) {
		return v.Distance, v.Parent
	})
}

// lendTree frees the validator's arrays for a search that is short of memory, until the returned function is
// called. That is safe if the search's values, which are all that outlives the search, fit beside those arrays.
func (r *run) lendTree() (reclaim func()) {
	values := int64(r.graph.Vertices()) * int64(mem.SizeOf[paths.Route]()+1)
	if free := r.Budget.Available(); free < values || free > 8*values {
		return func() {}
	}
	r.tree.arena.Free()
	r.tree.account.Close()
	r.validator.distances, r.validator.parents, r.validator.marks = nil, nil, nil
	return func() { r.tree.account.Charge(r.validatorBytes()) }
}

// handOver copies a search's distances and parents to the validator, if this rank has a validator, and closes the
// result. The argument err is the search's error.
func handOver[V any](
	ctx context.Context, r *run, result *bsp.Result[V], err error, read func(V) (float64, vertex.ID),
) error {
	if err != nil {
		return err
	}
	v := r.validator
	if v == nil {
		return result.Close()
	}
	if v.distances == nil {
		n := 1 << r.Scale
		v.distances, v.parents = mem.Make[float64](&r.tree.arena, n), mem.Make[uint32](&r.tree.arena, n)
		v.marks = mem.Make[atomic.Uint64](&r.tree.arena, bitset.Words(n))
	}
	for i := range v.distances {
		v.distances[i] = unreached
	}
	return errors.Join(parallel.Ranges(ctx, r.Workers, r.graph.Vertices(), 1<<14, func(_, lo, hi int) {
		for id := vertex.ID(lo); int(id) < hi; id++ {
			if result.Visited(id) {
				distance, parent := read(result.Value(id))
				v.distances[r.number(id)], v.parents[r.number(id)] = distance, r.number(parent)
			}
		}
	}), result.Close())
}

// number returns the generator's number for a vertex.
func (r *run) number(v vertex.ID) uint32 {
	number, _ := r.graph.Number(v)
	return uint32(number)
}
