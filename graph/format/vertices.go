package format

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/storage/respell"
)

// This file adds tables of vertices to the graph that is being read.

// VertexTables lists [Options.Vertices] and [Options.MoreVertices].
func (o *Options) VertexTables() []string { return o.tablesFrom(o.Vertices) }

func (o *Options) tablesFrom(first string) []string {
	if first == "" {
		return slices.Clone(o.MoreVertices)
	}
	return append([]string{first}, o.MoreVertices...)
}

// ReadJoin reads the options' tables of vertices as a graph without edges, for [graph.Filter.Join]. The ids are
// matched to those of g, and one that g does not have is an error. The caller should close the result.
func ReadJoin(ctx context.Context, g *graph.Graph, o Options) (*graph.Graph, error) {
	if o.VertexTables() == nil {
		return nil, errors.New("there is no table of vertices to read")
	}
	if g.Info().Labeled {
		o.IDs = "text"
	}
	known := func(name []byte) bool {
		_, found := g.Lookup(asUTF8(name))
		return found
	}
	return load(ctx, o.VertexTables()[0], o, hints{}, func(l *loader) {
		l.expectIDs([2]column{})
		l.withTables(o.VertexTables(), nil, func(tables []*roster) {
			l.chooseIDs(tables, known)
			for _, r := range tables {
				l.readVertices(r, known, func(name []byte) {
					if !known(name) {
						r.fail("%s is not a vertex of the store; to add vertices, import its file again with --vertices, "+
							"and if the ids are not in %s, use --vertex-id", name, r.title(r.id))
					}
				})
			}
		})
	})
}

// withVertices reads the edges and the tables of vertices, of which the first is given. The list of Graphalytics
// comes first, to check the edges by. Other tables come last, when it is known what the ids are like.
func (l *loader) withVertices(first string, readEdges func()) {
	paths := l.tablesFrom(first)
	if Extension(first) == ".v" {
		l.declare(first)
		paths = paths[1:]
	}
	l.withTables(paths, nil, func(tables []*roster) {
		if tables == nil {
			readEdges()
			return
		}
		p := newProbe(tables)
		l.probe = p
		readEdges()
		l.probe = nil
		var ids idSample
		for _, s := range l.sinks {
			for _, hash := range s.met {
				ids.add(hash)
			}
		}
		known := p.has
		if l.ids.sides[0] != "" { // each id must then show its side, which is check enough
			known = func([]byte) bool { return false }
		}
		l.chooseIDs(tables, known)
		for _, r := range tables {
			l.joinTable(r, ids, p.guarded.Load())
		}
	})
}

// withTables opens some tables, and shows them to use after those that are open already.
func (l *loader) withTables(paths []string, open []*roster, use func([]*roster)) {
	if len(paths) == 0 {
		use(open)
		return
	}
	aside := l.asideLoader(l.ctx)
	defer aside.account.Close()
	aside.Comments = l.Comments
	l.withFile(paths[0], func(in io.Reader) {
		r := &roster{text: aside.openText(in, paths[0], new(meter))}
		defer r.close()
		defer r.open()()
		l.withTables(paths[1:], append(open, r), use)
	})
}

// declare reads the only vertices that the edges may name.
func (l *loader) declare(path string) {
	set := &vertexSet{file: path, labels: map[string]bool{}}
	l.withTables([]string{path}, nil, func(tables []*roster) {
		l.readVertices(tables[0], nil, func(name []byte) {
			fault.Check(l.account.Require(set.add(name), "holding the vertices of "+path))
		})
	})
	set.finish()
	l.declared, l.part = set, 0
}

func (l *loader) chooseIDs(tables []*roster, known func([]byte) bool) {
	found := l.VertexID == ""
	for _, r := range tables {
		found = r.chooseID(known, l.VertexID) || found
	}
	if !found {
		tables[0].failFile("there is no column %q to take the ids from; the columns are %q", l.VertexID, tables[0].header)
	}
}

