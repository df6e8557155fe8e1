package similarity_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/graph/format"
	"github.com/pregel-go/pregel/programs/similarity"
)

func ExampleSimilar() {
	const bought = "ann tea\nann milk\nbob tea\nbob milk\nbob jam\n"
	ctx := context.Background()
	g, err := format.Decode(ctx, strings.NewReader(bought), "example", format.Options{})
	if err != nil {
		log.Fatal(err)
	}
	pairs, err := similarity.Similar(ctx, g, similarity.Options{K: 1, Neighbors: graph.In})
	if err != nil {
		log.Fatal(err)
	}
	defer pairs.Close()
	for p := range pairs.All() {
		fmt.Println(g.Name(p.U), g.Name(p.V), p.Score)
	}
	// Output:
	// jam milk 0.5
	// milk tea 1
	// tea milk 1
}
