package communities_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/pregel-go/pregel/graph/format"
	"github.com/pregel-go/pregel/programs/communities"
)

func ExampleTriangles() {
	ctx := context.Background()
	g, err := format.Decode(ctx, strings.NewReader("1 2\n2 3\n3 1\n3 4\n"), "example", format.Options{})
	if err != nil {
		log.Fatal(err)
	}
	corners, err := communities.Triangles(ctx, g)
	if err != nil {
		log.Fatal(err)
	}
	defer corners.Close()
	for v, c := range corners.All() {
		fmt.Println(g.Name(v), c.Triangles)
	}
	// Output:
	// 1 1
	// 2 1
	// 3 1
	// 4 0
}
