package edgetable

import (
	"bytes"
	"cmp"
	"slices"

	"github.com/pregel-go/pregel/graph/format/internal/roles"
	"github.com/pregel-go/pregel/graph/format/internal/scalar"
	"github.com/pregel-go/pregel/graph/format/internal/sink"
	"github.com/pregel-go/pregel/graph/format/internal/table"
	"github.com/pregel-go/pregel/graph/format/internal/text"
)

// A Reader reads edge lists, CSV and TSV. One Reader reads all the parts of one table, since a part without a
// header continues the first part. The zero value is ready to use.
type Reader struct {
	first *dialect // the dialect of the first part
}

// Read reads one edge from each row of a file.
func (r *Reader) Read(out *sink.Graph, t *text.File) {
	if roles.NeedsFolders(out.Options, out.Folders) {
		readPartitioned(out, t)
		return
	}
	d := inspect(out, t, r.first)
	r.first = cmp.Or(r.first, d)
	d.constants = constantCells(out.Folders, out.Columns.Keep(out.Folders, true))
	before := out.EdgesRead()
	d.readRows(out, t)
	d.compareCounts(out.Report, out.EdgesRead()-before)
}

// readRows reads the rows after the preamble.
func (d *dialect) readRows(out *sink.Graph, t *text.File) {
	source := table.Delimited(t, d.Separator)
	for t.More() && t.Number < d.preamble {
		t.Next()
		out.Report.Skipped++
	}
	plain := d.isPlain() && out.Options.Missing == nil
	out.InParallel(t, func(w *sink.Worker, chunk *text.Lines) {
		for rows := source.Chunk(chunk); len(chunk.Rest) > 0; {
			if plain {
				d.readPlain(w, chunk)
			}
			if rows.Next() {
				d.readRow(w, rows)
			}
		}
	})
}

// readRow skips the current row if it is no edge, checks its width, and adds it.
func (d *dialect) readRow(w *sink.Worker, row *table.Rows) {
	at := row.At
	fields := row.Fields
	line := row.Line
	filled := len(table.TrimEmpty(fields))
	if comment := filled > 0 && d.isComment(fields, line); filled == 0 || comment || d.repeatsHeader(fields) {
		w.Skipped++
		if comment && d.labelled && d.comments == "" && line[0] == '#' && d.looksLikeRow(fields, line) {
			w.NoteHashtag(at, line)
		}
		return
	}
	if d.Separator != text.Blanks && d.comments != "no" {
		fields, filled = d.dropComment(fields, filled)
	}
	lacksWeight := len(fields) < d.width && d.Separator != '\t' && len(fields) <= d.Weight
	switch need := max(d.Source, d.Target) + 1; {
	case len(fields) < need:
		at.Fail("expected a source and a target, not %s", text.Show(line))
	case d.strict && (lacksWeight && filled > need || filled > d.width):
		at.Fail("the row has %d fields and the header %d: %s", len(fields), d.width, text.Show(line))
	case filled > max(d.width, 3):
		at.Fail("the row has %d fields and the first rows %d: %s%s", filled, d.width, text.Show(line), d.raggedHint())
	}
	row.Fields = fields
	d.add(w, row)
	if d.kind >= 0 && d.kind < len(fields) {
		d.checkKind(at, fields[d.kind])
	}
}

// isComment tells a comment from a row whose first label is a #hashtag.
func (d *dialect) isComment(fields [][]byte, line []byte) bool {
	return text.IsComment(line) && d.comments != "no" &&
		(d.comments == "yes" || !d.hashtags || !d.looksLikeRow(fields, line))
}

func (d *dialect) looksLikeRow(fields [][]byte, line []byte) bool {
	return len(fields) == d.width && len(line) > 1 && !text.IsBlank(line[1]) && line[1] != line[0]
}

// repeatsHeader recognizes the header of a file that was joined to the end of another.
func (d *dialect) repeatsHeader(fields [][]byte) bool {
	if len(d.header) == 0 || len(fields) != len(d.header) || d.Weight < 0 && d.labelled && !d.Named {
		return false
	}
	for i, name := range d.header {
		if string(fields[i]) != name {
			return false
		}
	}
	return true
}

// dropComment removes a comment after the last column, and returns the fields and how many are filled. A label may
// hold " #", so a comment is cut only from a number or from the weight.
func (d *dialect) dropComment(fields [][]byte, filled int) ([][]byte, int) {
	last := min(filled, d.width) - 1
	cut := text.WithoutComment(fields[last])
	switch {
	case len(cut) < len(fields[last]) && (text.IsNumber(cut) || last == d.Weight):
		fields[last] = cut
		return fields[:last+1], last + 1
	case filled > last+1 && text.IsComment(fields[last+1]):
		return fields[:last+1], last + 1
	}
	return fields, filled
}

func (d *dialect) raggedHint() string {
	if d.Separator == text.Blanks {
		return "; for an adjacency list, use --format adjacency"
	}
	return ""
}

// checkKind refuses a table from Gephi that mixes directed and undirected edges.
func (d *dialect) checkKind(at *text.Lines, kind []byte) {
	if bytes.EqualFold(kind, []byte("undirected")) != d.undirected {
		at.Fail("the edge is %s and the first was not; choose --directed or --undirected for all", text.Show(kind))
	}
}

// readPartitioned reads a part whose folders give an end or the weight. The file may have just one column of its
// own, and must have a header.
func readPartitioned(out *sink.Graph, t *text.File) {
	m := &mapping{Notation: scalar.Notation{Mark: out.Options.DecimalMark(), Separator: table.ChooseSeparator(t)}}
	sample, _ := table.Sample(t, m.Separator)
	if len(sample) == 0 {
		return
	}
	folders := out.Folders
	if slices.ContainsFunc(sample[0].Fields, scalar.IsValue) || out.Options.Header == "no" {
		t.FailFile("the folder gives the column %q, so the file needs a header to name the others", folders[0].Name)
	}
	names := table.AsStrings(sample[0].Fields)
	m.pick(out, t, append(table.ColumnsOf(sample[1:], names, len(names)), folders...), true)
	source := table.Delimited(t, m.Separator)
	for t.More() && t.Number < sample[0].End {
		t.Next()
	}
	out.InParallel(t, func(w *sink.Worker, chunk *text.Lines) {
		var widened [][]byte
		for rows := source.Chunk(chunk); rows.Next(); {
			if len(rows.Line) == 0 {
				continue
			}
			if len(rows.Fields) != len(names) {
				chunk.Fail("the row has %d fields and the header %d: %s", len(rows.Fields), len(names),
					text.Show(rows.Line))
			}
			widened = append(widened[:0], rows.Fields...)
			for i := range folders {
				widened = append(widened, folders[i].Value())
			}
			rows.Fields = widened
			m.add(w, rows)
		}
	})
}
