package cycles

import (
	"fmt"
	"slices"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/vertex"
)

// Verify checks the rows against a serial search from each vertex through those of greater IDs. It holds all the cycles
// in memory.
func Verify(g *graph.Graph, o Options, rows *bsp.Rows[Cycle]) (err error) {
	c := checker{Options: o, graph: g, wanted: map[string][]vertex.ID{}}
	if o.Increasing != "" {
		if c.values, err = openColumn(g, o.Increasing); err != nil {
			return err
		}
	}
	for root := range vertex.ID(g.Vertices()) {
		c.measure(root)
		c.explore([]vertex.ID{root})
	}
	for row := range rows.All() {
		key := fmt.Sprint(row.Vertices)
		if c.wanted[key] == nil || row.Length != len(row.Vertices) {
			return fmt.Errorf("the row %v is repeated, or is not a cycle as asked for", c.names(row.Vertices))
		}
		delete(c.wanted, key)
	}
	for _, cycle := range c.wanted {
		return fmt.Errorf("%d cycles are missing, such as %v", len(c.wanted), c.names(cycle))
	}
	return nil
}

type checker struct {
	Options
	graph  *graph.Graph
	values *column
	hops   map[vertex.ID]int // the hops to the root, for the vertices that are within half a cycle of it
	wanted map[string][]vertex.ID
}

func (c *checker) measure(root vertex.ID) {
	c.hops = map[vertex.ID]int{root: 0}
	for queue := []vertex.ID{root}; len(queue) > 0 && c.hops[queue[0]] < c.MaxLength/2; queue = queue[1:] {
		for _, u := range c.graph.Neighbors(queue[0], graph.In) {
			if _, seen := c.hops[u]; !seen && u > root {
				c.hops[u] = c.hops[queue[0]] + 1
				queue = append(queue, u)
			}
		}
	}
}

func (c *checker) explore(path []vertex.ID) {
	row := c.graph.Neighbors(path[len(path)-1], graph.Out)
	for i, u := range row {
		if u < path[0] || i > 0 && u == row[i-1] {
			continue
		}
		hops, near := c.hops[u]
		if !near {
			hops = c.MaxLength/2 + 1
		}
		if u == path[0] {
			c.note(path)
		} else if len(path)+hops <= c.MaxLength && !slices.Contains(path, u) {
			c.explore(append(path, u))
		}
	}
}

// note tries every way to write a cycle, and wants the first by names of those that count.
func (c *checker) note(cycle []vertex.ID) {
	if len(cycle) == 2 && !c.graph.Directed() && (!c.Multigraph || len(c.between(cycle[0], cycle[1])) < 2) {
		return
	}
	var ways [][]vertex.ID
	for start := range cycle {
		way := slices.Concat(cycle[start:], cycle[:start])
		ways = append(ways, way)
		if !c.graph.Directed() {
			ways = append(ways, slices.Clone(way))
			slices.Reverse(way)
		}
	}
	if c.values != nil {
		ways = slices.DeleteFunc(ways, func(way []vertex.ID) bool { return !c.increases(way) })
	}
	if len(ways) == 0 {
		return
	}
	byName := func(u, v vertex.ID) int { return c.graph.Ordinal(u) - c.graph.Ordinal(v) }
	first := slices.MinFunc(ways, func(a, b []vertex.ID) int { return slices.CompareFunc(a, b, byName) })
	c.wanted[fmt.Sprint(first)] = first
}

// increases reports whether a cycle, as it is written, can have increasing values.
func (c *checker) increases(cycle []vertex.ID) bool {
	var last value
	for i, from := range cycle {
		var later []value
		for _, arc := range c.between(from, cycle[(i+1)%len(cycle)]) {
			if v, present := c.values.of(arc); present && (i == 0 || last.less(v)) {
				later = append(later, v)
			}
		}
		if later == nil {
			return false
		}
		last = slices.MinFunc(later, compareValues)
	}
	return true
}

func (c *checker) between(from, to vertex.ID) (arcs []graph.Arc) {
	for arc := range c.graph.Arcs(from, graph.Out) {
		if arc.To > to {
			break
		} else if arc.To == to {
			arcs = append(arcs, arc)
		}
	}
	return arcs
}

func (c *checker) names(cycle []vertex.ID) (names []string) {
	for _, v := range cycle {
		names = append(names, c.graph.Name(v))
	}
	return names
}
