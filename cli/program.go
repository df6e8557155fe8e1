package cli

import (
	"context"
	"flag"
	"fmt"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/internal/values"
	"github.com/pregel-go/pregel/vertex"
)

// A Flagged program declares flags of its own, usually for its fields.
type Flagged interface {
	Flags(flags *flag.FlagSet)
}

// A Starting program begins at one vertex, named by --source, with the message
// that Start returns. Any other begins at all.
type Starting[M any] interface {
	Start(source vertex.ID) M
}

// Program returns the command that runs a vertex program once, and prints each
// vertex with its value:
//
//	func main() { cli.Main(cli.Program("maximum", Maximum{})) }
//
// A value that is a struct gives a column for each exported field, and a
// [vertex.ID] is printed as its name. The flag --values reads first values from a
// file of the same columns. The program may be [Flagged] and [Starting], and the
// command may be changed before it is run.
func Program[V, M any](name string, program vertex.Program[V, M]) *Command {
	var source, initial string
	starting, starts := program.(Starting[M])
	c := &Command{Name: name, Summary: "Run the vertex program " + name}
	c.Flags = func(f *flag.FlagSet) {
		if p, ok := program.(Flagged); ok {
			p.Flags(f)
		}
		if starts {
			f.StringVar(&source, "source", "", "`ID` of the vertex to start from")
		}
		f.StringVar(&initial, "values", "", "`FILE` of first values: an id and its value to a line, as in the output")
	}
	if starts {
		c.Required = []string{"source"}
	}
	c.Run = func(ctx context.Context, job *Job) (*Answer, error) {
		options, layout := job.Options, layoutOf[V]()
		if starts {
			v, err := job.Vertex("source", source)
			if err != nil {
				return nil, err
			}
			options = append(options, bsp.Start(v, starting.Start(v)))
		}
		if initial != "" {
			first, release, err := layout.read(ctx, job, initial)
			if err != nil {
				return nil, fmt.Errorf("--values: %w", err)
			}
			defer release()
			options = append(options, bsp.Initial(first))
		}
		result, err := bsp.Run(ctx, job.Graph, values.Fresh(program), options...)
		if err != nil {
			return nil, err
		}
		return &Answer{Columns: layout.names, Rows: layout.rows(result), Close: result.Close}, nil
	}
	return c
}

// This lets programs inline what the engine's loops call: see bsp/inlining.go.
var _ = Program[int, int]
