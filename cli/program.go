package cli

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"iter"
	"reflect"
	"slices"
	"sync/atomic"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/command/console"
	"github.com/pregel-go/pregel/internal/engine"
	"github.com/pregel-go/pregel/internal/engine/emitted"
	"github.com/pregel-go/pregel/internal/engine/inspect"
	"github.com/pregel-go/pregel/internal/storage/csr"
	"github.com/pregel-go/pregel/vertex"
)

// A Flagged program declares flags of its own, usually for its fields.
type Flagged interface {
	Flags(flags *flag.FlagSet)
}

// A Starting program begins at the one vertex that --source names, which receives the message that Start returns.
// Any other program begins with all vertices awake.
type Starting[M any] interface {
	Start(source vertex.ID) M
}

// A Defaulting program says what to print for a vertex that was never computed. Such a vertex would otherwise show
// the zero value, which in a search would look like a depth of 0.
type Defaulting[V any] interface {
	Unreached() V
}

// A Repeating program says what the repeated edges of a graph become, unless the user gives --duplicates. A bill of
// materials, for example, needs [graph.AddWeights]. [Command.NeedsDuplicates] says what happens to a store that was
// imported with another choice.
type Repeating interface {
	Duplicates() graph.Duplicates
}

// Program returns the command that runs a vertex program once, and prints each
// vertex with its value:
//
//	func main() { cli.Main(cli.Program("maximum", Maximum{})) }
//
// A value that is a struct gives a column for each exported field, and a
// [vertex.ID] is printed as its name. Inner structs, slices, maps and times keep their types in JSON lines and Parquet.
// The flag --values reads first values from a file of the same columns. The program may be [Flagged], [Starting],
// [Defaulting] and [Repeating], and the command may be changed before it is run.
//
// A program that has [vertex.Rows] has those printed, in place of its values.
//
// If the program has a field for a column, its Setup is first called on an empty graph, to learn which
// columns to read. If the program reads a column of the edges, --duplicates is keep by default.
func Program[V, M any](name string, program vertex.Program[V, M]) *Command {
	p := &plainProgram{layout: layoutOf(reflect.TypeFor[V]()), sourceFlag: "source"}
	p.execute = func(ctx context.Context, job *Job, source vertex.ID, first reflect.Value) (*Answer, error) {
		return execute(ctx, job, p, program, source, first)
	}
	return p.command(name, program, reflect.TypeFor[Starting[M]](), reflect.TypeFor[Defaulting[V]]())
}

// execute is the part of [plainProgram.run] that needs the program's types.
func execute[V, M any](
	ctx context.Context, job *Job, p *plainProgram, program vertex.Program[V, M], source vertex.ID,
	first reflect.Value,
) (*Answer, error) {
	var start, initial bsp.Option
	if starting, ok := program.(Starting[M]); ok {
		start = bsp.Start(source, starting.Start(source))
	}
	if first.IsValid() {
		all, _ := first.Interface().([]V)
		initial = bsp.Initial(func(v vertex.ID) (value V) {
			if int(v) < len(all) { // an editor may have added more
				value = all[v]
			}
			return value
		})
	}
	options := bsp.Options(job.Options...)
	result, err := bsp.Run(ctx, job.Graph, inspect.Fresh(program), options, job.InParts, start, initial)
	if err != nil {
		return nil, err
	}
	if rows := bsp.RowsOf[any](result); mem.Inside[emitted.Listing](rows).Rows != nil {
		return RowsAnswer(job, rows), nil
	}
	defaulting, _ := program.(Defaulting[V])
	var unreached V
	if defaulting != nil {
		unreached = defaulting.Unreached()
	}
	writeRows := func(t *Table) error {
		var zeros atomic.Int64 // set to 1 once an unreached vertex is printed with the zero value
		VertexRows(t, result, func(t *Table, vertices iter.Seq2[vertex.ID, V]) {
			var v vertex.ID
			var value V
			parts := p.layout.split(reflect.ValueOf(&value).Elem())
			for v, value = range vertices {
				switch {
				case result.Visited(v) || first.IsValid():
				case defaulting != nil:
					value = unreached
				case zeros.Load() == 0:
					zeros.Store(1)
				}
				t.vertexRow(&p.layout, v, parts, result.Visited(v), result.Vertices)
			}
		})
		p.warnOfZeros(job, zeros.Load())
		return nil
	}
	return &Answer{Columns: p.layout.names, Rows: writeRows, Example: p.layout.example, Close: result.Close}, nil
}

