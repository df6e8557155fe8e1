package flow_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/pregel-go/pregel/graph/format"
	"github.com/pregel-go/pregel/programs/flow"
)

func ExampleMaximum() {
	ctx := context.Background()
	g, err := format.Decode(ctx, strings.NewReader("1 2 5\n2 3 2\n1 3 1\n"), "example", format.Options{})
	if err != nil {
		log.Fatal(err)
	}
	source, _ := g.Lookup("1")
	sink, _ := g.Lookup("3")
	f, err := flow.Maximum(ctx, g, source, sink, flow.Options{})
	if err != nil {
		log.Fatal(err)
	}
	defer f.Close()
	fmt.Println(f.Value)
	for e := range f.Cut() {
		fmt.Println(g.Name(e.From), g.Name(e.To), e.Weight)
	}
	// Output:
	// 3
	// 1 3 1
	// 2 3 2
}
