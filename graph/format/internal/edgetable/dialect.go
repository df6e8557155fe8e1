package edgetable

import (
	"bytes"
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"

	"github.com/pregel-go/pregel/graph/format/internal/attr"
	"github.com/pregel-go/pregel/graph/format/internal/report"
	"github.com/pregel-go/pregel/graph/format/internal/roles"
	"github.com/pregel-go/pregel/graph/format/internal/scalar"
	"github.com/pregel-go/pregel/graph/format/internal/settings"
	"github.com/pregel-go/pregel/graph/format/internal/sink"
	"github.com/pregel-go/pregel/graph/format/internal/table"
	"github.com/pregel-go/pregel/graph/format/internal/text"
)

// A dialect is how one file of delimited text is laid out, as its first rows tell.
type dialect struct {
	mapping
	preamble int64    // the number of lines before the first edge
	header   []string // nil if there is no header
	width    int      // the number of fields in a row
	strict   bool     // the width is the header's, so a wider row is broken

	kind       int    // Gephi's column of "Directed" and "Undirected", or -1
	undirected bool   // the first row has "Undirected" in that column
	labelled   bool   // some id in the first rows is text
	hashtags   bool   // a row that starts with # may be an edge
	comments   string // the value of Options.Comments

	promised  uint64 // the number of edges that a SNAP comment gives
	firstLine int64  // the line of a first edge that might instead count the vertices and edges
	firstTo   uint64 // the second number in that line
}

var (
	snapCounts     = regexp.MustCompile(`^#\s*Nodes:\s*\d+\s+Edges:\s*(\d+)`)
	snapUndirected = regexp.MustCompile(`(?i)^#\s*Undirected graph\b`)
	separatorNames = map[byte]string{
		',': "CSV", ';': "CSV with semicolons", '\t': "TSV", '|': "table with bars", text.Blanks: "edge list",
	}
)

// An inspector works out the dialect of one file.
type inspector struct {
	out     *sink.Graph
	options *settings.Options
	report  *report.Report
	file    *text.File
	first   *dialect // the dialect of the table's first part, or nil if this file is that part
}

// inspect works out the dialect of a file, and reports what it has guessed. First is the dialect of the table's
// first part, or nil.
func inspect(out *sink.Graph, t *text.File, first *dialect) *dialect {
	in := &inspector{out: out, options: out.Options, report: out.Report, file: t, first: first}
	d := &dialect{mapping: mapping{dictionaries: true}, kind: -1, comments: in.options.Comments}
	d.Separator = table.ChooseSeparator(t)
	if in.first != nil {
		d.Separator = in.first.Separator
	}
	rows, comments := table.Sample(t, d.Separator)
	// Names in a comment leave no doubt that the first row is an edge.
	names := in.readComments(d, comments, table.CommonWidth(rows))
	if names == nil || in.options.Header == "yes" ||
		len(rows) > 0 && slices.Equal(table.AsStrings(rows[0].Fields), names) {
		rows = in.skipPreamble(d, rows)
	}
	if in.first != nil && d.header == nil {
		// A part without a header continues the first part, and so has its columns.
		same := *in.first
		same.preamble = d.preamble
		same.promised = 0
		same.firstLine = 0
		return &same
	}
	d.width = max(table.CommonWidth(rows), len(d.header), 2)
	if d.header == nil && d.Separator != text.Blanks && len(rows) > 0 {
		// An empty last column still counts.
		d.width = max(d.width, slices.MinFunc(rows, func(a, b table.SampleRow) int { return a.Cells - b.Cells }).Cells)
	}
	d.strict = d.header != nil
	if len(d.header) > 2 && !d.hasRowNames(rows) {
		d.width = len(d.header)
	}
	in.report.Format = separatorNames[d.Separator]
	if in.report.Format == "" {
		in.report.Format = fmt.Sprintf("table separated by %q", d.Separator)
	}
	if d.promised > 0 {
		in.report.Format = "SNAP edge list"
	}
	if d.header != nil {
		names = d.header
	}
	in.chooseColumns(d, names, rows)
	in.inspectValues(d, rows)
	return d
}

// readComments finds SNAP's counts and direction in the comments before the rows. It returns the names of the
// columns if the last comment gives them.
func (in *inspector) readComments(d *dialect, comments []table.SampleRow, width int) []string {
	for _, c := range comments {
		if match := snapCounts.FindSubmatch(c.Line); match != nil {
			d.promised, _ = text.ParseCount(match[1])
		}
	}
	if len(comments) == 0 {
		return nil
	}
	if snapUndirected.Match(comments[0].Line) {
		in.out.Undirected = true
	}
	last := text.Lines{Rest: bytes.TrimLeft(comments[len(comments)-1].Line, "#%/ \t")}
	var fields [][]byte
	split := text.Splitter{Separator: d.Separator}
	_ = text.Attempt(func() { fields, _ = split.Row(&last) }) // A comment that cannot be split names no columns.
	names := table.AsStrings(fields)
	if len(names) == width && (roles.Recognizable(names) || len(roles.FindTwins(names)) == 1 && width <= 3) {
		d.preamble = comments[len(comments)-1].End
		return names
	}
	return nil
}

