package format

import (
	"bytes"
	"io"

	"github.com/pregel-go/pregel/internal/base/fault"
)

// withVertices reads the edges and a file of further vertices, if there is one. Those of Graphalytics
// come first, to check the edges by. Others come last, when it is known what the ids are like.
func (l *loader) withVertices(path string, readEdges func()) {
	if Extension(path) == ".v" {
		set := &vertexSet{file: path, labels: map[string]bool{}}
		l.readVertices(path, func(name []byte) { fault.Check(l.account.Require(set.add(name), "holding the vertices of "+path)) })
		set.finish()
		l.declared, l.part = set, 0
	}
	if readEdges(); path != "" && l.declared == nil {
		l.readVertices(path, func([]byte) {})
	}
}

func (l *loader) readVertices(path string, visit func(name []byte)) {
	found := l.findings
	l.folders = nil
	l.part++
	s := l.sinks[0]
	s.reorder(0)
	l.withFile(path, func(in io.Reader) {
		r, punctuated := &roster{text: l.openText(in, path, new(meter))}, l.total().classes&separatorByte != 0
		defer r.close()
		table, width := dialect{mark: l.decimalMark()}, 0
		r.each(func(fields [][]byte, line []byte) {
			field := fields[r.id]
			switch {
			case r.header != nil:
			case isComment(line) && l.Comments != "no":
				return
			case len(fields) > 1 && line[0] != '"' && r.separator != '\t' && !isWhole(field) && (punctuated || bytes.Contains(line, []byte(", "))):
				field, fields = line, nil // such as "Lee, Ann"
			case len(fields) > 1:
				l.warn("%s has no header, so its vertices were taken from the first column; a header id confirms that, and quotes keep a name whole", path)
			}
			name, end := r.side(field)
			name = s.namedVertex(&r.lines, name, end)
			if visit(name); name == nil {
				return
			}
			if wider := max(len(r.header), len(fields)); wider > width {
				width, table.separator, table.kept = wider, r.separator, l.keepColumns(r.columns(wider), false, r.id)
			}
			for i, k := range table.kept {
				if r.spellings != nil {
					table.kept[i].spelling = r.spellings[k.index]
				}
			}
			table.takeCells(s, fields)
			s.setCells(&r.lines)
		})
	})
	s.cells = s.cells[:0]
	l.findings.Compression, l.findings.Encoding = found.Compression, found.Encoding
	l.remark("vertices from %s", path)
}

// columns returns so many, with the names that the header has for them.
func (r *roster) columns(width int) []column {
	if r.header == nil {
		return withPlaceNames(make([]column, width))
	}
	return columnsOf(nil, r.header, width)
}

// side returns a vertex without what says which end of the edges it is like, and that end.
func (r *roster) side(field []byte) (name []byte, end int) {
	sides := r.loader.ids.sides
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
