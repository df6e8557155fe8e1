package catalog

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"iter"
	"math"
	"slices"
	"sync"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/cli"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/programs/paths"
	"github.com/pregel-go/pregel/vertex"
)

func bfs() *cli.Command {
	const noLimit = -1
	var from string
	var maxDepth int
	return &cli.Command{
		Name:    "bfs",
		Summary: "Breadth-first search: the fewest hops from a source",
		Help: `Prints id, depth and parent. The source is its own parent, and a vertex that
cannot be reached has the depth Infinity and the parent -. So has a vertex that
is deeper than --max-depth.`,
		Flags: func(f *flag.FlagSet) {
			f.StringVar(&from, "source", "", "`ID` of the vertex to start from")
			f.IntVar(&maxDepth, "max-depth", noLimit, "go at most `D` hops from the source; -1 is no limit")
		},
		Required: []string{"source"},
		Check: func() error {
			if maxDepth < noLimit {
				return fmt.Errorf("--max-depth must be at least 0, or -1 for no limit, not %d", maxDepth)
			}
			return nil
		},
		Run: func(ctx context.Context, job *cli.Job) (*cli.Answer, error) {
			source, err := job.Vertex("source", from)
			if err != nil {
				return nil, err
			}
			var result *bsp.Result[paths.Visit]
			deepest := maxDepth
			if maxDepth == noLimit {
				deepest = job.Graph.Vertices()
				result, err = paths.BFS(ctx, job.Graph, source, inParts(job))
			} else {
				result, err = paths.BFSWithin(ctx, job.Graph, source, maxDepth, inParts(job))
			}
			if err != nil {
				return nil, err
			}
			figures := map[string]float64{"reached": 0, "depth": 0}
			return &cli.Answer{
				Columns: []string{"id", "depth", "parent"},
				Rows: talliedRows(job, result, func(t *cli.Table, v vertex.ID, visit paths.Visit, depths *tally) {
					if result.Visited(v) {
						t.Vertex(v).Int(int64(visit.Depth)).Vertex(visit.Parent).End()
						depths.note(float64(visit.Depth))
					} else {
						t.Vertex(v).InfiniteInt().NoVertex().End()
					}
				}, func(depths tally) { figures["reached"], figures["depth"] = depths.count, depths.most }),
				Figures: figures,
				Picture: treePicture(source, result, func(v paths.Visit) vertex.ID { return v.Parent }),
				Verify:  func() error { return paths.VerifyBFSWithin(job.Graph, source, deepest, result) },
				Close:   result.Close,
			}, nil
		},
	}
}

func sssp() *cli.Command {
	var from, targets string
	var whole bool
	var o paths.Options
	method := choice[paths.Method]{"auto", map[string]paths.Method{
		"auto": paths.Automatic, "delta": paths.DeltaStepping, "bellman-ford": paths.BellmanFord,
	}}
	return &cli.Command{
		Name:    "sssp",
		Summary: "Shortest paths by weight from a source",
		Help: `Prints id, distance and parent. The source is its own parent, and a vertex that
cannot be reached has the distance Infinity and the parent -.

With --paths it prints id, distance and the whole route, for each of --targets.

The method is delta-stepping, in rounds if a few weights are negative, and
Bellman-Ford if many are. A negative cycle that can be reached is an error that
names its vertices.`,
		Weighted: true,
		Flags: func(f *flag.FlagSet) {
			f.StringVar(&from, "source", "", "`ID` of the vertex to start from")
			f.Var(&method, "method", "the algorithm: `auto|delta|bellman-ford`")
			f.Float64Var(&o.Delta, "delta", 0, "`WIDTH` of a bucket of distances (default: chosen from the graph)")
			f.StringVar(&targets, "targets", "",
				"stop once these vertices, `a,b,c|@FILE`, are settled, and print only their paths")
			f.BoolVar(&whole, "paths", false, "print the route to each target, or to every vertex, in place of parents")
		},
		Required: []string{"source"},
		Check: func() error {
			if !(o.Delta >= 0) {
				return errors.New("--delta must be positive")
			}
			return nil
		},
		Run: func(ctx context.Context, job *cli.Job) (*cli.Answer, error) {
			source, err := job.Vertex("source", from)
			if err != nil {
				return nil, err
			}
			if o.Targets, err = job.Vertices("targets", targets); err != nil {
				return nil, err
			}
			o.Method = method.value()
			options := inParts(job)
			if whole || len(o.Targets) > 0 { // routes lead from rank to rank
				options = bsp.Options(job.Options...)
			}
			result, err := paths.Shortest(ctx, job.Graph, source, o, options)
			if err != nil {
				return nil, err
			}
			answer := routes(job, source, o, result)
			if whole {
				answer.Columns[2] = "path"
				answer.Rows = routeRows(job, o.Targets, result, answer.Figures)
			}
			return answer, nil
		},
	}
}