// joinTable adds a table after the edges, given a sample of their ids. It warns if the two have few ids in common.
func (l *loader) joinTable(r *roster, ids idSample, guarded bool) {
	listed := map[uint64]bool{}
	l.readVertices(r, func([]byte) bool { return guarded }, func(name []byte) {
		if hash := hashName(name); len(ids) > 0 && hash <= ids[len(ids)-1] && slices.Contains(ids, hash) {
			listed[hash] = true
		}
	})
	if 2*r.hits >= len(r.first) || 2*len(listed) >= len(ids) || l.ids.sides[0] != "" || r.chosen && r.hits > 0 && l.VertexID != "" {
		return
	}
	advice := "check that both files spell them alike"
	if len(r.first[0].fields) > 1 {
		advice = fmt.Sprintf("if the ids are not in %s, pick their column with --vertex-id; otherwise %s", r.title(r.id), advice)
	}
	l.warn("only %d of the first %d ids in %s, which begin with %s, are ids of the edges, and the others were added as vertices; %s",
		r.hits, len(r.first), r.file, show(fieldAt(r.first[0].fields, r.id)), advice)
}

// readVertices adds the rows of a table, and shows the name of each vertex to visit.
// Exact reports whether an id that begins with an apostrophe is meant as it is written. It may be nil.
func (l *loader) readVertices(r *roster, exact func(id []byte) bool, visit func(name []byte)) {
	l.folders = nil
	l.part++
	s := l.sinks[0]
	s.reorder(0)
	punctuated := l.total().classes&separatorByte != 0
	table, width := dialect{mark: l.decimalMark()}, 0
	r.each(func(fields [][]byte, line []byte) {
		field := fields[r.id]
		switch {
		case r.header != nil:
		case isComment(line) && l.Comments != "no":
			return
		case len(fields) == 1 || r.chosen:
		case line[0] != '"' && r.separator != '\t' && !isWhole(field) && (punctuated || bytes.Contains(line, []byte(", "))):
			field, fields = line, nil // such as "Lee, Ann"
		default:
			l.warn("%s has no header, so its vertices were taken from the first column; "+
				"a header id confirms that, and quotes keep a name whole", r.file)
		}
		if r.way != nil {
			field = r.way.Apply(field)
		} else if field[0] == '\'' && line != nil && exact != nil && !exact(field) {
			field = respell.Unguard.Apply(field)
		}
		name, end := r.side(field, l.ids.sides)
		name = s.namedVertex(&r.lines, name, end)
		if name == nil {
			return
		}
		visit(name)
		if wider := max(len(r.header), len(fields)); wider > width {
			width, table.separator, table.kept = wider, r.separator, l.keepColumns(r.columns(wider), false, r.id)
		}
		for i, k := range table.kept {
			if k.index < len(r.spellings) {
				table.kept[i].spelling = r.spellings[k.index]
			}
		}
		table.takeCells(s, fields)
		s.setCells(&r.lines)
	})
	s.cells = s.cells[:0]
	l.remark("vertices from %s", r.file)
	if r.way != nil && !l.ids.numeric {
		l.remark("the ids in %s were read %s, as the edges have them", r.file, r.way.Effect)
	}
	l.adopt(&r.loader.findings)
}

// columns returns so many, with the names that the header has for them.
func (r *roster) columns(width int) []column {
	if r.header == nil {
		return withPlaceNames(make([]column, width))
	}
	return columnsOf(nil, r.header, width)
}

// side returns a vertex without what says which end of the edges it is like, and that end.
func (r *roster) side(field []byte, sides [2]string) (name []byte, end int) {
	if sides[0] == "" {
		return field, 0
	}
	for end, side := range sides {
		if name, found := bytes.CutPrefix(field, []byte(side)); found {
			return name, end
		}
		if r.header != nil && (idSpace(r.header[r.id])+":" == side || sideName(r.header[r.id])+":" == side) {
			return field, end
		}
	}
	r.fail("there are two kinds of vertex, so %s must begin with %s or %s, unless the header names one", show(field), sides[0], sides[1])
	return nil, 0
}
