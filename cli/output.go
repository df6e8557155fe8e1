package cli

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/graph/format"
	"github.com/pregel-go/pregel/internal/base/opaque"
	"github.com/pregel-go/pregel/internal/command/cells"
	"github.com/pregel-go/pregel/internal/command/console"
	"github.com/pregel-go/pregel/internal/command/labels"
	"github.com/pregel-go/pregel/internal/engine/exchange"
	"github.com/pregel-go/pregel/internal/storage/csr"
	"github.com/pregel-go/pregel/internal/storage/rows"
)

func (s *session) outputFormats() []string {
	formats := slices.Concat(rows.Formats, s.command.Formats)
	if !slices.Contains(formats, rows.GraphML) {
		formats = slices.Insert(formats, len(rows.Formats), rows.GraphML)
	}
	return formats
}

// chooseFormat settles the format of the output: by --output-format if given, and otherwise by the file's
// extension.
func (s *session) chooseFormat() error {
	if !s.builtIn.Changed("output-format") {
		byExtension := map[string]string{
			".tsv": "tsv", ".csv": "csv", ".jsonl": "jsonl", ".ndjson": "jsonl", ".json": "jsonl",
			".parquet": "parquet", ".graphml": rows.GraphML,
		}
		usual := rows.Formats[0]
		if s.exactCSV {
			usual = "csv"
		}
		s.outputFormat = cmp.Or(byExtension[format.Extension(s.output)], s.outputFormat, usual)
	}
	switch {
	case !slices.Contains(s.outputFormats(), s.outputFormat):
		return console.Usagef("--output-format must be one of %s, not %q",
			strings.Join(s.outputFormats(), ", "), s.outputFormat)
	case s.exactCSV && s.outputFormat != "csv":
		return console.Usagef("--exact-csv needs the format csv, not %s", s.outputFormat)
	case s.builtIn.Changed("top") && (s.top < 1 || slices.Contains(s.command.Formats, s.outputFormat)):
		return console.Usagef("--top needs a number of at least 1, and a format of rows")
	case s.with != nil && (slices.Contains(s.command.Formats, s.outputFormat) || s.outputFormat == "graphalytics"):
		return console.Usagef("--with needs a format that has room for more columns, and %s has none", s.outputFormat)
	}
	// Compressing nothing refuses, before any work is done, a compression that cannot be written.
	return format.Compress(io.Discard, s.output, func(io.Writer) error { return nil })
}

// checkParts refuses a directory for --output-parts in which old parts could be taken for new ones.
func (s *session) checkParts() error {
	switch entries, err := os.ReadDir(s.outputParts); {
	case s.outputParts == "":
	case s.output != "" || s.top > 0 || s.outputFormat == rows.GraphML ||
		slices.Contains(s.command.Formats, s.outputFormat):
		return console.Usagef("--output-parts needs a format of rows, and cannot be combined with -o or --top")
	case err != nil && !errors.Is(err, fs.ErrNotExist):
		return fmt.Errorf("--output-parts: %w", err)
	case len(entries) > 0:
		return console.Usagef("--output-parts needs a new or empty directory, and %s holds %s",
			s.outputParts, entries[0].Name())
	}
	return nil
}

func (s *session) writeAnswer(ctx context.Context, g *graph.Graph, answer *Answer) error {
	write := func(w *bufio.Writer) error {
		if slices.Contains(s.command.Formats, s.outputFormat) {
			return answer.Write(w, s.outputFormat)
		}
		return s.writeRows(ctx, w, g, answer)
	}
	switch {
	case s.outputParts != "":
		return s.writeParts(write)
	case s.place.Talk.Leads():
		return console.WriteCompressed(s.output, s.cmd.OutOrStdout(), write)
	}
	return console.WriteOutput("", io.Discard, write) // rows that stream out, or are in parts, need every rank
}

// writeParts has each rank write its own file. Once all ranks have finished, rank 0 adds an empty file named
// _SUCCESS, as Hadoop does.
func (s *session) writeParts(write func(*bufio.Writer) error) error {
	if err := os.MkdirAll(s.outputParts, 0o777); err != nil {
		return err
	}
	name := fmt.Sprintf("part-%05d.%s", s.place.Rank(), s.outputFormat)
	if err := console.WriteOutput(filepath.Join(s.outputParts, name), nil, write); err != nil {
		return err
	}
	s.place.Talk.Barrier()
	if !s.place.Talk.Leads() {
		return nil
	}
	return os.WriteFile(filepath.Join(s.outputParts, "_SUCCESS"), nil, 0o666) //nolint:gosec // as the umask says
}

