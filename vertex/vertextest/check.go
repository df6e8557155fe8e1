package vertextest

import (
	"errors"
	"fmt"
	"reflect"
	"testing"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/engine/inspect"
	"github.com/pregel-go/pregel/partitioner"
	"github.com/pregel-go/pregel/spill"
	"github.com/pregel-go/pregel/vertex"
)

// maxSupersteps ends a run that would never halt. The option bsp.MaxSupersteps can raise the limit.
const maxSupersteps = 10_000

// Check runs a program many times: resumed from checkpoints, with messages pushed and pulled, on several numbers of
// workers, and with everything spilled to disk. Check fails the test at the first superstep and vertex at which a
// run differs from the first run, or at the first row that differs. It also fails the test if resuming loses a field of
// the program, or if the combiner is not associative on the messages that were sent. Check returns the final value of
// each vertex, by the vertex's name.
//
// A program that is a pointer is copied for each run. Workers share out blocks of at least 64 vertices, so a graph
// needs a few hundred vertices to exercise several workers.
func Check[V, M any](tb testing.TB, g *graph.Graph, program vertex.Program[V, M], options ...bsp.Option) map[string]V {
	tb.Helper()
	c := &checker[V, M]{tb: tb, graph: g, program: program, options: bsp.Options(options...), fields: history{}}
	want, final, err := c.run()
	must(tb, err)
	must(tb, c.checkCombiner(want))
	first, rows := c.takeFields(), c.rows

	const outside = "the program keeps state outside its values, messages and aggregators; see vertex.Keep"
	compare := func(mode, likely string, got []bsp.Call, err error) {
		tb.Helper()
		if difference := c.firstDifference(want, got, err != nil); difference != "" {
			tb.Fatalf("%s, the run first differs %s\nMost likely %s.", mode, difference, likely)
		} else if err != nil {
			tb.Fatalf("%s: %v", mode, err)
		} else if difference := firstRowDifference(rows, c.rows); difference != "" {
			tb.Fatalf("%s, %s\nMost likely %s.", mode, difference, likely)
		}
	}
	// The runs on one worker come first, because state that is shared by mistake could crash a run on several.
	got, _, err := c.run()
	const random = "; or it depends on the order of a map, the clock, or randomness other than Vertex.Rand"
	compare("run a second time", outside+random, got, err)
	second := c.takeFields()
	got, err = c.runResuming(want)
	compare("resumed from checkpoints", outside, got, err)
	must(tb, lostField(first, second, c.takeFields()))
	c.fields = nil
	got, _, err = c.run(bsp.Memory(spill.Always(tb.TempDir())))
	compare("with everything spilled", "values or messages share memory, which spilling copies", got, err)
	for _, workers := range []int{1, 2, 3, 7} {
		for name, delivery := range map[string]bsp.Delivery{"pushed": bsp.Push, "pulled": bsp.Pull} {
			partition := []partitioner.Partitioner{partitioner.Range, partitioner.Hash}[workers%2]
			got, _, err = c.run(bsp.Workers(workers), bsp.Deliver(delivery), bsp.Partition(partition))
			mode := fmt.Sprintf("%s on %d workers", name, workers)
			compare(mode, "Compute changes something other than its own vertex", got, err)
		}
	}
	return final
}

// A checker runs one program on one graph, in each mode that [Check] tries.
type checker[V, M any] struct {
	tb      testing.TB
	graph   *graph.Graph
	program vertex.Program[V, M]
	options bsp.Option
	// fields records the program's fields since the last call of takeFields. It is nil once recording has stopped.
	fields history
	rows   []string // the rows of the last run that came to its end
}

// takeFields returns the history of the program's fields, and starts a new history.
func (c *checker[V, M]) takeFields() (taken history) {
	taken, c.fields = c.fields, history{}
	return taken
}

// run runs a fresh copy of the program, on one worker unless mode says otherwise. It returns every call of Compute,
// and the final values by name.
func (c *checker[V, M]) run(mode ...bsp.Option) (calls []bsp.Call, final map[string]V, err error) {
	program := inspect.Fresh(c.program)
	result, err := bsp.Run(c.tb.Context(), c.graph, program, bsp.MaxSupersteps(maxSupersteps), c.options,
		bsp.Observe(func(s bsp.Step) {
			c.fields.note(c.graph, s.Superstep, "", reflect.Indirect(reflect.ValueOf(program)))
		}),
		bsp.Workers(1), bsp.Trace(func(call bsp.Call) { calls = append(calls, call) }), bsp.Options(mode...))
	if err != nil {
		return calls, nil, err
	}
	final = map[string]V{}
	for v, value := range result.All() {
		final[c.graph.Name(v)] = value
	}
	c.rows = nil
	for row := range bsp.RowsOf[any](result).All() {
		c.rows = append(c.rows, inspect.Format(c.graph, row))
	}
	return calls, final, result.Close()
}

// firstRowDifference describes the first row in which two runs differ, or returns "" if they agree.
func firstRowDifference(want, got []string) string {
	for i := range min(len(want), len(got)) {
		if got[i] != want[i] {
			return fmt.Sprintf("row %d differs:\n  first run: %s\n  this run:  %s", i+1, want[i], got[i])
		}
	}
	if len(got) != len(want) {
		return fmt.Sprintf("the run has %d rows, and the first run had %d.", len(got), len(want))
	}
	return ""
}

// runResuming suspends and resumes a run after each of its first supersteps, and then at growing intervals. It
// returns the calls of all the pieces together.
func (c *checker[V, M]) runResuming(want []bsp.Call) (all []bsp.Call, err error) {
	dir := c.tb.TempDir()
	for next := 0; len(all) <= len(want); next += 1 + next/4 {
		checkpoints, err := bsp.OpenCheckpoints(dir, bsp.CheckpointOptions{Resume: true})
		if err != nil {
			return all, err
		}
		calls, _, err := c.run(bsp.Checkpoint(checkpoints), bsp.Observe(func(s bsp.Step) {
			if s.Superstep >= next {
				checkpoints.Suspend()
			}
		}))
		all = append(all, calls...)
		err = errors.Join(err, checkpoints.Close())
		if !errors.Is(err, bsp.ErrSuspended) {
			return all, err
		}
	}
	return all, nil
}

// firstDifference describes the first call at which two runs differ, or returns "" if they agree. If the second run
// has failed, it may have fewer calls.
func (c *checker[V, M]) firstDifference(want, got []bsp.Call, failed bool) string {
	at := func(call bsp.Call) string {
		return fmt.Sprintf("in superstep %d at vertex %s", call.Superstep, c.graph.Name(call.Vertex))
	}
	for i := 0; i < len(got) || i < len(want) && !failed; i++ {
		switch {
		case i == len(got) || i < len(want) && before(want[i], got[i]):
			return at(want[i]) + ", which was not computed."
		case i == len(want) || before(got[i], want[i]):
			return at(got[i]) + ", which should not have been computed."
		case got[i].Describe(c.graph) != want[i].Describe(c.graph):
			return fmt.Sprintf("%s:\n  first run: %s\n  this run:  %s",
				at(got[i]), want[i].Describe(c.graph), got[i].Describe(c.graph))
		}
	}
	return ""
}

func before(a, b bsp.Call) bool {
	return a.Superstep < b.Superstep || a.Superstep == b.Superstep && a.Vertex < b.Vertex
}
