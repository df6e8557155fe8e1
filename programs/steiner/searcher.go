package steiner

import (
	"math"
	"math/rand/v2"
	"sync/atomic"

	"github.com/pregel-go/pregel/programs/internal/queue"
)

// A searcher holds one tree of a region, and makes it lighter.
type searcher struct {
	*region
	number      int
	random      *rand.Rand
	stop        *atomic.Bool
	effort      int64   // arcs that may still be looked at
	drifting    bool    // moves that gain nothing are taken too, to cross plateaus
	temperature float64 // moves that lose about this much are taken too

	used   []bool  // whether each edge is in the tree
	degree []int32 // each vertex's degree in the tree
	weight float64

	// These fields are for Dijkstra's algorithm. An entry counts only if its stamp is the current stamp.
	distance []float64
	via      []int32 // the edge by which each vertex was reached
	stamps   []uint32
	stamp    uint32
	heap     queue.Queue[int32]

	altered []float64 // weights that have been disturbed or favoured
	order   []int32   // the vertices, in the order in which moves are tried
	pieces  pieces
	rooting rooting
}

func newSearcher(r *region, seed uint64, number int, stop *atomic.Bool) *searcher {
	n := r.size()
	s := &searcher{
		region:   r,
		number:   number,
		random:   rand.New(rand.NewPCG(seed, uint64(number))), //nolint:gosec // repeatable by design
		stop:     stop,
		effort:   descentEffort,
		used:     make([]bool, len(r.ends)),
		degree:   make([]int32, n),
		altered:  make([]float64, len(r.ends)),
		distance: make([]float64, n),
		via:      make([]int32, n),
		stamps:   make([]uint32, n),
		order:    make([]int32, n),
		pieces:   pieces{of: make([]int8, n), banned: -1},
		rooting:  newRooting(n),
	}
	for v := range s.order {
		s.order[v] = int32(v)
	}
	return s
}

func (s *searcher) inTree(v int32) bool { return s.degree[v] > 0 || v < s.terminals }

// isKey reports whether v ends the paths of the tree that meet it.
func (s *searcher) isKey(v int32) bool { return s.degree[v] > 2 || v < s.terminals }

func (s *searcher) set(edge int32, used bool) {
	change := int32(-1)
	s.used[edge] = used
	if used {
		change = 1
	}
	s.degree[s.ends[edge][0]] += change
	s.degree[s.ends[edge][1]] += change
	s.weight += float64(change) * s.weights[edge]
}

func (s *searcher) load(edges []int32) {
	clear(s.used)
	clear(s.degree)
	s.weight = 0
	for _, edge := range edges {
		s.set(edge, true)
	}
}

func (s *searcher) beginSearch() {
	s.stamp++
	if s.stamp == 0 {
		clear(s.stamps)
		s.stamp++
	}
	s.heap = s.heap[:0]
}

// reach records a way to v, if it is the shortest yet.
func (s *searcher) reach(v, edge int32, distance float64) bool {
	if s.stamps[v] == s.stamp && s.distance[v] <= distance {
		return false
	}
	s.stamps[v], s.distance[v], s.via[v] = s.stamp, distance, edge
	return true
}

// grow replaces the tree by a tree grown from a random terminal, under the given weights.
func (s *searcher) grow(weights []float64) {
	s.load(nil)
	s.beginSearch()
	root := s.random.Int32N(s.terminals)
	joined := func(v int32) bool { return s.degree[v] > 0 || v == root }
	s.reach(root, -1, 0)
	s.heap.Push(0, root)
	for missing := s.terminals - 1; missing > 0; {
		d, v := s.heap.Pop()
		switch {
		case d > s.distance[v]:
		case v < s.terminals && !joined(v):
			for arrived := false; !arrived; {
				edge := s.via[v]
				next := s.across(edge, v)
				arrived = joined(next)
				if v < s.terminals {
					missing--
				}
				s.set(edge, true)
				s.distance[v] = 0
				s.heap.Push(0, v)
				v = next
			}
		default:
			for _, a := range s.arcsOf(v) {
				if s.reach(a.to, a.edge, d+weights[a.edge]) {
					s.heap.Push(d+weights[a.edge], a.to)
				}
			}
		}
	}
}

// disturbed returns the weights scaled at random, by edge or by vertex.
func (s *searcher) disturbed() []float64 {
	spread := 2 * s.random.Float64() * s.random.Float64()
	byVertex := s.random.IntN(2) == 0
	for v := range s.distance {
		s.distance[v] = s.random.Float64() // free between searches
	}
	for edge, ends := range s.ends {
		noise := (s.distance[ends[0]] + s.distance[ends[1]]) / 2
		if !byVertex {
			noise = s.random.Float64()
		}
		s.altered[edge] = s.weights[edge] * (1 + float64(spread*noise))
	}
	return s.altered
}

// favouring returns weights under which the edges of a tree are nearly free.
func (s *searcher) favouring(tree solution) []float64 {
	copy(s.altered, s.weights)
	for _, edge := range tree.edges {
		s.altered[edge] /= 1 << 20
	}
	return s.altered
}

func (s *searcher) exhausted() bool { return s.effort < 0 || s.stop.Load() }

// margin is the least gain that is not rounding.
func (s *searcher) margin() float64 { return math.Abs(s.weight) * 1e-12 }

// descend applies the three moves of Uchoa and Werneck (2012) until none gains.
// Cuts that leave only small pieces are cheap to try, so they come first.
func (s *searcher) descend() solution {
	s.pieces.skipped = true
	for s.pieces.most = 64; s.pieces.skipped && !s.exhausted(); s.pieces.most *= 8 {
		s.pieces.skipped = false
		for before := math.Inf(1); s.weight < before-s.margin() && !s.exhausted(); {
			before = s.weight
			s.tryAll()
		}
	}
	return s.solution()
}

func (s *searcher) solution() (found solution) {
	for edge, used := range s.used {
		if used {
			found.edges = append(found.edges, int32(edge))
			found.weight += s.weights[edge]
		}
	}
	return found
}

// tryAll tries every move once.
func (s *searcher) tryAll() {
	s.random.Shuffle(len(s.order), func(i, j int) { s.order[i], s.order[j] = s.order[j], s.order[i] })
	s.rooting.stale = true
	for _, v := range s.order {
		if !s.inTree(v) && !s.exhausted() {
			s.insert(v)
		}
	}
	for _, v := range s.order {
		if s.isKey(v) && !s.exhausted() && !s.removeKeyVertex(v) {
			s.exchangeKeyPaths(v)
		}
	}
}
