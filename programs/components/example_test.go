package components_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/pregel-go/pregel/graph/format"
	"github.com/pregel-go/pregel/programs/components"
)

func ExampleStrong() {
	ctx := context.Background()
	g, err := format.Decode(ctx, strings.NewReader("1 2\n2 1\n2 3\n"), "example", format.Options{})
	if err != nil {
		log.Fatal(err)
	}
	p, err := components.Strong(ctx, g)
	if err != nil {
		log.Fatal(err)
	}
	defer p.Close()
	for v := range g.All() {
		fmt.Println(g.Name(v), "is with", g.Name(p.Of(v)))
	}
	// Output:
	// 1 is with 1
	// 2 is with 1
	// 3 is with 3
}
