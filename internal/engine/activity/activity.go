// Package activity knows which vertices are awake, which have retired, and which have been visited.
package activity

import (
	"math/bits"

	"github.com/pregel-go/pregel/internal/base/bitset"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/parallel"
	"github.com/pregel-go/pregel/internal/engine/checkpoint"
	"github.com/pregel-go/pregel/internal/engine/env"
	"github.com/pregel-go/pregel/internal/storage/csr"
)

// An Activity is three bitmaps over the vertices. Workers that keep to different blocks need no lock.
type Activity struct {
	_ parallel.Pad
	// Retired is the vertices that will never be computed again. Other parts may read it.
	Retired bitset.Set

	run        *env.Run
	layout     *csr.Layout
	visited    bitset.Set
	awake      bitset.Set
	awakeWords []uint64  // for each block, which of its words of awake are not zero
	degrees    []float32 // the mean degree in each block, which is close to that of each of its vertices
	workers    []worker

	_           parallel.Pad
	awakeBlocks bitset.Set // the blocks that have awake vertices, between supersteps
	awakeCount  int64      // at least the number of those vertices
	live        Live
	_           parallel.Pad
}

// Live counts the vertices that have edges and have not retired, and estimates their arcs. A pull would have to go
// through them.
type Live struct {
	Vertices int64
	Arcs     float64
}

// A Tally counts the vertices that have been computed in a superstep, and those left awake: by a worker, by a rank, or
// by all ranks.
type Tally struct {
	Computed, Awake int64
	retired         Live
}

// Add adds another tally to this one.
func (t *Tally) Add(other *Tally) {
	t.Computed += other.Computed
	t.Awake += other.Awake
	t.retired = Live{t.retired.Vertices + other.retired.Vertices, t.retired.Arcs + other.retired.Arcs}
}

type worker struct {
	_           parallel.Pad
	tally       Tally
	awakeBlocks []uint32
	pages       bitset.Set // the pages of visited that the worker has written
	_           parallel.Pad
}

// Cost returns the memory that the bitmaps take, unless they are paged.
func Cost(r *env.Run) int64 { return 3 * r.BitmapCost() }

// New returns an activity in which every vertex has halted. A share of each bitmap is in memory.
func New(r *env.Run, share env.Share) *Activity {
	g := r.Graph
	a := &Activity{
		run: r, layout: &g.Layout, workers: make([]worker, r.Workers),
		Retired:     r.NewBitmap(share),
		visited:     r.NewBitmap(share),
		awake:       r.NewBitmap(share),
		awakeWords:  make([]uint64, g.Blocks),
		awakeBlocks: bitset.New(g.Blocks),
		degrees:     make([]float32, g.Blocks),
		live:        Live{int64(g.Vertices - g.Isolated), float64(g.Arcs)},
	}
	for block, arcs := range g.Rows(csr.Out).Arcs {
		a.degrees[block] = float32(arcs) / float32(g.Layout.Size(block))
	}
	for i := range a.workers {
		a.workers[i].awakeBlocks = parallel.Apart[uint32]()
		a.workers[i].pages = append(parallel.Apart[uint64](), bitset.New(a.pages())...)
	}
	return a
}

// Awake returns at least the number of this rank's vertices that are awake, between supersteps.
func (a *Activity) Awake() int64 { return a.awakeCount }

// AwakeBlocks returns the blocks that have awake vertices, between supersteps.
func (a *Activity) AwakeBlocks() bitset.Set { return a.awakeBlocks }

// Live counts the vertices of all ranks that have not retired.
func (a *Activity) Live() Live { return Live{max(a.live.Vertices, 0), max(a.live.Arcs, 0)} }

// Wake wakes a vertex, unless it has retired or is another rank's.
func (a *Activity) Wake(v uint32) { a.wakeWord(v/64, 1<<(v%64)) }

// WakeAll is Wake for every vertex.
func (a *Activity) WakeAll() {
	for word := range a.awake {
		a.wakeWord(uint32(word), bitset.Below(min(64, a.run.Graph.Vertices-64*word)))
	}
}

func (a *Activity) wakeWord(word uint32, vertices uint64) {
	block := a.layout.BlockOf[word]
	vertices &^= a.Retired[word]
	if vertices == 0 || !a.run.Owns(int(block)) {
		return
	}
	a.awake[word] |= vertices
	a.awakeWords[block] |= 1 << (word - a.layout.Starts[block]/64)
	a.awakeBlocks.Add(block)
	a.awakeCount += int64(bits.OnesCount64(vertices))
}

// Remove takes a vertex out of the run, by retiring it.
func (a *Activity) Remove(v uint32) {
	a.awake[v/64] &^= 1 << (v % 64)
	a.Retired.Add(v)
}

// Restore puts a removed vertex back, awake.
func (a *Activity) Restore(v uint32) {
	a.Retired[v/64] &^= 1 << (v % 64)
	a.Wake(v)
}

// Select sets a selection to the awake vertices of a block.
func (a *Activity) Select(block int, s *csr.Selection) {
	first, end := a.layout.Starts[block], a.layout.Starts[block+1]
	s.Reset(first)
	copy(s.Words[:], a.awake[first/64:(end+63)/64])
}

// TakeWords returns which of a block's words have an awake vertex. The caller must pass each to Take.
func (a *Activity) TakeWords(block int) uint64 {
	words := a.awakeWords[block]
	if words != 0 { // A needless write would take the line from the other workers' caches.
		a.awakeWords[block] = 0
	}
	return words
}

// Take returns the awake vertices of one word, which are then asleep until their calls are recorded.
func (a *Activity) Take(word uint32) uint64 {
	vertices := a.awake[word]
	a.awake[word] = 0
	return vertices
}

// Busy reports whether a vertex of this rank has been computed in this superstep.
func (a *Activity) Busy() bool {
	for i := range a.workers {
		if a.workers[i].tally.Computed > 0 {
			return true
		}
	}
	return false
}

// Collect ends a superstep, and adds what this rank has done to an empty tally.
func (a *Activity) Collect(total *Tally) {
	if a.awakeCount > 0 {
		clear(a.awakeBlocks)
	}
	for i := range a.workers {
		if w := &a.workers[i]; w.tally.Computed > 0 {
			total.Add(&w.tally)
			for _, block := range w.awakeBlocks {
				a.awakeBlocks.Add(block)
			}
			w.tally, w.awakeBlocks = Tally{}, w.awakeBlocks[:0]
		}
	}
	a.awakeCount = total.Awake
}

// Commit takes the sum of all ranks' tallies, and updates the count of live vertices.
func (a *Activity) Commit(all *Tally) {
	a.live = Live{a.live.Vertices - all.retired.Vertices, a.live.Arcs - all.retired.Arcs}
}

// Save implements [checkpoint.Part].
func (a *Activity) Save(w *checkpoint.Writer) {
	for _, set := range [][]uint64{a.awake, a.Retired, a.visited} {
		w.PutByVertex(mem.SliceOf(set), 64)
	}
}

// Load implements [checkpoint.Part].
func (a *Activity) Load(r *checkpoint.Reader) {
	for _, set := range [][]uint64{a.awake, a.Retired, a.visited} {
		r.FillByVertex(mem.SliceOf(set), 64, nil)
	}
	a.workers[0].pages.AddRange(0, uint32(a.pages()))
	for word := range uint32(len(a.awake)) {
		a.wakeWord(word, a.Take(word))
		a.live.add(-bits.OnesCount64(a.Retired[word]), a.degrees[a.layout.BlockOf[word]])
	}
}
