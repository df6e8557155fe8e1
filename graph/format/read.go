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
	"strings"
	_ "time/tzdata" // a column of times in named zones must be read alike on every machine

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/opaque"
	"github.com/pregel-go/pregel/internal/base/parallel"
	"github.com/pregel-go/pregel/internal/base/progress"
	"github.com/pregel-go/pregel/internal/storage/build"
	"github.com/pregel-go/pregel/internal/storage/csr"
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
	// Vertices is a list or table of further vertices. If its name ends in
	// .v, as in Graphalytics, an edge to any other vertex is an error.
	Vertices string
	// MoreVertices are further such tables. Where several give a vertex a value in one column, the first counts.
	MoreVertices []string
	// VertexID picks the column of those tables that has the ids, by its name or its number from 1.
	// Otherwise it is the column whose cells match the ids of the edges, or one with a name such as id.
	VertexID string
	// Dates, "dmy" or "mdy", is the order in dates such as 01/02/2024, for a column whose cells do not settle it.
	Dates string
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
	// Weight names the column or attribute that has the weights, or is "none". Otherwise
	// the names in Prefer are looked for before the usual ones.
	Weight string
	Prefer []string
	// Bipartite keeps the ids of the two ends apart: see [Description.Sides].
	Bipartite bool
	// IDs is "text" to take ids as they are written, or "numbers" to demand whole numbers. Otherwise,
	// in a table whose ids are all whole numbers, 2.0 is 2 and NA is missing.
	IDs string
	// Missing lists words that stand for a missing id. A row with one makes no edge.
	Missing []string
	// Names is the attribute that names the vertices, or "id", in a format that has attributes.
	Names string
	// Comments, "yes" or "no", says whether a table's rows that start with # are comments.
	Comments string
	// Normalize puts labels and cells in Unicode's form C, so that an accent is the same however it is encoded.
	Normalize bool
	// Keep names the columns or attributes of the edges and vertices that the graph is to have, or has [All].
	// A name that ends in a question mark need not be there. A store has those that it was made with.
	Keep []string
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
	var h hints
	for {
		g, err := load(ctx, path, o, h, func(l *loader) { l.readPath(path) })
		again, wanted := errors.AsType[*secondThought](err)
		if info, failed := os.Stat(path); !wanted || again.hints == h || failed != nil || !info.Mode().IsRegular() && !info.IsDir() {
			return g, err
		}
		h = again.hints
	}
}

