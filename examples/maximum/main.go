// Maximum is the first example of the Pregel paper (Malewicz and others, 2010):
// every vertex learns the greatest value that can reach it. It shows messages,
// halting, and a combiner.
//
//	go run ./examples/maximum examples/maximum/testdata/edges.txt --values examples/maximum/testdata/values.txt
package main

import (
	"github.com/pregel-go/pregel/cli"
	"github.com/pregel-go/pregel/vertex"
)

type maximum struct{}

// Combiner makes the engine deliver only the greatest of a vertex's messages.
func (maximum) Combiner() vertex.Combiner[int] { return vertex.Max[int]() }

func (maximum) Compute(v *vertex.Vertex[int, int], messages []int) {
	news := v.Superstep() == 0
	for _, m := range messages {
		if m > *v.Value() {
			*v.Value() = m
			news = true
		}
	}
	if news {
		v.Broadcast(*v.Value())
	}
	v.VoteToHalt() // until a message comes
}

func main() { cli.Main(cli.Program("maximum", maximum{})) }
