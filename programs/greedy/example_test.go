package greedy_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/pregel-go/pregel/graph/format"
	"github.com/pregel-go/pregel/programs/greedy"
)

func ExampleDominatingSetResult() {
	ctx := context.Background()
	g, err := format.Decode(ctx, strings.NewReader("1 2\n2 3\n2 4\n"), "example", format.Options{})
	if err != nil {
		log.Fatal(err)
	}
	set, err := greedy.DominatingSetResult(ctx, g)
	if err != nil {
		log.Fatal(err)
	}
	defer set.Close()
	for v, member := range set.All() {
		if member {
			fmt.Println(g.Name(v))
		}
	}
	// Output: 2
}
