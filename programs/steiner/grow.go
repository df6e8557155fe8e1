package steiner

import (
	"context"
	"slices"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/programs/internal/queue"
	"github.com/pregel-go/pregel/programs/paths"
	"github.com/pregel-go/pregel/vertex"
)

// growth is the method of Takahashi and Matsuyama (1980) as one run: a search by Δ-stepping for the distance to the
// tree. When the nearest terminal is settled, the master adds its path to the tree, and the path's vertices search on
// from 0. Only the vertices that they bring nearer are visited again.
type growth struct {
	Terminals []vertex.ID // sorted
	Delta     float64

	parents  *vertex.Board[vertex.ID]
	arrivals *vertex.Aggregator[[]queue.Entry[vertex.ID]]
	state    struct {
		joined  map[vertex.ID]bool
		links   []link
		reached queue.Queue[vertex.ID] // terminals, by distance
		missing int
	}
}

func (p *growth) Combiner() vertex.Combiner[float64] { return vertex.Improving[float64]() }

func (p *growth) Bucket(distance float64) int { return paths.Bucket(distance, p.Delta) }

func (p *growth) Setup(s *vertex.Setup) {
	vertex.Keep(s, &p.state)
	p.parents = vertex.NewBoard[vertex.ID](s)
	p.arrivals = vertex.NewAggregator(s, vertex.Combine(func(a, b []queue.Entry[vertex.ID]) []queue.Entry[vertex.ID] {
		return slices.Concat(a, b)
	}))
}

func (p *growth) Compute(v *vertex.Vertex[struct{}, float64], messages []float64) {
	if len(messages) == 0 || p.state.joined[v.ID()] {
		v.BroadcastPlusWeight(graph.Both, 0)
		v.Retire()
		return
	}
	p.parents.Post(v, v.Sender())
	if p.isTerminal(v.ID()) {
		p.arrivals.Add(v, []queue.Entry[vertex.ID]{{Key: messages[0], Item: v.ID()}})
	}
	v.BroadcastPlusWeight(graph.Both, messages[0])
	v.VoteToHalt()
}

func (p *growth) isTerminal(v vertex.ID) bool {
	_, found := slices.BinarySearch(p.Terminals, v)
	return found
}

func (p *growth) Master(m *vertex.Master) {
	s := &p.state
	for _, arrival := range p.arrivals.Value() {
		s.reached.Push(arrival.Key, arrival.Item)
	}
	for len(s.reached) > 0 && s.joined[s.reached[0].Item] {
		s.reached.Pop()
	}
	if len(s.reached) == 0 || !m.Idle() && p.Bucket(s.reached[0].Key) >= m.Bucket() {
		return
	}
	for _, v := s.reached.Pop(); !s.joined[v]; v = p.parents.Read(v) {
		s.joined[v] = true
		s.links = append(s.links, link{v, p.parents.Read(v)})
		m.Wake(v)
		if p.isTerminal(v) {
			s.missing--
		}
	}
	m.CloseBuckets()
	if s.missing == 0 {
		m.Stop()
	}
}

func (p *problem) grow(ctx context.Context, root vertex.ID) (*Tree, error) {
	program := &growth{Terminals: slices.Sorted(slices.Values(p.terminals)), Delta: paths.ChooseDelta(p.graph)}
	program.state.joined = map[vertex.ID]bool{root: true}
	program.state.missing = len(p.terminals) - 1
	result, err := bsp.Run(ctx, p.graph, program, append(p.engine, bsp.Wake(root))...)
	if err != nil {
		return nil, err
	}
	if err := result.Close(); err != nil {
		return nil, err
	}
	return p.assemble(program.state.links)
}
