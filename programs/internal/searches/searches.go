// Package searches runs several shortest-path searches in one pass over a graph.
package searches

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/programs/paths"
	"github.com/pregel-go/pregel/vertex"
)

// BatchSize returns how many searches to make in one batch: wanted, or if wanted is 0, as many as suit the graph. The
// budget has no say, since a checkpoint must resume under any budget.
func BatchSize(g *graph.Graph, wanted int) int {
	if wanted > 0 {
		return wanted
	}
	return min(max((16<<20)/16/max(g.Vertices(), 1), 1), 32)
}

// An offer is a way to a vertex in one search.
type offer struct {
	distance float64
	search   uint32
	from     vertex.ID
}

// A mark is a distance on a board, with its bits inverted. So the zero of a new board is the worst, and a greater mark
// is a shorter way.
type mark uint64

func markOf(distance float64) mark { return ^mark(math.Float64bits(distance)) }

func (m mark) distance() float64 {
	if m == 0 {
		return math.Inf(1)
	}
	return math.Float64frombits(uint64(^m))
}

// A Batch is Δ-stepping from several sources side by side, sharing supersteps
// and pages. Each search halts as soon as its targets are settled. Its distances
// are on a board, so that a vertex offers only what is an improvement.
type Batch struct {
	Along      graph.Direction
	Delta      float64
	Exhaustive bool      // the searches go on after their targets are settled
	Heights    []float64 // if set, an edge's weight is reduced by the height that it climbs
	Trace      bool      // find the path to each search's first target

	Distances [][]float64   // after Run, the distance from each search's source to each of its targets
	Paths     [][]vertex.ID // after Run with Trace, each search's path from its first target back
	Relaxed   int64

	sources []vertex.ID
	targets [][]vertex.ID
}

// Add adds a search. In an exhaustive batch, a search without targets has every vertex as a target.
func (b *Batch) Add(source vertex.ID, targets []vertex.ID) {
	b.sources = append(b.sources, source)
	b.targets = append(b.targets, targets)
}

// Run makes the searches in one run. It sets Distances and Paths, and counts in Relaxed the edges that were followed.
func (b *Batch) Run(ctx context.Context, g *graph.Graph, options []bsp.Option) error {
	options = []bsp.Option{bsp.Options(options...)}
	for i, source := range b.sources {
		options = append(options, bsp.Start(source, offer{search: uint32(i), from: source}))
	}
	parents, err := bsp.Run(ctx, g, &program{batch: b}, options...)
	if err != nil {
		return err
	}
	for i := 0; b.Trace && i < len(b.sources); i++ {
		path := []vertex.ID{b.targets[i][0]}
		for v := path[0]; v != b.sources[i]; path = append(path, v) {
			v = parents.Value(v)[i]
		}
		b.Paths = append(b.Paths, path)
	}
	return parents.Close()
}

// program is the vertex program of a [Batch]. A vertex's value is its parent in each search, if paths are traced.
type program struct {
	batch   *Batch
	boards  []*vertex.Board[mark]
	settled []int // how many of each search's targets are settled, counting from the first
	relaxed *vertex.Aggregator[int]
}

func (p *program) Bucket(o offer) int { return paths.Bucket(o.distance, p.batch.Delta) }

func (p *program) Setup(s *vertex.Setup) {
	for range p.batch.sources {
		p.boards = append(p.boards, vertex.NewBoard[mark](s))
		p.settled = append(p.settled, 0)
	}
	vertex.Keep(s, &p.settled)
	vertex.Keep(s, &p.batch.Relaxed)
	p.relaxed = vertex.NewAggregator(s, vertex.Sum[int]())
}

func (p *program) halted(search int) bool {
	return p.settled[search] == len(p.batch.targets[search]) && !p.batch.Exhaustive
}

func (p *program) Compute(v *vertex.Vertex[[]vertex.ID, offer], offers []offer) {
	v.VoteToHalt()
	offers = slices.DeleteFunc(offers, func(o offer) bool { // most were beaten while they were held
		return markOf(o.distance) <= p.boards[o.search].Read(v.ID()) || p.halted(int(o.search))
	})
	slices.SortFunc(offers, func(a, b offer) int {
		if a.search != b.search {
			return cmp.Compare(a.search, b.search)
		}
		return cmp.Or(cmp.Compare(a.distance, b.distance), cmp.Compare(a.from, b.from))
	})
	for i, o := range offers {
		if i == 0 || offers[i-1].search != o.search {
			p.relax(v, o)
		}
	}
}

func (p *program) relax(v *vertex.Vertex[[]vertex.ID, offer], o offer) {
	board := p.boards[o.search]
	edges := 0
	board.Post(v, markOf(o.distance))
	if p.batch.Trace {
		if *v.Value() == nil {
			*v.Value() = make([]vertex.ID, len(p.boards))
		}
		(*v.Value())[o.search] = o.from
	}
	for u, weight := range v.Edges(p.batch.Along) {
		if h := p.batch.Heights; h != nil {
			weight = max(weight+h[v.ID()]-h[u], 0)
		}
		edges++
		if markOf(o.distance+weight) > board.Read(u) {
			v.Send(u, offer{o.distance + weight, o.search, v.ID()})
		}
	}
	p.relaxed.Add(v, edges)
}

func (p *program) Master(m *vertex.Master) {
	b := p.batch
	searching := false
	b.Relaxed += int64(p.relaxed.Value())
	for i, board := range p.boards {
		for _, target := range b.targets[i][p.settled[i]:] {
			if paths.Bucket(board.Read(target).distance(), b.Delta) >= m.Bucket() {
				break
			}
			p.settled[i]++
		}
		searching = searching || !p.halted(i)
	}
	if searching && !m.Idle() {
		return
	}
	for i, board := range p.boards {
		distances := make([]float64, len(b.targets[i]))
		for j, target := range b.targets[i] {
			distances[j] = board.Read(target).distance()
		}
		if b.Exhaustive && b.targets[i] == nil {
			distances = make([]float64, m.Graph().Vertices())
			for v := range distances {
				distances[v] = board.Read(vertex.ID(v)).distance()
			}
		}
		b.Distances = append(b.Distances, distances)
	}
	m.Stop()
}
