package cycles

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/vertex"
)

// A value is a cell of a column, in a form that keeps the exact order of integers, of floats and of times.
type value struct {
	whole int64   // an integer, or the seconds of a time
	rest  float64 // a float, or the nanoseconds of a time
}

func (a value) less(b value) bool { return a.whole < b.whole || a.whole == b.whole && a.rest < b.rest }

func compareValues(a, b value) int {
	return cmp.Or(cmp.Compare(a.whole, b.whole), cmp.Compare(a.rest, b.rest))
}

// A column reads the values of the edges.
type column struct {
	of       func(graph.Arc) (v value, present bool)
	register func(*vertex.Setup) // makes a run's checkpoints belong to the column's cells
}

// openColumn opens a column of the edges as the first of integers, floats and times that it can be read as.
func openColumn(g *graph.Graph, name string) (*column, error) {
	if c, err := openAs(g, name, func(n int64) value { return value{whole: n} }); err == nil {
		return c, nil
	}
	if c, err := openAs(g, name, func(x float64) value { return value{rest: x} }); err == nil {
		return c, nil
	}
	c, err := openAs(g, name, func(t time.Time) value { return value{t.Unix(), float64(t.Nanosecond())} })
	if err != nil && name == "weight" && g.Info().Weighted { // A lone column of that name is only the weights.
		weight := func(a graph.Arc) (value, bool) { return value{rest: a.Weight}, true }
		return &column{of: weight, register: func(*vertex.Setup) {}}, nil
	}
	if err != nil {
		return nil, fmt.Errorf("increasing cycles need a column of the edges with numbers or times: %w", err)
	}
	return c, nil
}

func openAs[T any](g *graph.Graph, name string, convert func(T) value) (*column, error) {
	cells, err := graph.OpenEdgeColumn[T](g, name)
	if err != nil {
		return nil, err
	}
	return &column{
		of: func(a graph.Arc) (value, bool) {
			v := convert(cells.Of(a))
			return v, cells.Has(a) && !math.IsNaN(v.rest)
		},
		register: func(s *vertex.Setup) { vertex.NewEdgeColumn[T](s, name) },
	}, nil
}

// above returns the least of some ascending values that is greater than a bound.
func above(values []value, bound value) (least value, found bool) {
	at, _ := slices.BinarySearchFunc(values, bound, func(v, bound value) int {
		if bound.less(v) {
			return 1
		}
		return -1
	})
	if at == len(values) {
		return value{}, false
	}
	return values[at], true
}

// A climb follows the values along a path. The root may be anywhere on an increasing cycle, so the values may fall
// once, and must then stay below that of the path's first edge.
type climb struct {
	begun, fallen bool
	last          value // the least value that the path's last edge can have
	ceiling       value // the greatest value that the path's first edge can have
}

// then returns the climb after one of some parallel edges, and whether it can still be part of an increasing cycle.
func (c climb) then(choices []value) (next climb, possible bool) {
	if !c.begun {
		return climb{begun: true, last: choices[0], ceiling: choices[len(choices)-1]}, true
	}
	least, rises := above(choices, c.last)
	switch {
	case rises:
		c.last = least
	case c.fallen:
		return c, false
	default:
		c.last, c.fallen = choices[0], true
	}
	return c, !c.fallen || c.last.less(c.ceiling)
}

// extendRising emits every increasing cycle that begins with the path.
func (s *search) extendRising(c climb) {
	last := len(s.path) - 1
	if last == len(s.choices) {
		s.choices = append(s.choices, nil)
	}
	var to vertex.ID
	for arc := range s.graph.Arcs(s.path[last], graph.Out) {
		s.spend(0)
		if arc.To != to {
			s.follow(to, c)
			to = arc.To
		}
		if to != s.path[0] && !s.admits(to) {
			continue
		}
		if v, present := s.values.of(arc); present {
			s.choices[last] = append(s.choices[last], v)
		}
	}
	s.follow(to, c)
}

// follow goes along the parallel edges, if any, whose values have been gathered at the path's end, and forgets them.
func (s *search) follow(to vertex.ID, c climb) {
	last := len(s.path) - 1
	choices := s.choices[last]
	if len(choices) == 0 {
		return
	}
	slices.SortFunc(choices, compareValues)
	next, possible := c.then(choices)
	if possible && to == s.path[0] {
		s.closeRising()
	} else if possible {
		hops := s.enter(to)
		s.extendRising(next)
		s.leave(hops)
	}
	s.choices[last] = choices[:0]
}

// closeRising emits the path as a cycle, if its values increase from some start. An undirected cycle may be found in
// both directions, and is emitted in the direction that comes first by names.
func (s *search) closeRising() {
	n, undirected := len(s.path), !s.graph.Directed()
	if undirected && n == 2 && !s.Multigraph {
		return
	}
	best := -1
	for start := range n {
		if s.rises(start, 1) && (best < 0 || s.ordinal(start) < s.ordinal(best)) {
			best = start
		}
	}
	if best < 0 {
		return
	}
	for start := 0; undirected && n > 2 && start < n; start++ {
		sooner := s.ordinal(start) < s.ordinal(best) || start == best && s.ordinal(start+n-1) < s.ordinal(start+1)
		if sooner && s.rises(start+n-1, n-1) {
			return
		}
	}
	s.emit(best, false)
}

// rises reports whether the closed path's edges first, first+stride and so on can have increasing values.
func (s *search) rises(first, stride int) bool {
	n := len(s.path)
	last, found := s.choices[first%n][0], true
	for i := 1; i < n && found; i++ {
		last, found = above(s.choices[(first+i*stride)%n], last)
	}
	return found
}
