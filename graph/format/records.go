package format

import (
	"bytes"
	"cmp"
	"encoding/json"
	"regexp"
	"slices"
)

// This file reads JSON that is a table: an object to a line, an array of objects, or Giraph's rows.

var (
	recordsStart = regexp.MustCompile(`^\s*\[\s*\{`)
	documentKeys = []string{"nodes", "vertices", "links", "edges", "elements", "graph"}
)

// firstJSONLine returns the members of the first line, if that is a whole object.
func firstJSONLine(t *text) []member {
	line := bytes.TrimLeft(t.carry, " \t\r\n")
	if end := bytes.IndexAny(line, "\r\n"); end >= 0 {
		line = line[:end]
	}
	line = withoutPythonWords(trim(line))
	if len(line) == 0 || line[0] != '{' || !json.Valid(line) {
		return nil
	}
	return split(nil, line)
}

func isJSONLines(t *text) bool {
	members := firstJSONLine(t)
	return len(members) > 0 && !slices.ContainsFunc(members, func(m member) bool {
		return slices.Contains(documentKeys, m.name) && (m.raw[0] == '[' || m.raw[0] == '{')
	})
}

// records is how objects make edges.
type records struct {
	dialect
	names []string
	ends  []string // those of them that are
}

// newRecords takes each member of the first objects for a column.
func (l *loader) newRecords(t *text, sample [][]member) *records {
	r, cells := &records{dialect: dialect{mark: cmp.Or(l.decimalMark(), '.')}}, map[string][][]byte{}
	for _, members := range sample {
		for _, m := range members {
			if _, seen := cells[m.name]; !seen && len(r.names) < mostAttributes {
				r.names = append(r.names, m.name)
			}
			cells[m.name] = append(cells[m.name], plainJSON(m.raw))
		}
	}
	var all []column
	for _, name := range r.names {
		if all = append(all, newColumn(name, cells[name])); all[len(all)-1].kind == attributes {
			all[len(all)-1].kind = wording
		}
	}
	if all = append(all, l.folders...); len(all) < 2 {
		t.failFile("the objects have no source and target; their members are %q", r.names)
	}
	r.columns = l.pickColumns(t, all, true)
	r.ends = []string{all[r.source].name, all[r.target].name}
	for _, k := range r.kept {
		if all[k.index].folder {
			r.constants = append(r.constants, cell{field: k.field, text: all[k.index].value()})
		}
	}
	return r
}

func (r *records) add(s *sink, at *lines, members []member) {
	raw := func(i int) []byte {
		if i < 0 {
			return nil
		} else if i >= len(r.names) {
			return s.loader.folders[i-len(r.names)].value()
		}
		return plainJSON(findMember(members, r.names[i]))
	}
	from, to := raw(r.source), raw(r.target)
	if from == nil && to == nil && s.loader.ids.sides[0] == "" {
		if id := plainJSON(findMember(members, "id")); id != nil { // a vertex among the edges
			s.describedVertex(at, string(id), attributesOf(members))
			return
		}
	}
	s.cells = append(s.cells[:0], r.constants...)
	if s.wantsAttributes() {
		s.takeAttributes(slices.DeleteFunc(attributesOf(members), func(a attribute) bool { return slices.Contains(r.ends, a.name) }), true)
	}
	r.addEdge(s, at, from, to, raw(r.weight), raw(r.reverse))
}

// eachJSONLine shows the lines that are not empty, each of which must be valid.
func eachJSONLine(chunk *lines, visit func(line []byte)) {
	for line, ok := chunk.next(); ok; line, ok = chunk.next() {
		if len(line) > 0 {
			visit(chunk.validJSON(line))
		}
	}
}

func readJSONLines(l *loader, t *text) {
	if !t.more() {
		return
	}
	first := t.lines
	var sample [][]member
	eachJSONLine(&first, func(line []byte) { sample = append(sample, first.record(nil, line)) })
	r := l.newRecords(t, sample)
	t.inParallel(func(s *sink, chunk *lines) {
		var members []member
		eachJSONLine(chunk, func(line []byte) {
			members = chunk.record(members, line)
			r.add(s, chunk, members)
		})
	})
}

func readJSONRecords(l *loader, t *text) {
	j := newJSONStream(t)
	if j.token() != json.Delim('[') {
		t.failFile("this is not a JSON array")
	}
	var sample [][]member
	for size := 0; j.decoder.More() && size < chunkSize; size += len(j.raw) {
		t.number++
		sample = append(sample, t.record(nil, bytes.Clone(j.value())))
	}
	var r *records
	t.number = 0
	if sample != nil {
		r = l.newRecords(t, sample)
	}
	for _, members := range sample {
		t.number++
		r.add(l.sinks[0], &t.lines, members)
	}
	j.each(json.Delim('['), func(string) {
		t.number++
		r.add(l.sinks[0], &t.lines, t.record(nil, j.value()))
	})
	j.expectEnd()
}

var giraphStart = regexp.MustCompile(`^\s*\[\s*(-?\d[^,\[\]]*|"[^"]*")\s*,([^,\[\]]*,)?\s*\[`)

// readGiraph reads lines of [id, value, [[target, weight], ...]].
func readGiraph(l *loader, t *text) {
	t.maxLine, l.findings.Weights = maxRowLine, "the edges' values"
	d := dialect{mark: '.', columns: columns{reverse: -1}}
	t.inParallel(func(s *sink, chunk *lines) {
		var row, edges, edge []member
		eachJSONLine(chunk, func(line []byte) {
			row = row[:0]
			if line[0] == '[' {
				row = split(row, line)
			}
			if len(row) < 2 || len(row) > 3 || row[len(row)-1].raw[0] != '[' {
				chunk.fail("expected [id, value, [[target, weight], ...]], not %s", show(line))
			}
			from := plainJSON(row[0].raw)
			if len(row) == 3 && l.Keep != nil {
				s.describedVertex(chunk, string(from), attributesOf([]member{{"value", row[1].raw}}))
				s.cells = s.cells[:0]
			} else {
				s.namedVertex(chunk, from, 0)
			}
			edges = split(edges[:0], row[len(row)-1].raw)
			for _, e := range edges {
				edge = append(edge[:0], e)
				if e.raw[0] == '[' {
					edge = split(edge[:0], e.raw)
				}
				edge = append(edge, member{}, member{})
				d.addEdge(s, chunk, from, plainJSON(edge[0].raw), plainJSON(edge[1].raw), nil)
			}
		})
	})
}