// chooseColumns picks the columns of the edges, given the names in the header if there is one.
func (in *inspector) chooseColumns(d *dialect, names []string, rows []table.SampleRow) {
	if d.hasRowNames(rows) {
		names = append([]string{""}, names...)
	}
	width := max(d.width, len(names))
	if names == nil {
		for _, row := range rows {
			width = max(width, min(len(row.Fields), max(d.width, 3)))
		}
	}
	all := table.ColumnsOf(rows, names, width)
	if names == nil && in.options.Columns == nil {
		in.doubtShape(d, all, rows)
	}
	if len(names) == 2 && width == 3 && all[2].Kind != scalar.Date {
		all[2].Name = "weight" // The header names only the ends.
	}
	d.pick(in.out, in.file, all, names != nil)
	if len(names) == 2 && d.Weight == 2 {
		in.report.Weights = "column 3"
		in.report.Columns = in.report.Columns[:2]
	}
	if d.Weight >= 0 && d.Weight < width && all[d.Weight].Kind == scalar.Dictionary {
		d.attribute = in.chooseAttribute(all[d.Weight].Cells)
	}
	isDirection := func(f []byte) bool { return bytes.HasSuffix(bytes.ToLower(f), []byte("directed")) }
	if i := roles.FindName(names, "type"); i >= 0 && table.Mostly(rows, i, isDirection) {
		d.kind = i
	}
}

// chooseAttribute returns the pattern that finds the weight in dictionaries of NetworkX, given a sample of them.
func (in *inspector) chooseAttribute(cells [][]byte) *regexp.Regexp {
	var sample []attr.Attribute
	for _, cell := range cells {
		sample = append(sample, attr.ParsePython(cell)...)
	}
	first := in.out.EdgesRead() == 0
	name := cmp.Or(roles.PickAttribute(in.options, in.report, in.file.Name, sample, first, ""), "weight")
	in.out.Columns.ExpectAttributes(sample, name)
	in.report.Weights = "attribute " + strconv.Quote(name)
	return attributePattern(name)
}

// hasRowNames reports whether the rows begin with 1, 2, 3... under no heading, as
// R writes them. Between commas they must be quoted, or the extra field could be
// the work of a decimal comma.
func (d *dialect) hasRowNames(rows []table.SampleRow) bool {
	for i, row := range rows {
		if len(row.Fields) != len(d.header)+1 || string(row.Fields[0]) != strconv.Itoa(i+1) ||
			d.Separator == ',' && row.Line[0] != '"' {
			return false
		}
	}
	return len(rows) > 1 && d.header != nil
}

// inspectValues learns from the first edges what their fields look like.
func (in *inspector) inspectValues(d *dialect, rows []table.SampleRow) {
	d.Mark = in.options.DecimalMark()
	for _, row := range rows {
		if len(row.Fields) <= max(d.Source, d.Target) {
			continue
		}
		d.labelled = d.labelled || !scalar.IsNumberOrMissing(row.Fields[d.Source]) ||
			!scalar.IsNumberOrMissing(row.Fields[d.Target])
		if d.Mark == 0 {
			d.Mark = scalar.MarkOf(d.weightField(row.Fields))
		}
	}
	if d.Mark == ',' {
		in.report.Remark("decimal commas")
	}
	hasPoint := func(r table.SampleRow) bool { return bytes.Contains(d.weightField(r.Fields), []byte(".")) }
	if d.Mark == 0 && d.Separator == ';' && d.Weight >= 0 && slices.ContainsFunc(rows, hasPoint) {
		in.report.Warn("a point in a weight was read as a decimal point; " +
			"confirm with --decimal point, or use --decimal comma")
	}
	d.hashtags = d.Separator != text.Blanks && (d.labelled || len(rows) == 0 && d.header != nil)
	if len(rows) == 0 {
		return
	}
	first := rows[0]
	if d.kind >= 0 && d.kind < len(first.Fields) && !in.options.Directed && !in.options.Undirected {
		d.undirected = bytes.EqualFold(first.Fields[d.kind], []byte("undirected"))
		in.out.Undirected = d.undirected
	} else {
		d.kind = -1
	}
	if d.header == nil && len(first.Fields) == 2 && in.options.Header == "" {
		d.firstLine = first.First
		d.firstTo, _ = text.ParseCount(first.Fields[1])
	}
	if d.header == nil && d.preamble == 0 && in.options.Header == "" &&
		len(first.Fields) > max(d.Source, d.Target) && mayBeHeader(rows) {
		in.out.SuspectHeader(first.First, first.Fields[d.Source], first.Fields[d.Target])
	}
}

// compareCounts warns if the number of edges disagrees with a comment, or suggests that the first row held counts.
func (d *dialect) compareCounts(r *report.Report, edges uint64) {
	if d.promised > 0 && r.Parts == 0 && edges != d.promised && edges != 2*d.promised {
		r.Warn("a comment says %d edges and %d were found; the file may be cut short", d.promised, edges)
	}
	if d.firstLine > 0 && edges > 3 && d.firstTo == edges-1 {
		r.Warn("line %d was read as an edge; "+
			"if it counts vertices and edges, use --header yes, and otherwise confirm with --header no", d.firstLine)
	}
}
