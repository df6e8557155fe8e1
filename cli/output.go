package cli

import (
	"bufio"
	"cmp"
	"context"
	"io"
	"slices"
	"strings"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/graph/format"
	"github.com/pregel-go/pregel/internal/base/opaque"
	"github.com/pregel-go/pregel/internal/command/console"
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

// chooseFormat settles the output's format: the one given, or else its extension's.
func (s *session) chooseFormat() error {
	if !s.builtIn.Changed("output-format") {
		byExtension := map[string]string{".tsv": "tsv", ".csv": "csv", ".jsonl": "jsonl", ".ndjson": "jsonl", ".json": "jsonl", ".parquet": "parquet", ".graphml": rows.GraphML}
		s.outputFormat = cmp.Or(byExtension[format.Extension(s.output)], s.outputFormat, rows.Formats[0])
	}
	switch {
	case !slices.Contains(s.outputFormats(), s.outputFormat):
		return console.Usagef("--output-format must be one of %s, not %q", strings.Join(s.outputFormats(), ", "), s.outputFormat)
	case s.builtIn.Changed("top") && (s.top < 1 || slices.Contains(s.command.Formats, s.outputFormat)):
		return console.Usagef("--top needs a number of at least 1, and a format of rows")
	case s.with != nil && (slices.Contains(s.command.Formats, s.outputFormat) || s.outputFormat == "graphalytics"):
		return console.Usagef("--with needs a format that has room for more columns, and %s has none", s.outputFormat)
	}
	return format.Compress(io.Discard, s.output, func(io.Writer) error { return nil }) // refuses what it cannot write
}

func (s *session) writeAnswer(ctx context.Context, g *graph.Graph, answer *Answer) error {
	if !s.place.Talk.Leads() {
		return s.followAnswer(ctx, g, answer)
	}
	return console.WriteCompressed(s.output, s.cmd.OutOrStdout(), func(w *bufio.Writer) error {
		if slices.Contains(s.command.Formats, s.outputFormat) {
			return answer.Write(w, s.outputFormat)
		}
		var out rows.Writer
		inner, columns := opaque.Open((*csr.Opaque)(g)), withExtra(answer.Columns, s.extra)
		if s.outputFormat == rows.GraphML {
			out = rows.NewGraphML(ctx, w, inner, columns)
		} else {
			out = rows.New(s.outputFormat, w, columns)
		}
		if s.top > 0 {
			out = rows.Top(out, s.top)
		}
		if inner.LabelsOnDisk() && len(answer.Columns) > 0 {
			memory := g.Budget().Available() / 3 * 2
			if answer.Streams {
				memory /= 8 // there are runs to come
			}
			labeler := newLabeler(out, inner, len(columns), memory)
			defer labeler.free()
			out = labeler
		}
		common := sheet{ctx: ctx, graph: g, columns: len(answer.Columns), workers: s.workers(g), lists: rows.HasLists(s.outputFormat)}
		if s.extra != nil {
			common.extra, common.ends = s.extra, endsOf(answer.Columns)
		}
		if err := answer.Rows(newTable(common, out)); err != nil {
			return err
		}
		return out.Close()
	})
}

// followAnswer writes to nowhere, on a rank other than 0. Rows that stream out may
// make further runs, which need every rank.
func (s *session) followAnswer(ctx context.Context, g *graph.Graph, answer *Answer) error {
	if slices.Contains(s.command.Formats, s.outputFormat) {
		return answer.Write(io.Discard, s.outputFormat)
	}
	return answer.Rows(newTable(sheet{ctx: ctx, graph: g, columns: len(answer.Columns)}, rows.Discard{}))
}
