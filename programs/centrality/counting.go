package centrality

import (
	"math"
	"slices"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/spill"
	"github.com/pregel-go/pregel/vertex"
)

// A counter is [brandes] in its serial form. It lists the edges of shortest paths, and goes through the list once
// forward and once back.
type counter struct {
	*searcher
	brandes brandes
	onward  []vertex.ID // the far ends of the listed edges, in the order of their near ends
	ends    []uint32    // the edges from Order[i] are onward[ends[i]:ends[i+1]]
	paths   []count
	beyond  []float64
}

// counting returns the preparation of a [searchPlan] for betweenness or stress.
func (p brandes) counting(g *graph.Graph) func(*spill.Arena, *searcher) func(vertex.ID) error {
	return func(arena *spill.Arena, s *searcher) func(vertex.ID) error {
		n := g.Vertices()
		c := &counter{
			searcher: s,
			brandes:  p,
			onward:   spill.Make[vertex.ID](arena, len(s.graph.Targets)+1),
			ends:     spill.Make[uint32](arena, n+1),
			paths:    spill.Make[count](arena, n),
			beyond:   spill.Make[float64](arena, n),
		}
		return func(source vertex.ID) error {
			if s.graph.Weights == nil {
				c.listByHops(source)
			} else if err := c.listByWeight(source, g.Info().MaxWeight); err != nil {
				return err
			}
			c.forward()
			c.back()
			return nil
		}
	}
}

// listByHops lists the edges as it searches. Whether an edge is on a shortest path cannot be predicted, so the loop is
// written to need no branch for that.
func (c *counter) listByHops(source vertex.ID) {
	c.Begin(source)
	order := c.Order
	distance := c.Distance
	onward := c.onward
	listed := 0
	for i := 0; i < len(order); i++ {
		far := distance[order[i]] + 1
		for _, u := range c.graph.Row(order[i]) {
			known := distance[u]
			if known > far {
				distance[u] = far
				order = append(order, u)
			}
			onward[listed] = u
			if known >= far {
				listed++
			}
		}
		c.ends[i+1] = uint32(listed)
	}
	c.Order = order
}

func (c *counter) listByWeight(source vertex.ID, heaviest float64) error {
	if err := c.search(source, heaviest); err != nil {
		return err
	}
	g := c.graph
	t := c.brandes.ties
	listed := 0
	for _, v := range c.Order {
		c.beyond[v] = 0 // for now, whether an edge to it is listed
	}
	for i, v := range c.Order {
		for arc := g.First[v]; arc < g.First[v+1]; arc++ {
			u := g.Targets[arc]
			if near, far := c.Distance[v], c.Distance[u]; !t.tight(near, g.Weights[arc], far) || u == v {
				continue
			} else if near >= far || c.beyond[u] > 0 && t.doubtful(far) {
				return errLostWeight
			}
			c.onward[listed] = u
			c.beyond[u] = 1
			listed++
		}
		c.ends[i+1] = uint32(listed)
	}
	return nil
}

func (c *counter) forward() {
	c.paths[c.Order[0]] = count{mantissa: 1}
	for i, v := range c.Order {
		own := c.paths[v]
		if own.mantissa > 0x1p500 {
			own = own.plus(count{})
			c.paths[v] = own
		}
		for _, u := range c.onward[c.ends[i]:c.ends[i+1]] {
			if sum := &c.paths[u]; sum.exponent == own.exponent {
				sum.mantissa += own.mantissa
			} else {
				*sum = sum.plus(own)
			}
		}
	}
}

// back leaves in beyond what each vertex passes back for each path to it, in the scale of the vertex's count. It then
// clears the counts.
func (c *counter) back() {
	for i, v := range slices.Backward(c.Order[1:]) {
		own := c.paths[v]
		sum := 0.0
		for _, u := range c.onward[c.ends[i+1]:c.ends[i+2]] {
			if exponent := c.paths[u].exponent; exponent == own.exponent || c.brandes.Stress {
				sum += c.beyond[u]
			} else {
				sum += math.Ldexp(c.beyond[u], own.exponent-exponent)
			}
		}
		if c.brandes.Stress {
			c.beyond[v] = 1 + sum
			c.add(v, c.brandes.score(junction{paths: own, beyond: sum}))
		} else {
			c.beyond[v] = 1/own.mantissa + sum
			c.add(v, float64(own.mantissa*sum))
		}
	}
	for _, v := range c.Order {
		c.paths[v] = count{}
	}
}
