package vertextest

import (
	"fmt"
	"math/rand/v2"
	"reflect"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/internal/base/codec"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/opaque"
	"github.com/pregel-go/pregel/internal/engine/inspect"
	"github.com/pregel-go/pregel/internal/engine/kernel"
	"github.com/pregel-go/pregel/vertex"
)

// checkCombiner tests a custom combiner for associativity, on triples of messages from one superstep. Comparing
// runs would not show such a fault, because a single process always folds messages in the same order.
func (c *checker[V, M]) checkCombiner(calls []bsp.Call) error {
	p, ok := c.program.(vertex.Combining[M])
	if !ok {
		return nil
	}
	hidden := p.Combiner()
	combiner := opaque.Open((*opaque.Of[kernel.Combiner[M]])(&hidden))
	if !combiner.Folding.Custom {
		return nil
	}
	random := rand.New(rand.NewPCG(1, 2)) //nolint:gosec // repeatable by design
	var sent []M
	for i, call := range calls {
		if i > 0 && calls[i-1].Superstep != call.Superstep {
			sent = sent[:0]
		}
		for _, s := range call.Sent {
			message, _ := s.Message.(M)
			sent = append(sent, message)
			for range 8 {
				x, y := sent[random.IntN(len(sent))], sent[random.IntN(len(sent))]
				if err := c.associates(combiner.Combine, x, y, message); err != nil {
					return fmt.Errorf("on messages of superstep %d, the last from vertex %s, %w",
						call.Superstep, c.graph.Name(call.Vertex), err)
				}
			}
		}
	}
	return nil
}

// associates returns an error unless both ways of grouping x, y and z combine to nearly the same message.
func (c *checker[V, M]) associates(combine func(a, b M) M, x, y, z M) error {
	merge := func(a, b M) M {
		copies := mem.Typed[M](codec.Clone(mem.SliceOf([]M{a, b})))
		return combine(copies[0], copies[1])
	}
	left, right := merge(merge(x, y), z), merge(x, merge(y, z))
	if inspect.Close(reflect.ValueOf(left), reflect.ValueOf(right)) {
		return nil
	}
	show := func(m M) string { return inspect.Format(c.graph, m) }
	return fmt.Errorf("the combiner is not associative: "+
		"(%s, %s) and then %s gives %s, but %[1]s and then (%[2]s, %[3]s) gives %[5]s",
		show(x), show(y), show(z), show(left), show(right))
}
