package cycles

import (
	"context"
	"slices"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/spill"
	"github.com/pregel-go/pregel/vertex"
)

// A search finds the cycles of one root after another, for one worker. It first measures how far the vertices are from
// the root, and then follows only the paths that could return in time.
type search struct {
	*finder
	graph       *graph.Graph
	root        *vertex.Vertex[bool, bool]
	back, forth ball        // the vertices that lead to the root, and those that the root leads to
	path        []vertex.ID // the path so far, from the root on
	choices     [][]value   // with Increasing, the ascending values of the parallel edges after each vertex of the path
	row         []vertex.ID // the cycle that is being emitted
	work        int         // the edges that have been read since the last look for an interrupt
}

// A ball is the vertices within some hops of the root.
type ball struct {
	along   graph.Direction
	hops    []uint16    // for each member, its hops from the root plus one; for any other vertex, 0
	members []vertex.ID // in order of hops
	rim     int         // the index of the first member that is radius hops away
	radius  int
}

func newSearch(f *finder, g *graph.Graph, arena *spill.Arena) *search {
	newBall := func(along graph.Direction, n int) ball {
		return ball{along: along, hops: spill.Make[uint16](arena, n), members: spill.Make[vertex.ID](arena, n)[:0]}
	}
	s := &search{finder: f, graph: g, back: newBall(graph.In, g.Vertices())}
	if g.Directed() {
		s.forth = newBall(graph.Out, g.Vertices())
	}
	return s
}

// restart leaves only the root in the ball.
func (b *ball) restart(root vertex.ID) {
	for _, u := range b.members {
		b.hops[u] = 0
	}
	b.members, b.rim, b.radius = append(b.members[:0], root), 0, 0
	b.hops[root] = 1
}

func (b *ball) rimSize() int { return len(b.members) - b.rim }

// from emits the cycles whose strongest vertex is v.
func (s *search) from(v *vertex.Vertex[bool, bool]) {
	s.root, s.path = v, append(s.path[:0], v.ID())
	s.measure()
	s.back.hops[v.ID()] = 0 // No path may enter the root again.
	if s.values == nil {
		s.extend()
	} else {
		s.extendRising(climb{})
	}
}

// measure puts into the ball back every vertex that may be on one of the root's cycles. Each such vertex is near the
// root in one direction or the other, so two small balls do the work of one large ball.
func (s *search) measure() {
	back, forth := &s.back, &s.forth
	back.restart(s.path[0])
	if !s.graph.Directed() {
		for back.radius < s.MaxLength/2 && back.rimSize() > 0 {
			s.grow(back, nil)
		}
		return
	}
	forth.restart(s.path[0])
	for back.radius+forth.radius < s.MaxLength-1 && back.rimSize() > 0 && forth.rimSize() > 0 {
		if len(forth.members) < len(back.members) {
			s.grow(forth, nil)
		} else {
			s.grow(back, nil)
		}
	}
	for back.radius < s.MaxLength-1 && back.rimSize() > 0 && len(forth.members) > 1 {
		s.grow(back, forth)
	}
}

// grow adds one hop to a ball. If other is not nil, grow adds only those members of other that are near enough to the
// root in both directions to be on a cycle.
func (s *search) grow(b, other *ball) {
	rim := b.members[b.rim:]
	b.rim = len(b.members)
	b.radius++
	for _, u := range rim {
		row := s.graph.Neighbors(u, b.along)
		s.spend(len(row))
		for _, w := range row {
			if other != nil && (other.hops[w] == 0 || int(other.hops[w])-1+b.radius > s.MaxLength) {
				continue
			}
			if b.hops[w] == 0 && s.weaker(w, s.path[0]) {
				b.hops[w] = uint16(b.radius + 1)
				b.members = append(b.members, w)
			}
		}
	}
}

// spend counts the edges of a row that is read, and now and then ends the run if it has been interrupted.
func (s *search) spend(edges int) {
	s.work += edges + 1
	if s.work < 1<<16 {
		return
	}
	s.work = 0
	if err := context.Cause(s.ctx); err != nil {
		s.root.Fail(err)
	}
}

// admits reports whether the path can go on to w, and still return to the root in time.
func (s *search) admits(w vertex.ID) bool {
	hops := int(s.back.hops[w])
	return hops > 0 && len(s.path)+hops-1 <= s.MaxLength
}

// enter adds w to the path, and returns what leave needs to undo that.
func (s *search) enter(w vertex.ID) (hops uint16) {
	hops, s.back.hops[w] = s.back.hops[w], 0
	s.path = append(s.path, w)
	return hops
}

func (s *search) leave(hops uint16) {
	last := len(s.path) - 1
	s.back.hops[s.path[last]] = hops
	s.path = s.path[:last]
}

// extend emits every cycle that begins with the path.
func (s *search) extend() {
	if len(s.path) == s.MaxLength && len(s.path) > 2 { // The last vertex was admitted, so it is one hop from the root.
		s.close(false)
		return
	}
	row := s.graph.Neighbors(s.path[len(s.path)-1], graph.Out)
	s.spend(len(row))
	for i, w := range row {
		switch {
		case i > 0 && w == row[i-1]:
		case w == s.path[0]:
			s.close(i+1 < len(row) && row[i+1] == w)
		case s.admits(w):
			hops := s.enter(w)
			s.extend()
			s.leave(hops)
		}
	}
}

// close emits the path as a cycle. Parallel says that several edges lead from the path's end to the root.
func (s *search) close(parallel bool) {
	n, undirected := len(s.path), !s.graph.Directed()
	if undirected && (n == 2 && (!parallel || !s.Multigraph) || n > 2 && s.path[1] > s.path[n-1]) {
		return // The path has gone to and fro along one edge, or else it is also found the other way round.
	}
	start, least := 0, s.ordinal(0)
	for i := 1; i < n; i++ {
		if ordinal := s.ordinal(i); ordinal < least {
			start, least = i, ordinal
		}
	}
	s.emit(start, undirected && s.ordinal(start+n-1) < s.ordinal(start+1))
}

// ordinal returns the ordinal of vertex i of the path, counting round and round.
func (s *search) ordinal(i int) int { return s.graph.Ordinal(s.path[i%len(s.path)]) }

// emit emits the path as a cycle that begins with its vertex start.
func (s *search) emit(start int, backward bool) {
	s.row = append(append(s.row[:0], s.path[start:]...), s.path[:start]...)
	if backward {
		slices.Reverse(s.row[1:])
	}
	s.rows.Emit(s.root, Cycle{len(s.row), s.row})
}
