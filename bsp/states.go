package bsp

import (
	"math/bits"

	"github.com/pregel-go/pregel/internal/base/bitset"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/parallel"
	"github.com/pregel-go/pregel/internal/engine/core"
	"github.com/pregel-go/pregel/internal/storage/csr"
)

// states says which vertices are awake and which have retired.
type states struct {
	run     *core.Run
	graph   *csr.Graph
	awake   bitset.Set
	retired bitset.Set
	visited bitset.Set // have been computed; on the heap, as the result keeps it

	awakeWords  []uint64   // by block: which of its words of awake are not zero
	awakeBlocks bitset.Set // between supersteps
	_           parallel.Pad
	awakeCount  int64 // likewise; an upper bound

	// What a pull would have to go through. The arcs are estimated from each
	// block's mean degree, which is close since a block's degrees are alike.
	liveVertices int64
	liveArcs     float64
}

func statesCost(n int) int64 {
	return 2*mem.Cost[uint64](bitset.Words(n)) + mem.HeapCost(int64(n/8))
}

func newStates(r *core.Run) states {
	g := r.Graph
	words := bitset.Words(g.Vertices)
	return states{
		run: r, graph: g, awake: mem.Make[uint64](&r.Arena, words), retired: mem.Make[uint64](&r.Arena, words),
		visited: bitset.New(g.Vertices), awakeWords: make([]uint64, g.Blocks), awakeBlocks: bitset.New(g.Blocks),
		liveVertices: int64(g.Vertices - g.Isolated), liveArcs: float64(g.Arcs),
	}
}

func (s *states) wake(v uint32) { s.wakeWord(v/64, 1<<(v%64)) }

func (s *states) wakeAll() {
	for word := range s.awake {
		s.wakeWord(uint32(word), bitset.Below(min(64, s.graph.Vertices-64*word)))
	}
}

func (s *states) wakeWord(word uint32, vertices uint64) {
	block := s.graph.Layout.BlockOf[word]
	if vertices &^= s.retired[word]; vertices == 0 || !s.run.Owns(int(block)) {
		return
	}
	s.awake[word] |= vertices
	s.awakeWords[block] |= 1 << (word - s.graph.Layout.Starts[block]/64)
	s.awakeBlocks.Add(block)
	s.awakeCount += int64(bits.OnesCount64(vertices))
}

// remove takes a vertex out of the run, and restore puts it back, awake.
func (s *states) remove(v uint32) {
	s.awake[v/64] &^= 1 << (v % 64)
	s.retired.Add(v)
}

func (s *states) restore(v uint32) {
	s.retired[v/64] &^= 1 << (v % 64)
	s.wake(v)
}

// arcsOf estimates the arcs of some vertices of a block.
func (s *states) arcsOf(block, vertices int) float64 {
	return float64(s.graph.Rows(csr.Out).Arcs[block]) * float64(vertices) / float64(s.graph.Layout.Size(block))
}

// recount derives the rest from awake and retired, after they have been loaded.
func (s *states) recount() {
	for word, vertices := range s.awake {
		s.awake[word] = 0
		s.wakeWord(uint32(word), vertices)
		retired := bits.OnesCount64(s.retired[word])
		s.liveVertices -= int64(retired)
		s.liveArcs -= s.arcsOf(int(s.graph.Layout.BlockOf[word]), retired)
	}
}
