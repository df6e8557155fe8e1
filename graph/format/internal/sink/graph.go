// Package sink is the one way from the readers of all formats to the graph's builder. It turns fields into the
// names of vertices, passes on the cells of the columns that are kept, and counts what is unusual for the report.
//
// A reader is given a [Graph], and adds edges through [Graph.Serial] or [Graph.InParallel]. Failures are thrown.
package sink

import (
	"context"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/graph/format/internal/report"
	"github.com/pregel-go/pregel/graph/format/internal/roles"
	"github.com/pregel-go/pregel/graph/format/internal/settings"
	"github.com/pregel-go/pregel/graph/format/internal/text"
	"github.com/pregel-go/pregel/internal/base/parallel"
	"github.com/pregel-go/pregel/internal/base/progress"
	"github.com/pregel-go/pregel/internal/storage/build"
	"github.com/pregel-go/pregel/internal/storage/csr"
	"github.com/pregel-go/pregel/spill"
)

// A Graph is a graph that is being read. Only its workers may be used concurrently, each by one goroutine.
type Graph struct {
	Options *settings.Options
	Report  *report.Report
	Columns *Columns
	Hints   Hints          // what an earlier attempt at the same input has learnt
	Folders []roles.Column // the columns that the folders of the current part give to its rows

	// Undirected is set by a reader if the file says so. The options take precedence.
	Undirected bool
	// UnitWeights is set if the format says that an edge without a weight weighs 1, which then needs no warning.
	UnitWeights bool

	builder    *graph.Builder
	account    *spill.Account
	tracker    *progress.Tracker
	workers    []*Worker
	buffers    [][]byte // for each worker, the memory of its chunk
	part       int      // the index of the current file among all files of the read
	ids        idRules
	weightless bool       // the options leave all weights out
	declared   *vertexSet // the only vertices that edges may name, or nil
	probe      *Probe     // nil unless the ids of the edges are being watched
}

// New returns an empty graph, whose progress goes to the tracker in ctx. The options must have a budget. The caller
// must check [Graph.Err], and must call [Graph.Close].
func New(ctx context.Context, o *settings.Options, h Hints) *Graph {
	g := &Graph{
		Options: o, Report: new(report.Report), Hints: h, weightless: o.Weight == settings.NoWeight,
		builder: graph.NewBuilder(o.Options), account: o.Budget.NewAccount(), tracker: progress.Of(ctx),
	}
	if g.Err() != nil {
		return g
	}
	for range parallel.Within(o.Budget.Limit(), o.Workers) {
		g.workers = append(g.workers, &Worker{
			graph:     g,
			batch:     g.builder.NewBatch(),
			fieldsMet: map[columnKey]*build.Field{},
			filled:    map[*build.Field]int64{},
		})
	}
	g.buffers = make([][]byte, len(g.workers))
	input := g.Serial().inner().Input
	input.Dates = o.Dates
	g.Columns = &Columns{options: o, newField: input.Field, fields: map[columnKey]*build.Field{}}
	return g
}

// Err returns the builder's failure, if there has been one.
func (g *Graph) Err() error { return g.builder.Err() }

// TextConfig returns how to open a file of edges for this graph.
func (g *Graph) TextConfig() text.Config {
	o := g.Options
	return text.Config{
		Budget: o.Budget, Encoding: o.Encoding, NoComments: o.Comments == "no", Buffers: g.account, Err: g.Err,
	}
}

// StartPart begins a file of edges, which has the given index among the parts of the graph.
func (g *Graph) StartPart(index int, folders []roles.Column) {
	g.part = index
	g.Folders = folders
	g.Serial().reorder(0)
}

// StartVertices begins a table of vertices, whose rows come after the rows of all earlier files.
func (g *Graph) StartVertices() { g.StartPart(g.part+1, nil) }

// Serial returns the worker for a reader that uses one goroutine.
func (g *Graph) Serial() *Worker { return g.workers[0] }

// InParallel has the workers parse the rest of a file, chunk by chunk. See [text.File.InParallel].
func (g *Graph) InParallel(t *text.File, parse func(w *Worker, chunk *text.Lines)) {
	t.InParallel(g.buffers, func(worker int, chunk *text.Lines) {
		w := g.workers[worker]
		w.reorder(chunk.Number + 1)
		parse(w, chunk)
	})
}

// EdgesRead returns how many edges all workers have added.
func (g *Graph) EdgesRead() (n uint64) {
	for _, w := range g.workers {
		n += uint64(w.edges)
	}
	return n
}

// DeclareVertices parses the number n of vertices that a file declares, adds the vertices 1 to n, and returns n.
func (g *Graph) DeclareVertices(at *text.Lines, field []byte) uint64 {
	n := at.Count(field, "the number of vertices")
	if n > graph.MaxVertices {
		at.Fail("%d vertices are more than the limit of %d", n, uint64(graph.MaxVertices))
	}
	g.builder.AddRange(1, n)
	return n
}

// AddRange adds count vertices, numbered from first.
func (g *Graph) AddRange(first, count uint64) { g.builder.AddRange(first, count) }

// SetNote leaves a note on the graph. Notes are kept in stores.
func (g *Graph) SetNote(name, value string) { g.builder.SetNote(name, value) }

// Finish ends the reading, and completes the report. It throws if the input, which errors call name, lacks a column
// that the options keep, and may throw a [*RereadError].
func (g *Graph) Finish(name string) {
	for _, w := range g.workers {
		w.batch.Flush()
	}
	g.builder.SetUndirected(g.Options.Undirected || g.Undirected && !g.Options.Directed)
	if unread := g.Columns.finish(name, g.Report); unread != "" {
		g.SetNote(csr.UnreadNote, unread)
	}
	g.summarize()
}

// Build frees the memory of the reading, and builds the graph. It follows [Graph.Finish].
func (g *Graph) Build(ctx context.Context) (*graph.Graph, error) {
	g.workers = nil
	g.buffers = nil
	g.declared = nil
	g.Columns = nil
	g.account.Close()
	return g.builder.Build(ctx)
}

// Close releases everything except a graph that has been built.
func (g *Graph) Close() error {
	g.account.Close()
	return g.builder.Discard()
}