// command builds the Command for a program. The types starting and defaulting are the interfaces [Starting] and
// [Defaulting], instantiated for the program's message and value types.
func (p *plainProgram) command(name string, program any, starting, defaulting reflect.Type) *Command {
	c := &Command{Name: name, Summary: "Run the vertex program " + name}
	errs := [5]error{
		inspect.CheckMethod(program, reflect.TypeFor[Repeating](), meantAsDuplicates),
		inspect.CheckMethod(program, reflect.TypeFor[Flagged](), meantAsFlags),
		inspect.CheckMethod(program, starting, meantAsStart),
		inspect.CheckMethod(program, defaulting, meantAsUnreached),
	}
	p.flagged, _ = program.(Flagged)
	p.starts = reflect.TypeOf(program).Implements(starting)
	if p.flagged != nil {
		errs[4] = checkFlagsAreKept(p.flagged)
	}
	if repeating, ok := program.(Repeating); ok {
		c.Duplicates, c.NeedsDuplicates = repeating.Duplicates(), true
	}
	if p.starts {
		c.Required = []string{p.sourceFlag}
	}
	c.Flags = func(f *flag.FlagSet) {
		p.declare(f)
		if p.starts && slices.Contains(c.Required, "source") {
			c.Required[slices.Index(c.Required, "source")] = p.sourceFlag
		}
	}
	c.Run = p.run
	c.methodErr = errors.Join(errs[:]...)
	c.unverifiedRun = c.Run
	c.usedColumns = func(ctx context.Context) csr.Wishes { return engine.NeededColumns(ctx, program) }
	return c
}

// A plainProgram holds the state of a command made by [Program]. It is not generic, so its methods are compiled
// only once.
type plainProgram struct {
	layout  layout
	flagged Flagged
	starts  bool
	execute func(ctx context.Context, job *Job, source vertex.ID, first reflect.Value) (*Answer, error)

	sourceFlag, source string // the name of --source, which may have a prefix, and its value
	values             valuesFlags
}

func (p *plainProgram) declare(f *flag.FlagSet) {
	if p.flagged != nil {
		p.flagged.Flags(f)
	}
	if p.starts {
		p.sourceFlag = freeFlagName(f, "source")
		f.StringVar(&p.source, p.sourceFlag, "", "`ID` of the vertex to start from")
	}
	p.values.declare(f)
}

func (p *plainProgram) run(ctx context.Context, job *Job) (_ *Answer, err error) {
	var source vertex.ID
	if p.starts {
		if source, err = job.Vertex(p.sourceFlag, p.source); err != nil {
			return nil, err
		}
	}
	if p.values.path == "" && p.values.skipGone {
		return nil, console.Usagef("--%s needs --%s", p.values.skipName, p.values.name)
	}
	if p.values.path == "" {
		return p.execute(ctx, job, source, reflect.Value{})
	}
	first, release, err := p.layout.read(job, p.values)
	if err != nil {
		fault.Foresee(err, int64(job.Graph.Vertices()), 0)
		return nil, fmt.Errorf("--%s: %w", p.values.name, err)
	}
	defer release()
	return p.execute(ctx, job, source, first)
}

// warnOfZeros warns if any rank has printed the zero value for a vertex that was never computed.
func (p *plainProgram) warnOfZeros(job *Job, zeros int64) {
	if slices.Max(job.OfAllRanks(float64(zeros))) > 0 {
		job.Warnf("some vertices were never reached, and are printed with zero values; "+
			"give the program a method Unreached() %s", p.layout.of)
	}
}
