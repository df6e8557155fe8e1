// Package catalog describes the shipped programs to the command line, with
// nothing that a user's program could not use.
package catalog

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/pregel-go/pregel/cli"
)

// All returns a command for each shipped program, with flags of its own.
func All() []*cli.Command {
	all := []*cli.Command{
		bfs(), sssp(), apsp(), wcc(), scc(), mst(), steinerTree(),
		pageRank(), betweenness(), stress(), closeness(), radiality(),
		cdlp(), leiden(), kcore(), lcc(), triangles(), truss(), similar(),
		independentSet(), dominatingSet(), vertexCover(), matching(), coloring(),
		maxflow(), connectivity(), mincut(),
		listCycles(), topologicalSort(), randomWalks(),
	}
	for _, c := range all {
		addExample(c)
		if !slices.Contains(withinFloor, c.Name) {
			c.VertexBytes += UnpagedBytes
		}
	}
	return all
}

// withinFloor names the programs that keep nothing by vertex outside the engine.
var withinFloor = []string{"bfs", "sssp", "wcc", "mst", "pagerank"}

// UnpagedBytes is what any other program may keep for each vertex in arrays of its own, on top of what its command
// declares.
const UnpagedBytes = 15

// A choice is a flag whose value is one of a few names.
type choice[T any] struct {
	name    string
	options map[string]T
}

func (c *choice[T]) String() string { return c.name }

func (c *choice[T]) Set(name string) error {
	if _, known := c.options[name]; !known {
		return fmt.Errorf("choose one of %s", strings.Join(slices.Sorted(maps.Keys(c.options)), ", "))
	}
	c.name = name
	return nil
}

func (c *choice[T]) value() T { return c.options[c.name] }

// A twoMethods is the flag --method of a program that has a usual method and one other.
type twoMethods[T any] struct{ choice[T] }

// Type returns the name under which the flag's type was released. It is listed in api/commands.txt, and no help shows
// it.
func (*twoMethods[T]) Type() string { return "choice[github.com/pregel-go/pregel/bsp.Option]" }

// autoOrVertex returns the flag --method of a program that is serial unless the graph is huge.
func autoOrVertex[T any](automatic, vertexProgram T) *twoMethods[T] {
	return &twoMethods[T]{choice[T]{"auto", map[string]T{"auto": automatic, "vertex": vertexProgram}}}
}

// autoOrVertexUsage describes the flag of [autoOrVertex].
const autoOrVertexUsage = "`auto|vertex`: auto is a vertex program only on a huge graph; " +
	"that is slower, but shared among ranks"
