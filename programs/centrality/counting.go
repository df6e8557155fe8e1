package centrality

import (
	"math"
	"slices"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/spill"
	"github.com/pregel-go/pregel/vertex"
)

// A counter is [brandes] in its serial form. It lists the edges of shortest paths, and goes
// through them once forward and once back.
type counter struct {
	*searcher
	brandes brandes
	onward  []vertex.ID // the far ends of those edges, in the order of their near ones
	ends    []uint32    // by place in the order: where those of the one before end
	paths   []count
	beyond  []float64
}

func (p brandes) counting(g *graph.Graph) func(*spill.Arena, *searcher) func(vertex.ID) error {
	return func(arena *spill.Arena, s *searcher) func(vertex.ID) error {
		n := g.Vertices()
		c := &counter{s, p, spill.Make[vertex.ID](arena, len(s.graph.Targets)+1), spill.Make[uint32](arena, n+1), spill.Make[count](arena, n), spill.Make[float64](arena, n)}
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

// listByHops lists as it searches. Whether an edge is on a shortest path is a coin toss, so that takes no branch.
func (c *counter) listByHops(source vertex.ID) {
	c.Begin(source)
	order, distance, onward, listed := c.Order, c.Distance, c.onward, 0
	for i := 0; i < len(order); i++ {
		far := distance[order[i]] + 1
		for _, u := range c.graph.Row(order[i]) {
			known := distance[u]
			if known > far {
				distance[u], order = far, append(order, u)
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
	g, t, listed := c.graph, c.brandes.ties, 0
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
			c.onward[listed], c.beyond[u], listed = u, 1, listed+1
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

// back leaves in beyond what a vertex passes back for each path to it, in the scale of its count. It then forgets the counts.
func (c *counter) back() {
	for i, v := range slices.Backward(c.Order[1:]) {
		own, sum := c.paths[v], 0.0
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