func (s *session) writeRows(ctx context.Context, w *bufio.Writer, g *graph.Graph, answer *Answer) (err error) {
	inner := opaque.Open((*csr.Opaque)(g))
	columns, err := s.extra.after(answer.Columns)
	if err != nil {
		return err
	}
	common := tableConfig{
		ctx: ctx, graph: g, columns: len(answer.Columns), workers: s.workers(g), style: s.style(),
		labeled: s.place.Talk.Any(inner.LabelsOnDisk()) && len(answer.Columns) > 0, ranks: s.place.Talk,
		graphML: s.outputFormat == rows.GraphML,
	}
	if len(columns) > len(answer.Columns) {
		common.extra, common.ends = s.extra, endsOf(answer.Columns)
	}
	if !s.place.Talk.Leads() && s.outputParts == "" {
		if s.top == 0 && !common.labeled && !common.graphML {
			common.leaderFormat = s.newWriter(ctx, w, g, columns)
		}
		return answer.Rows(newTable(common, rows.Discard{}))
	}
	out := s.newWriter(ctx, w, g, columns)
	lossy, _ := out.(rows.Lossy)
	if typed, ok := out.(rows.Typed); ok {
		typed.OnClose(func(first []rows.Cell) []rows.Cell { return s.example(common, answer, first) })
	}
	memory := g.Budget().Available() / 3 * 2
	if answer.Streams {
		memory /= 8 // the runs that compute the rows need the rest
	}
	if common.labeled && s.top > 0 {
		memory /= 2
	}
	if common.labeled {
		width := len(columns)
		if common.graphML {
			width++
		}
		labeler := labels.NewWriter(out, inner, width, memory)
		defer labeler.Free()
		out = labeler
	}
	if s.top > 0 {
		top := rows.NewTop(out, s.top, g.Budget(), memory)
		defer func() { err = errors.Join(err, top.Free()) }()
		out = top
	}
	common.leaderFormat = out
	if s.outputParts != "" {
		common.partFile = out
	}
	table := newTable(common, out)
	if !s.place.Talk.Leads() { // rows that OwnRows does not add go only to rank 0's file
		table.out = rows.Discard{}
	}
	if err := answer.Rows(table); err != nil {
		return err
	}
	if err := out.Close(); err != nil || lossy == nil {
		return err
	}
	for _, loss := range lossy.Losses() {
		s.log.Warnf("%s", loss)
	}
	return nil
}

// style returns how much of the structure of the vertices' values the output keeps.
func (s *session) style() cells.Style {
	switch {
	case rows.HasLists(s.outputFormat):
		return cells.Typed
	case s.exactCSV:
		return cells.Text
	}
	return cells.Debug
}

// newWriter returns the writer of the output's format.
func (s *session) newWriter(ctx context.Context, w *bufio.Writer, g *graph.Graph, columns []string) rows.Writer {
	switch {
	case s.exactCSV:
		return rows.New(rows.ExactCSV, w, columns)
	case s.outputFormat != rows.GraphML:
		return rows.New(s.outputFormat, w, columns)
	}
	inner, weights := opaque.Open((*csr.Opaque)(g)), format.Describe(g).Weights
	if others := rows.Keep(inner, slices.Concat(s.keep, s.with), weights).Others(inner); others != "" {
		s.log.Warnf("graphml: %s", others)
	}
	return rows.NewGraphML(ctx, w, inner, columns, rows.Keep(inner, s.keep, weights))
}

// example returns a row that shows the types of an answer's columns. The argument first is the first row that this
// rank has written, if any. All parts of one answer must have the same types, so the ranks exchange their first
// rows.
func (s *session) example(common tableConfig, answer *Answer, first []rows.Cell) []rows.Cell {
	known := [][]byte{rows.Pack(nil, first)}
	if s.outputParts != "" {
		known = exchange.Gather(s.place.Talk, exchange.Vote, known[0])
	}
	for _, packed := range known {
		if row, _ := rows.Unpack(nil, packed); row != nil {
			return row
		}
	}
	var shown lastRow
	if answer.Example != nil {
		answer.Example(newTable(common, &shown))
	}
	return shown
}

// lastRow is a [rows.Writer] that keeps the kinds of the last row.
type lastRow []rows.Cell

func (l *lastRow) Write(row []rows.Cell) error {
	*l = slices.Clone(row)
	return nil
}

func (*lastRow) Close() error { return nil }