// routes returns the answer of sssp, with the distance and the parent of each vertex.
func routes(job *cli.Job, source vertex.ID, o paths.Options, result *bsp.Result[paths.Route]) *cli.Answer {
	g := job.Graph
	figures := map[string]float64{}
	return &cli.Answer{
		Columns: []string{"id", "distance", "parent"},
		Rows: func(t *cli.Table) error {
			var mu sync.Mutex
			var farthest float64 // the greatest magnitude of any distance
			add := func(t *cli.Table, routes iter.Seq2[vertex.ID, paths.Route]) {
				var reached, least, most float64
				for v, route := range routes {
					if result.Visited(v) {
						t.Vertex(v).Float(route.Distance).Vertex(route.Parent).End()
						reached++
						least = min(least, route.Distance)
						most = max(most, route.Distance)
					} else {
						t.Vertex(v).Float(math.Inf(1)).NoVertex().End()
					}
				}
				mu.Lock()
				defer mu.Unlock()
				figures["reached"] += reached
				figures["max_distance"] = max(figures["max_distance"], most)
				farthest = max(farthest, most, -least)
			}
			if len(o.Targets) > 0 {
				add(t, onPaths(g, result, o.Targets))
			} else {
				cli.VertexRows(t, result, add)
				figures["reached"] = sum(job.OfAllRanks(figures["reached"]))
				figures["max_distance"] = slices.Max(job.OfAllRanks(figures["max_distance"]))
			}
			warnIfInexact(job, slices.Max(job.OfAllRanks(farthest)))
			return nil
		},
		Figures: figures,
		Picture: treePicture(source, result, func(r paths.Route) vertex.ID { return r.Parent }),
		Verify:  func() error { return paths.VerifyShortest(g, source, o, result) },
		Close:   result.Close,
	}
}

// onPaths yields the vertices on the paths to some targets, in the order of their names.
func onPaths(g *graph.Graph, result *bsp.Result[paths.Route], targets []vertex.ID) iter.Seq2[vertex.ID, paths.Route] {
	vertices := paths.OnPaths(result, targets)
	sortByName(g, vertices)
	return func(yield func(vertex.ID, paths.Route) bool) {
		for _, v := range vertices {
			if !yield(v, result.Value(v)) {
				return
			}
		}
	}
}

// routeRows returns the Rows of an answer with the whole route to each target, or to each vertex if there are no
// targets.
func routeRows(
	job *cli.Job, targets []vertex.ID, result *bsp.Result[paths.Route], figures map[string]float64,
) func(*cli.Table) error {
	return func(t *cli.Table) error {
		ends := job.Graph.All()
		sortByName(job.Graph, targets)
		if len(targets) > 0 {
			ends = slices.Values(slices.Compact(slices.Clone(targets)))
		}
		figures["reached"], figures["max_distance"] = 0, 0
		for v := range ends {
			distance := math.Inf(1)
			if result.Visited(v) {
				distance = result.Value(v).Distance
				figures["reached"]++
				figures["max_distance"] = max(figures["max_distance"], distance)
				warnIfInexact(job, distance)
			}
			t.Vertex(v).Float(distance).Vertices(paths.To(result, v)).End()
		}
		return nil
	}
}

// treePicture returns the picture of a search's tree.
func treePicture[V any](source vertex.ID, result *bsp.Result[V], parent func(V) vertex.ID) cli.Picture {
	return cli.Picture{Marked: []vertex.ID{source}, Edges: func(yield func(graph.Edge) bool) {
		for v, value := range result.All() {
			if result.Visited(v) && !yield(graph.Edge{From: parent(value), To: v}) {
				return
			}
		}
	}}
}
