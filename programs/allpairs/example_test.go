package allpairs_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/pregel-go/pregel/graph/format"
	"github.com/pregel-go/pregel/programs/allpairs"
	"github.com/pregel-go/pregel/vertex"
)

func ExampleDistances() {
	ctx := context.Background()
	g, err := format.Decode(ctx, strings.NewReader("1 2 4\n2 3 -1\n"), "example", format.Options{})
	if err != nil {
		log.Fatal(err)
	}
	err = allpairs.Distances(ctx, g, allpairs.Options{}, func(from vertex.ID, distances []float64) error {
		last, _ := g.Lookup("3")
		_, err := fmt.Println(g.Name(from), "to 3 is", distances[last])
		return err
	})
	if err != nil {
		log.Fatal(err)
	}
	// Output:
	// 1 to 3 is 3
	// 2 to 3 is -1
	// 3 to 3 is 0
}
