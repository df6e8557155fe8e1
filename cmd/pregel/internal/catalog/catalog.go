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

// All returns the programs, each with flags of its own.
func All() []*cli.Command {
	return []*cli.Command{
		bfs(), sssp(), apsp(), wcc(), scc(), mst(), steinerTree(),
		pageRank(), betweenness(), stress(), closeness(), radiality(), cdlp(), lcc(), triangles(),
		independentSet(), dominatingSet(), vertexCover(), matching(), coloring(), maxflow(), connectivity(), mincut(),
	}
}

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
