// Package format reads and writes graph files.
//
// [Read] finds a file's compression, encoding and format from its content. It gives the graph that a clean file
// would, or an error that names the file, the line and the cause. [Describe] tells what Read had to decide.
//
// [Write] writes a graph in one of the [Writable] formats. [ReadLines], [ReadRows] and [Options.ReadVertices] read
// the lists and tables that go with a graph.
package format

import (
	"cmp"
	"context"
	"errors"
	"io"
	"os"
	_ "time/tzdata" // A column of times in named zones must be read alike on every machine.

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/graph/format/internal/benchmark"
	"github.com/pregel-go/pregel/graph/format/internal/lake"
	"github.com/pregel-go/pregel/graph/format/internal/roles"
	"github.com/pregel-go/pregel/graph/format/internal/settings"
	"github.com/pregel-go/pregel/graph/format/internal/sink"
	"github.com/pregel-go/pregel/graph/format/internal/text"
	"github.com/pregel-go/pregel/graph/format/internal/vertextable"
	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/progress"
	"github.com/pregel-go/pregel/internal/storage/csr"
	"github.com/pregel-go/pregel/spill"
)

// Read reads the graph at path: a file, a directory of part files, a store, or "-" for standard input. The caller
// should close the graph.
func Read(ctx context.Context, path string, o Options) (*graph.Graph, error) {
	if path == "-" {
		return Decode(ctx, os.Stdin, "standard input", o)
	}
	if spill.IsStore(path) {
		return openStore(path, o)
	}
	var hints sink.Hints
	for {
		g, learnt, err := load(ctx, path, o, hints, func(out *sink.Graph) { readPath(ctx, out, path) })
		if learnt == hints || !canReread(path) {
			return g, err
		}
		hints = learnt
	}
}

// canReread reports whether a path gives the same bytes again, as a pipe does not.
func canReread(path string) bool {
	info, err := os.Stat(path)
	return err == nil && (info.Mode().IsRegular() || info.IsDir())
}

// Decode is [Read] for a stream. Errors call the stream name, and the extension of name is a hint at the format.
// The few inputs that Read has to read twice are errors here, which name the option that settles them.
func Decode(ctx context.Context, r io.Reader, name string, o Options) (*graph.Graph, error) {
	g, _, err := load(ctx, name, o, sink.Hints{}, func(out *sink.Graph) {
		edges := newEdgeFiles(ctx, out, 0)
		vertextable.WithEdges(ctx, out, o.Vertices, o.MoreVertices, func() {
			edges.read(text.OpenStream(ctx, r, name, edges.config), 0, nil)
		})
	})
	return g, err
}

// ReadJoin reads the options' tables of vertices as a graph without edges, for [graph.Filter.Join]. The ids are
// matched to the vertices of g, and an id that g lacks is an error. The caller should close the result.
func ReadJoin(ctx context.Context, g *graph.Graph, o Options) (*graph.Graph, error) {
	paths := o.VertexTables()
	if paths == nil {
		return nil, errors.New("there is no table of vertices to read")
	}
	if g.Info().Labeled {
		o.IDs = "text"
	}
	known := func(name []byte) bool {
		_, found := g.Lookup(text.AsUTF8(name))
		return found
	}
	joined, _, err := load(ctx, paths[0], o, sink.Hints{}, func(out *sink.Graph) {
		vertextable.Join(ctx, out, paths, known)
	})
	return joined, err
}

// load makes one attempt to build a graph from what read adds. It also returns the hints for another attempt, which
// differ from the given hints only if the input has to be read again.
func load(
	ctx context.Context, name string, o Options, hints sink.Hints, read func(*sink.Graph),
) (g *graph.Graph, learnt sink.Hints, err error) {
	if err := o.Validate(); err != nil {
		return nil, hints, err
	}
	if o.Budget == nil {
		o.Budget = spill.Default()
	}
	out := sink.New(ctx, (*settings.Options)(&o), hints)
	defer func() {
		learnt = hints
		if again, ok := errors.AsType[*sink.RereadError](err); ok {
			learnt = again.Hints
		}
		fault.Foresee(err, 0, 0)
		err = errors.Join(publicError(err), out.Close())
	}()
	defer fault.Catch(&err)
	fault.Check(out.Err())
	read(out)
	out.Finish(name)
	out.SetNote(csr.DescriptionNote, descriptionNote(out.Report))
	g, err = out.Build(ctx)
	return g, hints, err
}

// readPath adds a file or a directory of parts to a graph, along with the tables of vertices.
func readPath(ctx context.Context, out *sink.Graph, path string) {
	path, vertices := benchmark.GraphalyticsPair(out, path)
	parts := lake.Parts(path)
	var size int64
	for _, part := range parts {
		if info, err := os.Stat(part.Path); err == nil && info.Mode().IsRegular() {
			size += info.Size()
		}
	}
	if len(parts) > 1 {
		out.Report.Parts = len(parts)
	}
	edges := newEdgeFiles(ctx, out, size)
	vertextable.WithEdges(ctx, out, vertices, out.Options.MoreVertices, func() {
		for i, part := range parts {
			edges.read(text.Open(ctx, part.Path, edges.config), i, part.Folders)
		}
	})
}

// An edgeFiles reads the files that hold a graph's edges. All must have the format of the first.
type edgeFiles struct {
	out    *sink.Graph
	config text.Config // how to open each file
	format *fileFormat // nil until a file that is not blank has been read
}

// newEdgeFiles begins to report progress through total bytes, which is 0 if the size is unknown.
func newEdgeFiles(ctx context.Context, out *sink.Graph, total int64) *edgeFiles {
	tracker := progress.Of(ctx)
	tracker.Begin(progress.Reading, total)
	e := &edgeFiles{out: out, config: out.TextConfig()}
	var done int64
	e.config.Count = func(bytes int64) {
		tracker.Add(bytes)
		done += bytes
		if out.Options.Progress != nil {
			out.Options.Progress(done, total)
		}
	}
	return e
}

// read adds one file to the graph, and closes the file.
func (e *edgeFiles) read(t *text.File, part int, folders []roles.Column) {
	defer t.Close()
	found := e.out.Report
	found.Compression = cmp.Or(t.Compression, found.Compression)
	found.Encoding = cmp.Or(t.Encoding, found.Encoding)
	e.out.StartPart(part, folders)
	switch {
	case found.Parts > 0 && t.Blank():
		return
	case e.format == nil:
		e.settleFormat(t)
	case t.Parquet != e.format.is(binary):
		t.FailFile("the directory mixes Parquet and text files")
	}
	e.format.read(e.out, t)
}

// settleFormat finds the format of the first file, and prepares the graph for it.
func (e *edgeFiles) settleFormat(t *text.File) {
	o := e.out.Options
	inParts := e.out.Report.Parts > 0
	f := detect(t, o, inParts)
	if inParts && !f.is(divisible) {
		t.FailFile("a directory of part files must hold tables, adjacency lists, JSON lines or Parquet, and this is %s",
			f.title)
	}
	checkOptions(t, f, o)
	if o.Bipartite && !f.is(namesSides) {
		e.out.Separate("", "")
	}
	e.format = f
	e.out.Report.Format = f.title
	e.out.UnitWeights = f.is(unitWeights)
}
