package edges

import (
	"iter"
	"math/bits"
	"sync"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/spill"
)

// A keyed is an edge whose ends are ordinals, the first in the high bits of the key.
type keyed struct {
	key    uint64
	weight float64
}

const (
	keyedSize  = 16
	bucketBits = 10
	buckets    = 1 << bucketBits
)

// A batch is some edges, grouped by bucket.
type batch struct {
	edges  []keyed
	starts [buckets + 1]int32
}

// A sorter is an external distribution sort. It takes edges in batches that fit in memory, and stores each batch
// grouped into buckets by the high bits of the keys. It then gathers and sorts one bucket after another, and so reads
// each batch once, in order.
type sorter struct {
	arena   *spill.Arena
	shift   int // the bits of a key below its bucket
	buffer  []keyed
	batches []*batch
	sizes   [buckets]int // the edges in each bucket
}

// Sorted yields edges in the order of their ends' names. No two edges may have the same ends. It goes through the
// sequence once, and what does not fit the graph's budget is written to scratch space and read back once.
func Sorted(g *graph.Graph, edges iter.Seq[graph.Edge]) iter.Seq[graph.Edge] {
	return func(yield func(graph.Edge) bool) {
		available := g.Budget().Available()
		s := &sorter{arena: g.Budget().NewArenaWithin(available / 2)}
		defer s.arena.Close() //nolint:errcheck // scratch space that is left is removed by the next budget
		width := bits.Len(uint(max(g.Vertices()-1, 0)))
		s.shift = max(2*width-bucketBits, 0)
		most := min(max(available/8/keyedSize, 1<<16), 1<<21, int64(g.Vertices())+1024)
		account := g.Budget().NewAccount()
		defer account.Close()
		account.Charge(most * keyedSize)
		s.buffer = make([]keyed, most)
		held := 0
		for e := range edges {
			s.buffer[held] = keyed{uint64(g.Ordinal(e.From))<<width | uint64(g.Ordinal(e.To)), e.Weight}
			held++
			if held == len(s.buffer) {
				s.store(s.buffer)
				held = 0
			}
		}
		s.store(s.buffer[:held])
		workers := bsp.SettingOf(g).Workers
		for bucket := 0; bucket < buckets; {
			var part []keyed
			part, bucket = s.load(bucket, workers)
			for _, k := range part {
				from, to := g.AtOrdinal(int(k.key>>width)), g.AtOrdinal(int(k.key&(1<<width-1)))
				if !yield(graph.Edge{From: from, To: to, Weight: k.weight}) {
					return
				}
			}
		}
	}
}

// store adds a batch.
func (s *sorter) store(edges []keyed) {
	b := &batch{edges: spill.Make[keyed](s.arena, len(edges))}
	for _, e := range edges {
		b.starts[e.key>>s.shift+1]++
	}
	for i := range buckets {
		s.sizes[i] += int(b.starts[i+1])
		b.starts[i+1] += b.starts[i]
	}
	next := b.starts
	for _, e := range edges {
		b.edges[next[e.key>>s.shift]] = e
		next[e.key>>s.shift]++
	}
	s.batches = append(s.batches, b)
}

// load returns the sorted edges of as many buckets from first on as the buffer holds, and the bucket after them.
// The edges are valid until the next call.
func (s *sorter) load(first, workers int) (part []keyed, end int) {
	starts := []int{0, s.sizes[first]}
	for end = first + 1; end < buckets && starts[end-first]+s.sizes[end] <= len(s.buffer); end++ {
		starts = append(starts, starts[end-first]+s.sizes[end])
	}
	if size := starts[end-first]; size <= len(s.buffer) {
		part = s.buffer[:size]
	} else { // a hub's bucket, which radixSort can sort on the disk
		part = spill.Make[keyed](s.arena, size)
	}
	// The caller's goroutine does the reading, so that a fault of the disk reaches the caller.
	gathered := make(chan []keyed, end-first)
	var sorting sync.WaitGroup
	defer sorting.Wait()
	defer close(gathered)
	for range min(workers, end-first) {
		sorting.Go(func() {
			for bucket := range gathered {
				radixSort(bucket)
			}
		})
	}
	for i := range end - first {
		bucket := part[starts[i]:starts[i]]
		for _, b := range s.batches {
			bucket = append(bucket, b.edges[b.starts[first+i]:b.starts[first+i+1]]...)
		}
		if len(bucket) > len(s.buffer) {
			radixSort(bucket)
		} else if len(bucket) > 1 {
			gathered <- bucket
		}
	}
	return part, end
}

// radixSort sorts edges in place, from the highest bits in which their keys differ. Each pass goes through the edges in
// at most 256 sequential streams.
func radixSort(edges []keyed) {
	const few = 32
	if len(edges) <= few {
		insertionSort(edges)
		return
	}
	var differing uint64
	for _, e := range edges {
		differing |= e.key ^ edges[0].key
	}
	shift := max(bits.Len64(differing)-8, 0)
	var next, ends [256]int
	for _, e := range edges {
		ends[uint8(e.key>>shift)]++
	}
	for digit := 1; digit < len(ends); digit++ {
		next[digit] = ends[digit-1]
		ends[digit] += ends[digit-1]
	}
	start := 0
	for digit, end := range ends {
		for at := next[digit]; at < end; at++ {
			e := edges[at]
			for home := uint8(e.key >> shift); int(home) != digit; home = uint8(e.key >> shift) {
				e, edges[next[home]] = edges[next[home]], e
				next[home]++
			}
			edges[at] = e
		}
		if shift > 0 && end-start > 1 {
			radixSort(edges[start:end])
		}
		start = end
	}
}

func insertionSort(edges []keyed) {
	for i, e := range edges {
		for ; i > 0 && edges[i-1].key > e.key; i-- {
			edges[i] = edges[i-1]
		}
		edges[i] = e
	}
}
