package centrality_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/pregel-go/pregel/graph/format"
	"github.com/pregel-go/pregel/programs/centrality"
)

func ExampleBetweennessResult() {
	ctx := context.Background()
	g, err := format.Decode(ctx, strings.NewReader("1 2\n2 3\n3 4\n"), "example", format.Options{})
	if err != nil {
		log.Fatal(err)
	}
	scores, err := centrality.BetweennessResult(ctx, g, centrality.PathOptions{})
	if err != nil {
		log.Fatal(err)
	}
	defer scores.Close()
	for v, score := range scores.All() {
		fmt.Printf("%s: %.2f\n", g.Name(v), score)
	}
	// Output:
	// 1: 0.00
	// 2: 0.33
	// 3: 0.33
	// 4: 0.00
}
