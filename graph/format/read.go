// Package format reads and writes graph files.
//
// [Read] finds a file's compression, encoding and format from its content. It
// gives the graph that a clean file would, or an error that names the file, the
// line and the cause; what it had to decide is told by [Describe].
package format

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/parallel"
	"github.com/pregel-go/pregel/internal/base/progress"
	"github.com/pregel-go/pregel/spill"
)

// Options says how to read a graph. The zero value detects everything.
type Options struct {
	// Options says how to build the graph. Its direction is the format's if the
	// format has one, and otherwise directed, unless Undirected or Directed is set.
	graph.Options
	Directed bool

	// Format, one of [Readable], overrides detection.
	Format string
	// Vertices is a file of further vertices, one to a line. If its name ends in
	// .v, as in Graphalytics, an edge to any other vertex is an error.
	Vertices string
	// Columns picks a table's source, target and, optionally, weight, each by
	// its name in the header or its number from 1.
	Columns []string
	// Header, "yes" or "no", says whether a table's first row is a header.
	Header string
	// Decimal, "point" or "comma", is the decimal mark of a table's weights.
	Decimal string
	// Encoding, such as "shift_jis", is that of a file that is neither Unicode
	// nor Windows-1252.
	Encoding string
	// Progress, if set, is told how many bytes of the input have been read, and
	// their total or 0.
	Progress func(done, total int64)
}

// A SyntaxError is a place in a file that cannot be read.
type SyntaxError struct {
	File    string
	Line    int64 // from 1; 0 if the file as a whole is at fault
	Problem string
}

func (e *SyntaxError) Error() string {
	if e.Line == 0 {
		return e.File + ": " + e.Problem
	}
	return fmt.Sprintf("%s:%d: %s", e.File, e.Line, e.Problem)
}

// Read reads the graph at path: a file, a directory of part files, a store, or
// "-" for standard input. The caller should close the graph.
func Read(ctx context.Context, path string, o Options) (*graph.Graph, error) {
	if path == "-" {
		return Decode(ctx, os.Stdin, "standard input", o)
	}
	if spill.IsStore(path) {
		return openStore(path, o)
	}
	return load(ctx, o, func(l *loader) { l.readPath(path) })
}

// Decode is [Read] for a stream. Name is used in errors, and its extension as a hint.
func Decode(ctx context.Context, r io.Reader, name string, o Options) (*graph.Graph, error) {
	return load(ctx, o, func(l *loader) {
		l.progress.tracker.Begin(progress.Reading, 0)
		l.readVertices(o.Vertices)
		l.readStream(patientReader{ctx, r}, name)
	})
}

// openStore refuses options that a store was not made with, rather than ignore them.
func openStore(dir string, o Options) (*graph.Graph, error) {
	g, err := graph.Open(dir, o.Budget)
	if err != nil {
		return nil, err
	}
	var problem string
	switch info := g.Info(); {
	case o.Store != "":
		problem = "is already a store"
	case o.Undirected && g.Directed():
		problem = "was imported as directed; import it again as undirected"
	case o.Directed && !g.Directed():
		problem = "was imported as undirected; import it again as directed"
	case o.Duplicates != graph.KeepLightest && o.Duplicates != info.Duplicates && info.Repeats > 0:
		problem = fmt.Sprintf("was imported with its %d repeated edges treated by %q; import it again with --duplicates %s",
			info.Repeats, info.Duplicates, o.Duplicates)
	case o.Format+o.Vertices+o.Header+o.Decimal+o.Encoding != "" || o.Columns != nil:
		problem = "is a store; options for reading a file apply when it is imported"
	default:
		return g, nil
	}
	return nil, errors.Join(errors.New(dir+" "+problem), g.Close())
}

// A loader is the state of one Read.
type loader struct {
	Options
	ctx      context.Context //nolint:containedctx // lives for one call
	builder  *graph.Builder
	account  *spill.Account
	sinks    []*sink // by worker
	declared *vertexSet
	progress meter

	format     *reader  // of the first file
	table      *dialect // of the first file, if that is a table
	undirected bool     // says the file
	findings   findings
}