// Decode is [Read] for a stream. Name is used in errors, and its extension as a hint.
func Decode(ctx context.Context, r io.Reader, name string, o Options) (*graph.Graph, error) {
	return load(ctx, name, o, hints{}, func(l *loader) {
		l.progress.tracker.Begin(progress.Reading, 0)
		l.withVertices(o.Vertices, func() { l.readStream(patientReader{ctx, r}, name) })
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
	case o.Format+o.Header+o.Decimal+o.Encoding+o.Weight+o.IDs+o.Names+o.Comments != "" || o.VertexTables() != nil ||
		o.Columns != nil || o.Missing != nil || o.Bipartite || o.Normalize:
		problem = "is a store; options for reading a file apply when it is imported"
	default:
		inner := opaque.Open((*csr.Opaque)(g))
		if info.Repeats == 0 && o.Duplicates != graph.KeepLightest {
			inner.Duplicates = o.Duplicates.String() // without repeats, every way would have given this store
		}
		for _, c := range inner.Columns {
			c.SettleDates(o.Dates)
		}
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
	probe    *probe // nil unless the edges' ids are being compared with those of some tables
	progress meter

	format     *reader  // of the first file
	table      *dialect // of the first file, if that is a table
	undirected bool     // says the file
	findings   findings
	keeping    keeping
	hints      hints
	ids        idRules
	weightless bool     // whatever the file says
	part       int      // being read
	folders    []column // that it is in, each with its one value
}

// hints is what an earlier attempt has learnt too late.
type hints struct {
	label       sighting // of an id that is not a number
	mixed       bool     // some edges are directed and some are not
	plainNames  bool     // labels cannot name the vertices
	indexedEnds bool     // edges give the places of their ends in the list of vertices
	wholeLists  bool     // an adjacency does not list each edge from both ends
}

// A secondThought is the error of a stream. A file is instead read again, with its hints.
type secondThought struct {
	*SyntaxError
	hints hints
}

func (e *secondThought) Unwrap() error { return e.SyntaxError }

func (l *loader) startOver(learn func(*hints), reason *SyntaxError) {
	again := &secondThought{reason, l.hints}
	learn(&again.hints)
	fault.Check(again)
}

func load(ctx context.Context, name string, o Options, h hints, read func(*loader)) (g *graph.Graph, err error) {
	if err := o.Validate(); err != nil {
		return nil, err
	}
	if o.Budget == nil {
		o.Budget = spill.Default()
	}
	l := &loader{Options: o, hints: h, weightless: o.Weight == noWeight, ctx: ctx, builder: graph.NewBuilder(o.Options), account: o.Budget.NewAccount()}
	l.progress.report, l.progress.tracker, l.keeping.fields = o.Progress, progress.Of(ctx), map[columnKey]*build.Field{}
	defer func() {
		l.account.Close()
		fault.Foresee(err, 0, 0)
		err = errors.Join(err, l.builder.Discard())
	}()
	defer fault.Catch(&err)
	fault.Check(l.builder.Err())
	for range parallel.Within(o.Budget.Limit(), o.Workers) {
		l.sinks = append(l.sinks, &sink{
			loader: l, batch: l.builder.NewBatch(), fieldsMet: map[columnKey]*build.Field{},
			filled: map[*build.Field]int64{},
		})
	}
	l.sinks[0].inner().Input.Dates = o.Dates
	read(l)
	for _, s := range l.sinks {
		s.batch.Flush()
	}
	l.builder.SetUndirected(o.Undirected || l.undirected && !o.Directed)
	l.concludeColumns(name)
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
	case o.Comments != "" && o.Comments != "yes" && o.Comments != "no":
		return fmt.Errorf("comments must be yes or no, not %q", o.Comments)
	case o.IDs != "" && o.IDs != "text" && o.IDs != "numbers":
		return fmt.Errorf("ids must be text or numbers, not %q", o.IDs)
	case o.Weight != "" && len(o.Columns) == 3:
		return errors.New("the weight is given twice, by itself and among the columns")
	case o.Dates != "" && o.Dates != "dmy" && o.Dates != "mdy":
		return fmt.Errorf("the order of dates must be dmy or mdy, not %q", o.Dates)
	case o.VertexID != "" && o.VertexTables() == nil:
		return errors.New("a column of vertex ids is given, but no table of vertices")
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
		if info, err := os.Stat(part.path); err == nil && info.Mode().IsRegular() {
			l.progress.total += info.Size()
		}
	}
	if len(parts) > 1 {
		l.findings.Parts = len(parts)
	}
	l.progress.tracker.Begin(progress.Reading, l.progress.total)
	l.withVertices(vertices, func() {
		for i, part := range parts {
			l.part, l.folders = i, part.folders
			l.withFile(part.path, func(r io.Reader) { l.readStream(r, part.path) })
		}
	})
}

// checkAlive throws if the read has been cancelled, or the builder has failed.
func (l *loader) checkAlive() {
	fault.Check(context.Cause(l.ctx))
	if l.builder != nil {
		fault.Check(l.builder.Err())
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

func (l *loader) readStream(r io.Reader, name string) {
	t := l.openText(r, name, &l.progress)
	defer t.close()
	switch {
	case l.format == nil && l.findings.Parts > 0 && t.blank():
		return
	case l.format == nil:
		l.format = l.detect(t)
		if l.findings.Parts > 0 && !l.format.divisible {
			t.failFile("a directory of part files must hold tables, adjacency lists, JSON lines or Parquet, and this is %s", l.format.title)
		}
		l.checkOptions(t)
		l.findings.Format = l.format.title
	case t.parquet != (l.format.name == "parquet") && !t.blank():
		t.failFile("the directory mixes Parquet and text files")
	case t.blank():
		return
	}
	l.sinks[0].reorder(0)
	l.format.read(l, t)
}

// checkOptions refuses options that the format has no use for, rather than ignore them.
func (l *loader) checkOptions(t *text) {
	switch f := l.format; {
	case (l.Columns != nil || l.Header != "" && f.name != "matrix") && !f.columns:
		t.failFile("columns and a header can be chosen only for a table, and this is %s", f.title)
	case l.Weight != "" && l.Weight != noWeight && !f.columns && !f.attributes:
		t.failFile("a weight can be chosen only among columns or attributes, and this is %s", f.title)
	case l.Names != "" && !f.attributes:
		t.failFile("names can be chosen only among the attributes of vertices, and this is %s", f.title)
	case l.Bipartite && !f.sided:
		t.failFile("%s has one list of all vertices, so they cannot be made bipartite", f.title)
	case l.Bipartite && !f.columns && f.name != "mtx" && f.name != "matrix":
		l.separate("", "")
	}
}
