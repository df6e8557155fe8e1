package bsp_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph/format"
	"github.com/pregel-go/pregel/vertex"
)

func ExampleRun() {
	ctx := context.Background()
	g, err := format.Decode(ctx, strings.NewReader("1 3\n2 3\n3 1\n"), "example", format.Options{})
	if err != nil {
		log.Fatal(err)
	}
	result, err := bsp.Run(ctx, g, inDegree{}, bsp.Workers(2))
	if err != nil {
		log.Fatal(err)
	}
	defer result.Close()
	for v, count := range result.All() {
		fmt.Println(g.Name(v), count)
	}
	// Output:
	// 1 1
	// 2 0
	// 3 2
}

// inDegree counts the edges that enter each vertex.
type inDegree struct{}

func (inDegree) Compute(v *vertex.Vertex[int, struct{}], messages []struct{}) {
	*v.Value() = len(messages)
	if v.Superstep() == 0 {
		v.Broadcast(struct{}{})
	}
	v.VoteToHalt()
}
