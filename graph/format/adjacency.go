package format

import "bytes"

// readAdjacency reads lines of a vertex followed by its neighbours.
func readAdjacency(_ *loader, t *text) {
	t.maxLine = maxRowLine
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
