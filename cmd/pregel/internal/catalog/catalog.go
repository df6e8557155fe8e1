// Package catalog describes the shipped programs to the command line, with
// nothing that a user's program could not use.
package catalog

import (
	"context"
	"flag"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/cli"
)

// All returns the programs, each with flags of its own.
func All() []*cli.Command {
	all := []*cli.Command{
		bfs(), sssp(), apsp(), wcc(), orVertexProgram(scc()), mst(), steinerTree(),
		pageRank(), betweenness(), stress(), closeness(), radiality(), cdlp(), leiden(), kcore(), lcc(), triangles(),
		independentSet(), dominatingSet(), vertexCover(), matching(), coloring(),
		orVertexProgram(maxflow()), orVertexProgram(connectivity()), withClassic(mincut(), "exact", "karger", "contraction by exact rules, or at random"),
	}
	for _, c := range all {
		addExample(c)
	}
	return all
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

// withClassic gives a command the flag --method, which chooses between its usual method and that of [bsp.Classic].
func withClassic(c *cli.Command, usual, classic, help string) *cli.Command {
	method, flags, run := choice[bsp.Option]{usual, map[string]bsp.Option{usual: {}, classic: bsp.Classic()}}, c.Flags, c.Run
	c.Flags = func(f *flag.FlagSet) {
		if flags != nil {
			flags(f)
		}
		f.Var(&method, "method", fmt.Sprintf("`%s|%s`: %s", usual, classic, help))
	}
	c.Run = func(ctx context.Context, job *cli.Job) (*cli.Answer, error) {
		own := *job
		own.Options = slices.Concat(job.Options, []bsp.Option{method.value()})
		return run(ctx, &own)
	}
	return c
}

// orVertexProgram is withClassic for a command that works on plain arrays unless the graph is huge.
func orVertexProgram(c *cli.Command) *cli.Command {
	return withClassic(c, "auto", "vertex", "auto is a vertex program only on a huge graph; that is slower, but shared among ranks")
}
