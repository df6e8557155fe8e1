package vertextable

import (
	"bytes"
	"context"
	"fmt"

	"github.com/pregel-go/pregel/graph/format/internal/roles"
	"github.com/pregel-go/pregel/graph/format/internal/scalar"
	"github.com/pregel-go/pregel/graph/format/internal/sink"
	"github.com/pregel-go/pregel/graph/format/internal/table"
	"github.com/pregel-go/pregel/graph/format/internal/text"
	"github.com/pregel-go/pregel/internal/storage/respell"
)

// WithEdges calls readEdges, and adds the tables of vertices at some paths to the same graph. If the first table is
// the .v file of Graphalytics, it is read before the edges, and they may name no other vertex. Other tables are
// added after the edges, when it is known what the ids are like.
func WithEdges(ctx context.Context, out *sink.Graph, first string, more []string, readEdges func()) {
	paths := more
	switch {
	case text.Extension(first) == ".v":
		withTables(ctx, out, []string{first}, func(tables []*Table) {
			out.Restrict(first, func(add func(name []byte)) { tables[0].addTo(out, nil, add) })
		})
	case first != "":
		paths = append([]string{first}, more...)
	}
	if len(paths) == 0 {
		readEdges()
		return
	}
	withTables(ctx, out, paths, func(tables []*Table) {
		probe := sink.NewProbe()
		for _, r := range tables {
			r.want(probe)
		}
		out.Watch(probe, readEdges)
		known := probe.Has
		if out.Sides()[0] != "" {
			// Each id must show its side, which is check enough.
			known = func([]byte) bool { return false }
		}
		chooseIDs(tables, known, out.Options.VertexID)
		for _, r := range tables {
			r.addAfterEdges(out, probe)
		}
	})
}

// Join adds the tables at some paths to a graph without edges. Every id must be a vertex of another graph, as
// reported by known.
func Join(ctx context.Context, out *sink.Graph, paths []string, known func(name []byte) bool) {
	out.ExpectIDs([2]roles.Column{})
	withTables(ctx, out, paths, func(tables []*Table) {
		chooseIDs(tables, known, out.Options.VertexID)
		for _, r := range tables {
			r.addTo(out, known, func(name []byte) {
				if !known(name) {
					r.At.Fail("%s is not a vertex of the store; "+
						"to add vertices, import its file again with --vertices, "+
						"and if the ids are not in %s, use --vertex-id", name, roles.Title(r.Header, r.ID))
				}
			})
		}
	})
}

// withTables keeps the tables at some paths open while it calls use.
func withTables(ctx context.Context, out *sink.Graph, paths []string, use func([]*Table)) {
	config := out.TextConfig()
	config.Buffers = nil // The tables are read serially, into buffers that go with their files.
	var tables []*Table
	for _, path := range paths {
		t := text.Open(ctx, path, config)
		defer t.Close()
		tables = append(tables, Open(t, nil))
	}
	use(tables)
}

// chooseIDs settles the column of ids in each table. If the user wants a column, some table must have it.
func chooseIDs(tables []*Table, known func([]byte) bool, want string) {
	found := want == ""
	for _, r := range tables {
		found = r.ChooseID(known, want) || found
	}
	if !found {
		tables[0].At.FailFile("there is no column %q to take the ids from; the columns are %q", want, tables[0].Header)
	}
}

