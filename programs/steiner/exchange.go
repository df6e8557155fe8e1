package steiner

// Key-path exchange and key-vertex removal are one move: cut paths out of the
// tree, and join the pieces again by shortest paths if that costs less.

// maxPieces bounds the degree of a vertex to remove, as the cost is quadratic in it.
const maxPieces = 10

// pieces is the tree while it is cut. All pieces but the largest are listed, so the cost of a move depends only on the
// small pieces.
type pieces struct {
	of      []int8 // each vertex's piece, from 1; 0 for the largest piece, or outside the tree
	members [maxPieces + 1][]int32
	ends    []int32 // one vertex of each piece
	cut     []int32 // the edges that were cut out
	added   []int32
	banned  int32 // a vertex that the pieces must be joined without, or -1

	most    int  // the most vertices that a listed piece may have
	skipped bool // a move was skipped for having a larger piece
}

// follow adds to the cut the key path that begins with an arc, and returns the path's other end.
func (s *searcher) follow(a arc) int32 {
	for s.pieces.cut = append(s.pieces.cut, a.edge); !s.isKey(a.to); s.pieces.cut = append(s.pieces.cut, a.edge) {
		for _, next := range s.arcsOf(a.to) {
			if s.used[next.edge] && next.edge != a.edge {
				a = next
				break
			}
		}
	}
	return a.to
}

func (s *searcher) exchangeKeyPaths(v int32) {
	p := &s.pieces
	for _, a := range s.arcsOf(v) {
		if s.used[a.edge] && s.isKey(v) {
			p.cut = p.cut[:0]
			if end := s.follow(a); v < end {
				p.ends = append(p.ends[:0], v, end)
				s.rejoin()
			}
		}
	}
}

func (s *searcher) removeKeyVertex(v int32) bool {
	if v < s.terminals || s.degree[v] > maxPieces {
		return false
	}
	p := &s.pieces
	p.cut, p.ends = p.cut[:0], p.ends[:0]
	for _, a := range s.arcsOf(v) {
		if s.used[a.edge] {
			p.ends = append(p.ends, s.follow(a))
		}
	}
	if s.temperature > 0 { // otherwise the vertex would come straight back
		p.banned = v
	}
	removed := s.rejoin() && !s.isKey(v)
	p.banned = -1
	return removed
}

// rejoin makes the cut and joins the pieces, or else puts everything back.
func (s *searcher) rejoin() bool {
	p, before := &s.pieces, s.weight
	limit := before - s.margin()
	if s.drifting {
		limit = before + s.margin() + s.slack()
	}
	for _, edge := range p.cut {
		s.set(edge, false)
	}
	joined := s.listPieces()
	p.added = p.added[:0]
	p.skipped = p.skipped || !joined
	for piece := int8(1); int(piece) <= len(p.ends); piece++ {
		joined = joined && (len(p.members[piece]) == 0 || s.connect(piece, limit-s.weight))
		for _, v := range p.members[piece] {
			p.of[v] = 0
		}
	}
	if !joined {
		for _, edge := range p.added {
			s.set(edge, false)
		}
		for _, edge := range p.cut {
			s.set(edge, true)
		}
		s.weight = before
	}
	return joined
}

// listPieces walks all pieces in step, until only the largest is unfinished. It gives up if two pieces are too large.
func (s *searcher) listPieces() (listed bool) {
	p := &s.pieces
	var walked [maxPieces + 1]int
	for i, end := range p.ends {
		p.members[i+1] = append(p.members[i+1][:0], end)
		p.of[end] = int8(i + 1)
	}
	for piece, unfinished := 1, len(p.ends); ; piece = piece%len(p.ends) + 1 {
		members := p.members[piece]
		switch {
		case walked[piece] == len(members):
			continue
		case unfinished == 1:
			for _, v := range members {
				p.of[v] = 0
			}
			p.members[piece] = members[:0]
			return true
		case walked[piece] > p.most:
			return false
		}
		arcs := s.arcsOf(members[walked[piece]])
		for _, a := range arcs {
			if s.used[a.edge] && p.of[a.to] == 0 {
				members = append(members, a.to)
				p.of[a.to] = int8(piece)
			}
		}
		s.effort -= int64(len(arcs))
		p.members[piece] = members
		walked[piece]++
		if walked[piece] == len(members) {
			unfinished--
		}
	}
}

// connect joins a piece to the nearest other piece, by a path lighter than limit.
func (s *searcher) connect(piece int8, limit float64) bool {
	p := &s.pieces
	target := int32(-1)
	scan := func(v int32, distance float64) {
		arcs := s.arcsOf(v)
		s.effort -= int64(len(arcs))
		for _, a := range arcs {
			d := distance + s.weights[a.edge]
			switch {
			case d >= limit || p.of[a.to] == piece || a.to == p.banned || !s.reach(a.to, a.edge, d):
			case s.inTree(a.to):
				target, limit = a.to, d
			default:
				s.heap.Push(d, a.to)
			}
		}
	}
	s.beginSearch()
	// Among equal paths the first is taken, so start anywhere.
	members := p.members[piece]
	for i, offset := 0, s.random.IntN(len(members)); i < len(members); i++ {
		scan(members[(i+offset)%len(members)], 0)
	}
	for len(s.heap) > 0 && s.heap[0].Key < limit {
		if d, v := s.heap.Pop(); d == s.distance[v] {
			scan(v, d)
		}
	}
	if target < 0 {
		return false
	}
	for v := target; p.of[v] != piece; v = s.across(s.via[v], v) {
		s.set(s.via[v], true)
		p.added = append(p.added, s.via[v])
		if v != target {
			members = append(members, v)
		}
	}
	into := p.of[target]
	for _, v := range members {
		p.of[v] = into
	}
	p.members[piece] = members[:0]
	if into != 0 {
		p.members[into] = append(p.members[into], members...)
	}
	return true
}
