package csr

import (
	"encoding/json"
	"sort"
	"strings"
	"sync"
)

// The names of each side of a bipartite graph begin with one prefix, so each side is a range of ordinals. The ranges
// are found on first use, from the description that every store and every filtered graph keeps.
type halves struct {
	once   sync.Once
	ranges []half // none unless the graph is bipartite
}

type half struct{ lo, hi uint32 }

func (h half) has(ordinal uint32) bool { return h.lo <= ordinal && ordinal < h.hi }

// Half returns 1 if a vertex is of the kind that a bipartite graph's file has as sources, 2 if it is of the kind that
// the file has as targets, and otherwise 0. It also reports whether the graph is bipartite.
func (g *Graph) Half(v uint32) (number int, bipartite bool) {
	g.halves.once.Do(g.findHalves)
	if g.halves.ranges == nil {
		return 0, false
	}
	first, second, ordinal := g.halves.ranges[0], g.halves.ranges[1], g.Names.Ordinal(v)
	switch {
	// If one prefix begins with the other, its range lies within the other's.
	case first.has(ordinal) && (!second.has(ordinal) || first.hi-first.lo < second.hi-second.lo):
		return 1, true
	case second.has(ordinal):
		return 2, true
	}
	return 0, true
}

func (g *Graph) findHalves() {
	var description struct {
		Sides []string `json:"sides"`
	}
	_ = json.Unmarshal([]byte(g.Notes[DescriptionNote]), &description) // Without a note, there are no sides.
	if len(description.Sides) == 2 {
		g.halves.ranges = []half{g.withPrefix(description.Sides[0] + ":"), g.withPrefix(description.Sides[1] + ":")}
	}
}

// withPrefix returns the ordinals of the names that begin with a prefix.
func (g *Graph) withPrefix(prefix string) half {
	name := func(ordinal int) string { return string(g.Names.Append(nil, uint32(ordinal))) }
	lo := sort.Search(g.Names.Count, func(i int) bool { return name(i) >= prefix })
	n := sort.Search(g.Names.Count-lo, func(i int) bool { return !strings.HasPrefix(name(lo+i), prefix) })
	return half{uint32(lo), uint32(lo + n)}
}
