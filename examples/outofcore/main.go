// Outofcore finds the vertex farthest from the first, within a memory budget. It
// shows the library without package cli: the budget is given once, to the graph,
// and nothing else changes when the file is larger than memory.
//
//	go run ./examples/outofcore samples/towns.txt
package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/graph/format"
	"github.com/pregel-go/pregel/programs/paths"
	"github.com/pregel-go/pregel/spill"
)

func farthest(ctx context.Context, path string, budget *spill.Budget) (name string, hops uint32, err error) {
	g, err := format.Read(ctx, path, format.Options{Options: graph.Options{Undirected: true, Budget: budget}})
	if err != nil {
		return "", 0, err
	}
	defer func() { err = errors.Join(err, g.Close()) }() // removes what was spilled
	if g.Vertices() == 0 {
		return "", 0, errors.New("the graph is empty")
	}

	result, err := paths.BFS(ctx, g, g.AtOrdinal(0))
	if err != nil {
		return "", 0, err
	}
	for v, visit := range result.All() {
		if result.Visited(v) && visit.Depth >= hops {
			name, hops = g.Name(v), visit.Depth
		}
	}
	return name, hops, result.Close()
}

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: outofcore GRAPH")
	}
	budget := spill.NewBudget(128<<20, "")
	name, hops, err := farthest(context.Background(), os.Args[1], budget)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s is %d hops away; %d bytes were spilled\n", name, hops, budget.Spilled())
}