func load(ctx context.Context, o Options, read func(*loader)) (g *graph.Graph, err error) {
	if err := o.Validate(); err != nil {
		return nil, err
	}
	if o.Budget == nil {
		o.Budget = spill.Default()
	}
	l := &loader{Options: o, ctx: ctx, builder: graph.NewBuilder(o.Options), account: o.Budget.NewAccount()}
	l.progress.report, l.progress.tracker = o.Progress, progress.Of(ctx)
	defer func() {
		l.account.Close()
		fault.Foresee(err, 0, 0)
		err = errors.Join(err, l.builder.Discard())
	}()
	defer fault.Catch(&err)
	fault.Check(l.builder.Err())
	for range parallel.Within(o.Budget.Limit(), o.Workers) {
		l.sinks = append(l.sinks, &sink{loader: l, batch: l.builder.NewBatch()})
	}
	read(l)
	for _, s := range l.sinks {
		s.batch.Flush()
	}
	l.builder.SetUndirected(o.Undirected || l.undirected && !o.Directed)
	l.builder.SetNote(findingsNote, l.conclude())
	l.sinks, l.declared = nil, nil
	l.account.Close()
	return l.builder.Build(ctx)
}

// Validate returns an error if the options make no sense, whatever the file.
func (o *Options) Validate() error {
	switch {
	case o.Directed && o.Undirected:
		return errors.New("a graph cannot be both directed and undirected")
	case o.Format != "" && readerNamed(o.Format) == nil:
		return fmt.Errorf("%q is not a format; use one of %s", o.Format, strings.Join(Readable(), ", "))
	case o.Columns != nil && len(o.Columns) != 2 && len(o.Columns) != 3:
		return errors.New("columns must be the source and the target, and optionally the weight")
	case o.Header != "" && o.Header != "yes" && o.Header != "no":
		return fmt.Errorf("header must be yes or no, not %q", o.Header)
	case o.Decimal != "" && o.Decimal != "point" && o.Decimal != "comma":
		return fmt.Errorf("the decimal mark must be point or comma, not %q", o.Decimal)
	}
	_, err := namedEncoding(o.Encoding)
	return err
}

func (l *loader) readPath(path string) {
	path, vertices := l.graphalyticsPair(path)
	parts := listParts(path)
	for _, part := range parts {
		if info, err := os.Stat(part); err == nil && info.Mode().IsRegular() {
			l.progress.total += info.Size()
		}
	}
	if len(parts) > 1 {
		l.findings.Parts = len(parts)
	}
	l.progress.tracker.Begin(progress.Reading, l.progress.total)
	l.readVertices(vertices)
	for _, part := range parts {
		l.withFile(part, func(r io.Reader) { l.readStream(r, part) })
	}
}

func (l *loader) withFile(path string, use func(io.Reader)) {
	file, err := os.Open(path)
	fault.Check(err)
	defer file.Close() //nolint:errcheck // only read
	if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
		use(file)
	} else {
		use(patientReader{l.ctx, file})
	}
}

// listParts returns path, or if it is a directory its files, without the
// markers and checksums that Spark and Hadoop put beside them.
func listParts(path string) (parts []string) {
	info, err := os.Stat(path)
	fault.Check(err)
	if !info.IsDir() {
		return []string{path}
	}
	entries, err := os.ReadDir(path)
	fault.Check(err)
	for _, entry := range entries {
		if name := entry.Name(); name[0] != '.' && name[0] != '_' {
			parts = append(parts, listParts(filepath.Join(path, name))...)
		}
	}
	if len(parts) == 0 {
		fault.Check(&SyntaxError{File: path, Problem: "the directory holds no part files, and is not a store"})
	}
	return parts
}

func (l *loader) readStream(r io.Reader, name string) {
	t := l.openText(r, name, &l.progress)
	defer t.close()
	switch {
	case l.format == nil && l.findings.Parts > 0 && t.blank():
		return
	case l.format == nil:
		l.format = l.detect(t)
		if l.findings.Parts > 0 && !l.format.divisible {
			t.failFile("a directory of part files must hold edge lists, adjacency lists or Parquet, and this is %s", l.format.title)
		}
		if (l.Columns != nil || l.Header != "" && l.format.name != "matrix") && !l.format.columns {
			t.failFile("columns and a header can be chosen only for a table, and this is %s", l.format.title)
		}
		l.findings.Format = l.format.title
	case t.parquet != (l.format.name == "parquet") && !t.blank():
		t.failFile("the directory mixes Parquet and text files")
	case t.blank():
		return
	}
	l.format.read(l, t)
}
