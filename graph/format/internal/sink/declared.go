package sink

import (
	"slices"

	"github.com/pregel-go/pregel/graph/format/internal/text"
	"github.com/pregel-go/pregel/internal/base/bitset"
	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/mem"
)

// Restrict makes it an error for an edge to name a vertex that a file does not list. It calls list, which must pass
// each vertex of that file to add.
func (g *Graph) Restrict(file string, list func(add func(name []byte))) {
	set := &vertexSet{file: file, labels: map[string]bool{}}
	list(func(name []byte) { fault.Check(g.account.Require(set.add(name), "holding the vertices of "+file)) })
	set.finish()
	g.declared = set
}

// A vertexSet holds the vertices that edges may name.
type vertexSet struct {
	file    string
	labels  map[string]bool
	numbers []uint64
	first   uint64
	dense   bitset.Set // each number minus first; it replaces numbers if it is smaller
}

// add adds a vertex, and returns the bytes of memory that the vertex takes.
func (s *vertexSet) add(name []byte) int64 {
	if id, numbered := text.ParseID(name); numbered {
		s.numbers = append(s.numbers, id)
		return 12
	}
	s.labels[string(name)] = true
	return mem.HeapCost(int64(len(name) + 40))
}

func (s *vertexSet) finish() {
	slices.Sort(s.numbers)
	if n := uint64(len(s.numbers)); n > 0 && s.numbers[n-1]-s.numbers[0] < min(32*n, 1<<31-1) {
		s.first = s.numbers[0]
		s.dense = bitset.New(int(s.numbers[n-1]-s.numbers[0]) + 1)
		for _, id := range s.numbers {
			s.dense.Add(uint32(id - s.first))
		}
		s.numbers = nil
	}
}

func (s *vertexSet) expect(at *text.Lines, name []byte) {
	id, numbered := text.ParseID(name)
	if !numbered {
		if !s.labels[string(name)] {
			at.Fail("vertex %s is not in %s", text.Show(name), s.file)
		}
		return
	}
	s.expectNumber(at, id)
}

func (s *vertexSet) expectNumber(at *text.Lines, id uint64) {
	if i := id - s.first; i/64 < uint64(len(s.dense)) && s.dense.Has(uint32(i)) {
		return
	}
	if _, found := slices.BinarySearch(s.numbers, id); !found {
		at.Fail("vertex %d is not in %s", id, s.file)
	}
}
