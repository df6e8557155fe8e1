package cli

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"reflect"
	"slices"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/engine/inspect"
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

// A Defaulting program says what to print for a vertex that was never computed, which
// would otherwise have the zero value: a depth of 0, in a search.
type Defaulting[V any] interface {
	Unreached() V
}

// Program returns the command that runs a vertex program once, and prints each
// vertex with its value:
//
//	func main() { cli.Main(cli.Program("maximum", Maximum{})) }
//
// A value that is a struct gives a column for each exported field, and a
// [vertex.ID] is printed as its name. The flag --values reads first values from a
// file of the same columns. The program may be [Flagged], [Starting] and [Defaulting],
// and the command may be changed before it is run.
func Program[V, M any](name string, program vertex.Program[V, M]) *Command {
	p, c := &plainProgram[V, M]{program: program, sourceFlag: "source"}, &Command{Name: name, Summary: "Run the vertex program " + name}
	var slips [4]error
	p.flagged, slips[0] = inspect.Optional[Flagged](program, meantAsFlags)
	p.starting, slips[1] = inspect.Optional[Starting[M]](program, meantAsStart[M])
	p.defaulting, slips[2] = inspect.Optional[Defaulting[V]](program, meantAsUnreached[V])
	if p.flagged != nil {
		slips[3] = checkFlagsAreKept(p.flagged)
	}
	if p.starting != nil {
		c.Required = []string{p.sourceFlag}
	}
	c.Flags = func(f *flag.FlagSet) {
		if p.declare(f); p.starting != nil && slices.Contains(c.Required, "source") {
			c.Required[slices.Index(c.Required, "source")] = p.sourceFlag
		}
	}
	c.Run, c.slip = p.run, errors.Join(slips[:]...)
	c.bare = c.Run
	return c
}

// A plainProgram is what is behind the command of [Program].
type plainProgram[V, M any] struct {
	program    vertex.Program[V, M]
	flagged    Flagged
	starting   Starting[M]
	defaulting Defaulting[V]

	sourceFlag, valuesFlag string // their names
	source, initial        string
}

func (p *plainProgram[V, M]) declare(f *flag.FlagSet) {
	if p.flagged != nil {
		p.flagged.Flags(f)
	}
	if p.starting != nil {
		p.sourceFlag = unclaimed(f, "source")
		f.StringVar(&p.source, p.sourceFlag, "", "`ID` of the vertex to start from")
	}
	p.valuesFlag = unclaimed(f, "values")
	f.StringVar(&p.initial, p.valuesFlag, "", "`FILE` of first values: an id and its value to a line, as in the output")
}

func (p *plainProgram[V, M]) run(ctx context.Context, job *Job) (*Answer, error) {
	options, layout := job.Options, layoutOf[V]()
	if p.starting != nil {
		v, err := job.Vertex(p.sourceFlag, p.source)
		if err != nil {
			return nil, err
		}
		options = append(options, bsp.Start(v, p.starting.Start(v)))
	}
	if p.initial != "" {
		first, release, err := layout.read(ctx, job, p.initial)
		if err != nil {
			fault.Foresee(err, int64(job.Graph.Vertices()), 0)
			return nil, fmt.Errorf("--%s: %w", p.valuesFlag, err)
		}
		defer release()
		options = append(options, bsp.Initial(first))
	}
	result, err := bsp.Run(ctx, job.Graph, inspect.Fresh(p.program), options...)
	if err != nil {
		return nil, err
	}
	return &Answer{Columns: layout.names, Rows: layout.rows(result, p.unreached(job)), Close: result.Close}, nil
}

// unreached returns what is done to the value of a vertex that was never computed.
func (p *plainProgram[V, M]) unreached(job *Job) func(*V) {
	warned := false
	return func(value *V) {
		switch {
		case p.initial != "":
		case p.defaulting != nil:
			*value = p.defaulting.Unreached()
		case !warned:
			job.Warnf("some vertices were never reached, and are printed with zero values; give the program a method Unreached() %s", reflect.TypeFor[V]())
			warned = true
		}
	}
}

// This lets programs inline what the engine's loops call: see bsp/inlining.go.
var _ = Program[int, int]
