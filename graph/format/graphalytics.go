package format

import (
	"os"
	"regexp"
	"slices"

	"github.com/pregel-go/pregel/internal/base/bitset"
	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/mem"
)

var undirectedProperty = regexp.MustCompile(`(?m)^\s*graph\.\S*directed\s*[=:]\s*false\s*$`)

// graphalyticsPair returns the edge file and the vertex file, given either of a
// Graphalytics pair, and takes the direction from their properties if they have any.
func (l *loader) graphalyticsPair(path string) (edges, vertices string) {
	kind, plain := Extension(path), trimCompression(path)
	if kind != ".e" && kind != ".v" {
		return path, l.Vertices
	}
	stem := plain[:len(plain)-len(kind)]
	sibling := func(kind string) string {
		for _, candidate := range []string{stem + kind + path[len(plain):], stem + kind} {
			if _, err := os.Stat(candidate); err == nil {
				return candidate
			}
		}
		return ""
	}
	edges, vertices = path, sibling(".v")
	if kind == ".v" {
		if edges = sibling(".e"); edges == "" {
			fault.Check(&SyntaxError{File: path, Problem: "this lists vertices, and its edges, " + stem + ".e, are missing"})
		}
	}
	if properties, err := os.ReadFile(stem + ".properties"); err == nil {
		l.undirected = undirectedProperty.Match(properties)
	}
	if l.Vertices != "" {
		vertices = l.Vertices
	}
	return edges, vertices
}

// A vertexSet is the vertices that edges may name.
type vertexSet struct {
	file    string
	labels  map[string]bool
	numbers []uint64
	first   uint64
	dense   bitset.Set // of number-first, in place of numbers where that is smaller
}

// add returns the memory that it has taken.
func (s *vertexSet) add(name []byte) int64 {
	if id, numbered := parseID(name); numbered {
		s.numbers = append(s.numbers, id)
		return 12
	}
	s.labels[string(name)] = true
	return mem.HeapCost(int64(len(name) + 40))
}

func (s *vertexSet) finish() {
	slices.Sort(s.numbers)
	if n := uint64(len(s.numbers)); n > 0 && s.numbers[n-1]-s.numbers[0] < min(32*n, 1<<31-1) {
		s.first, s.dense = s.numbers[0], bitset.New(int(s.numbers[n-1]-s.numbers[0])+1)
		for _, id := range s.numbers {
			s.dense.Add(uint32(id - s.first))
		}
		s.numbers = nil
	}
}

func (s *vertexSet) expect(at *lines, name []byte) {
	id, numbered := parseID(name)
	if !numbered {
		if !s.labels[string(name)] {
			at.fail("vertex %s is not in %s", show(name), s.file)
		}
		return
	}
	s.expectNumber(at, id)
}

func (s *vertexSet) expectNumber(at *lines, id uint64) {
	if i := id - s.first; i/64 < uint64(len(s.dense)) && s.dense.Has(uint32(i)) {
		return
	}
	if _, found := slices.BinarySearch(s.numbers, id); !found {
		at.fail("vertex %d is not in %s", id, s.file)
	}
}