// addAfterEdges adds the table to a graph whose edges the probe has watched. It warns if the table and the edges
// have few ids in common.
func (r *Table) addAfterEdges(out *sink.Graph, probe *sink.Probe) {
	listed := map[int]bool{} // the ids in the probe's sample that the table has too
	guarded := probe.Guarded()
	r.addTo(out, func([]byte) bool { return guarded }, func(name []byte) {
		if i, found := probe.InSample(name); found {
			listed[i] = true
		}
	})
	overlaps := 2*r.hits >= len(r.first) || 2*len(listed) >= probe.SampleSize()
	if overlaps || out.Sides()[0] != "" || r.chosen && r.hits > 0 && out.Options.VertexID != "" {
		return
	}
	advice := "check that both files spell them alike"
	if len(r.first[0].Fields) > 1 {
		advice = fmt.Sprintf("if the ids are not in %s, pick their column with --vertex-id; otherwise %s",
			roles.Title(r.Header, r.ID), advice)
	}
	out.Report.Warn("only %d of the first %d ids in %s, which begin with %s, are ids of the edges, "+
		"and the others were added as vertices; %s",
		r.hits, len(r.first), r.file.Name, text.Show(text.FieldAt(r.first[0].Fields, r.ID)), advice)
}

// addTo adds the table's rows to a graph, and calls visit with the name of each vertex. Exact, which may be nil,
// reports whether an id that begins with an apostrophe is meant as it is written.
func (r *Table) addTo(out *sink.Graph, exact func(id []byte) bool, visit func(name []byte)) {
	out.StartVertices()
	w := out.Serial()
	punctuated := out.Punctuated()
	notation := scalar.Notation{Mark: out.Options.DecimalMark(), Separator: r.separator}
	var kept []sink.Kept
	width := 0
	r.Each(func(fields [][]byte, line []byte) {
		field := fields[r.ID]
		switch {
		case r.Header != nil:
		case text.IsComment(line) && out.Options.Comments != "no":
			return
		case len(fields) == 1 || r.chosen:
		case line[0] != '"' && r.separator != '\t' && !scalar.IsWhole(field) &&
			(punctuated || bytes.Contains(line, []byte(", "))):
			// The whole line is one name, such as "Lee, Ann".
			field = line
			fields = nil
		default:
			out.Report.Warn("%s has no header, so its vertices were taken from the first column; "+
				"a header id confirms that, and quotes keep a name whole", r.file.Name)
		}
		if r.way != nil {
			field = r.way.Apply(field)
		} else if field[0] == '\'' && line != nil && exact != nil && !exact(field) {
			field = respell.Unguard.Apply(field)
		}
		name, end := r.side(field, out.Sides())
		name = w.NamedVertex(&r.At, name, end)
		if name == nil {
			return
		}
		visit(name)
		if wider := max(len(r.Header), len(fields)); wider > width {
			width = wider
			kept = out.Columns.Keep(r.columns(wider), false, r.ID)
		}
		for i, k := range kept {
			if k.Index < len(r.spellings) {
				kept[i].Spelling = r.spellings[k.Index]
			}
		}
		w.TakeCells(nil, kept, fields, &notation)
		w.StoreCells(&r.At)
	})
	w.ClearCells()
	out.Report.Remark("vertices from %s", r.file.Name)
	if r.way != nil && !out.NumericIDs() {
		out.Report.Remark("the ids in %s were read %s, as the edges have them", r.file.Name, r.way.Effect)
	}
	out.Report.Adopt(&r.Report)
}

// columns describes the first width columns by their names alone.
func (r *Table) columns(width int) []roles.Column {
	if r.Header == nil {
		return roles.WithPlaceNames(make([]roles.Column, width))
	}
	return table.ColumnsOf(nil, r.Header, width)
}

// side returns the id in a field without the prefix of its side, and the end of the edges that has that side.
func (r *Table) side(field []byte, sides [2]string) (name []byte, end int) {
	if sides[0] == "" {
		return field, 0
	}
	for end, side := range sides {
		if name, found := bytes.CutPrefix(field, []byte(side)); found {
			return name, end
		}
		if r.Header != nil &&
			(roles.IDSpace(r.Header[r.ID])+":" == side || roles.SideName(r.Header[r.ID])+":" == side) {
			return field, end
		}
	}
	r.At.Fail("there are two kinds of vertex, so %s must begin with %s or %s, unless the header names one",
		text.Show(field), sides[0], sides[1])
	return nil, 0
}
