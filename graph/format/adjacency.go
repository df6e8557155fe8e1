package format

import (
	"bytes"
	"slices"
)

// readAdjacency reads lines of a vertex followed by its neighbours, between blanks or as Gephi's CSV has them.
func readAdjacency(l *loader, t *text) {
	t.maxLine = maxRowLine
	if separator := l.chooseSeparator(t); (separator == ';' || separator == ',') && !bytes.Contains(t.carry, []byte(", ")) {
		t.eachRow(separator, func(fields [][]byte, _ []byte) {
			l.sinks[0].namedVertex(&t.lines, fields[0], 0)
			for _, u := range slices.DeleteFunc(fields[1:], func(field []byte) bool { return len(field) == 0 }) {
				l.sinks[0].namedEdge(&t.lines, fields[0], u, 1)
			}
		})
		return
	}
	t.inParallel(func(s *sink, chunk *lines) {
		for line, ok := chunk.next(); ok; line, ok = chunk.next() {
			if len(line) == 0 || isComment(line) {
				s.skipped++
				continue
			}
			v, rest := cutWord(line)
			v = bytes.TrimSuffix(v, []byte(":"))
			s.namedVertex(chunk, v, 0)
			for u, rest := cutWord(rest); len(u) > 0 && u[0] != '#'; u, rest = cutWord(rest) {
				if u = bytes.TrimSuffix(u, []byte(",")); string(u) != ":" {
					s.namedEdge(chunk, v, u, 1)
				}
			}
		}
	})
}
