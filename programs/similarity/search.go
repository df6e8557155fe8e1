package similarity

import (
	"cmp"
	"math"
	"slices"

	"github.com/pregel-go/pregel/programs/internal/local"
	"github.com/pregel-go/pregel/spill"
	"github.com/pregel-go/pregel/vertex"
)

// A search finds the best matches of one vertex after another, by the MaxScore method of Turtle and Flood (1995).
//
// The search goes through the candidates in the order of the index, a window at a time. In each window it adds up the
// lists of sharers of the vertex's neighbours. Once it has K matches, it may be plain that a candidate cannot be better
// if it is only in the longest lists. Those lists are then skipped, but for the candidates that other lists have named.
//
// A sum is always taken from the shortest list to the longest, and lists of one length have one weight. So no bit of
// a score depends on the windows, on what is skipped, or on the order of the IDs.
type search struct {
	*index
	k       int
	measure Measure

	sums    []float64 // for each candidate of the window, the weight of the neighbours that it shares
	touched []uint32  // the indexes of the sums that are not zero

	self   candidate
	lists  []list  // the shortest first
	short  int     // The first so many lists are too short to be worth skipping.
	stride int     // the entries of a long list that make a window worth its overhead
	best   []match // Once there are k, they are a heap with the worst on top.
}

// A list is the sharers of one neighbour that the search has not yet passed.
type list struct {
	at, end int // indexes in the targets of index.sharers
	weight  float64
	most    float64 // for a long list, the total weight of this list and the lists after it
}

type match struct {
	score   float64
	ordinal uint32
}

func (m match) beats(other match) bool {
	return m.score > other.score || m.score == other.score && m.ordinal < other.ordinal
}

func bestFirst(a, b match) int {
	if a.beats(b) {
		return -1
	}
	return 1
}

const (
	candidateBytes = 8 + 4 // a sum, and its entry in touched
	usualLength    = 1024  // A search has room for so many lists and matches, and gets more from the arena.
)

// searchBytes returns the memory that newSearch takes.
func searchBytes(window int) int64 { return candidateBytes*int64(window+1) + (32+16)*usualLength }

func newSearch(x *index, o Options, window int) search {
	return search{
		index: x, k: min(o.K, len(x.candidates)), measure: o.Measure,
		sums: make([]float64, window), touched: make([]uint32, 0, window+1),
		lists: make([]list, usualLength), best: make([]match, usualLength),
	}
}

// emptied returns an empty slice with room for n items, which is the old slice if that has the room.
func emptied[T any](arena *spill.Arena, old []T, n int) []T {
	if n > cap(old) {
		old = spill.Make[T](arena, max(n, 2*cap(old)))
	}
	return old[:0]
}

// bestFor returns the best matches of a vertex, in order. They are valid until the next call.
func (s *search) bestFor(v vertex.ID, ordinal uint32) []match {
	s.begin(v, ordinal)
	places := len(s.candidates)
	for next := s.head(s.lists, places); next < places; next = s.head(s.lists, places) {
		needed, end := s.plan(next)
		lo := s.head(s.lists[:needed], end)
		hi := lo + min(end-lo, len(s.sums))
		for _, l := range s.lists[s.short:needed] {
			hi = min(hi, s.afterStride(l))
		}
		for i := range s.lists[:needed] {
			s.add(&s.lists[i], lo, hi)
		}
		for i := needed; i < len(s.lists); i++ {
			s.skip(&s.lists[i], lo, hi)
		}
		s.collect(lo)
	}
	slices.SortFunc(s.best, bestFirst)
	return s.best
}

func (s *search) begin(v vertex.ID, ordinal uint32) {
	neighbors, entries := s.neighbors.Row(v), 0
	s.self = candidate{ordinal, uint32(len(neighbors))}
	s.lists = emptied(s.arena, s.lists, len(neighbors))
	for _, w := range neighbors {
		if s.sharers.Degree(w) > 1 {
			s.lists = append(s.lists, list{at: s.sharers.First[w], end: s.sharers.First[w+1]})
			entries += s.sharers.Degree(w)
		}
	}
	slices.SortFunc(s.lists, func(a, b list) int { return cmp.Compare(a.end-a.at, b.end-b.at) })
	s.best = emptied(s.arena, s.best, min(s.k, entries))
	s.short, s.stride = 0, 32*len(s.lists)+s.k
	for i := range s.lists {
		l := &s.lists[i]
		l.weight = s.measure.weight(l.end - l.at)
		if l.end-l.at <= s.stride {
			s.short++
		}
		for j := s.short; j <= i; j++ {
			s.lists[j].most += l.weight
		}
	}
}

// head returns the least place that is left in some lists, or limit if that is less.
func (s *search) head(lists []list, limit int) int {
	for _, l := range lists {
		if l.at < l.end {
			limit = min(limit, int(s.sharers.Targets[l.at]))
		}
	}
	return limit
}

// afterStride returns the place at which a list will have gone on by one stride.
func (s *search) afterStride(l list) int {
	if l.end-l.at <= s.stride {
		return len(s.candidates)
	}
	return int(s.sharers.Targets[l.at+s.stride])
}

// plan finds that, from the place next up to the place end, a better match must be in one of the first needed lists.
func (s *search) plan(next int) (needed, end int) {
	needed, end = len(s.lists), len(s.candidates)
	if len(s.best) < s.k {
		return needed, end
	}
	// Names ascend only among the candidates of one degree. So ties can be skipped only that far, which is worth a
	// window if it saves a stride.
	c, worst := s.candidates[next], s.best[0]
	degreeEnd := int(s.degreeEnds[c.degree])
	skipsTies := c.ordinal > worst.ordinal &&
		slices.ContainsFunc(s.lists[s.short:], func(l list) bool { return s.afterStride(l) < degreeEnd })
	for ; needed > s.short; needed-- {
		// No score is higher than that of a candidate that is in all these lists, and has the least possible degree.
		degree := max(int(c.degree), len(s.lists)-needed+1)
		ceiling := s.measure.score(s.lists[needed-1].most, float64(s.self.degree), float64(degree))
		if ceiling == worst.score && skipsTies {
			end = degreeEnd
		} else if ceiling >= worst.score {
			break
		}
	}
	return needed, end
}

// add adds the weight of a list to the sums of its candidates in the window from lo up to hi.
func (s *search) add(l *list, lo, hi int) {
	sums, touched, n := s.sums[:hi-lo], s.touched[:cap(s.touched)], len(s.touched)
	row, weight := s.sharers.Targets[l.at:l.end], l.weight
	l.at = l.end
	for i, place := range row {
		at := uint(place) - uint(lo)
		if at >= uint(len(sums)) {
			l.at -= len(row) - i
			break
		}
		// In this form the test compiles to no branch, which could not be predicted.
		touched[n] = uint32(at)
		if math.Float64bits(sums[at]) == 0 {
			n++
		}
		sums[at] += weight
	}
	s.touched = touched[:n]
}

// skip is like add, but only for the candidates that already have a sum.
func (s *search) skip(l *list, lo, hi int) {
	row := s.sharers.Targets[l.at:l.end]
	row = row[:local.Seek(row, vertex.ID(hi))]
	l.at += len(row)
	row = row[local.Seek(row, vertex.ID(lo)):]
	const searchCost = 16 // A binary search takes about as long as reading so many entries.
	if len(row) > searchCost*len(s.touched) {
		for _, at := range s.touched {
			if _, found := slices.BinarySearch(row, vertex.ID(lo)+vertex.ID(at)); found {
				s.sums[at] += l.weight
			}
		}
		return
	}
	for _, place := range row {
		if sum := &s.sums[int(place)-lo]; *sum != 0 {
			*sum += l.weight
		}
	}
}

// collect keeps the best candidates of the window that starts at lo, and clears the sums.
func (s *search) collect(lo int) {
	candidates, sums, degree := s.candidates[lo:], s.sums, float64(s.self.degree)
	for _, at := range s.touched {
		c := candidates[at]
		m := match{s.measure.score(sums[at], degree, float64(c.degree)), c.ordinal}
		sums[at] = 0
		if (len(s.best) < s.k || m.beats(s.best[0])) && c != s.self {
			s.keep(m)
		}
	}
	s.touched = s.touched[:0]
}

// keep adds a match to the best. If there are k already, it takes the place of the worst.
func (s *search) keep(m match) {
	if len(s.best) == s.k {
		sink(s.best, 0, m)
		return
	}
	s.best = append(s.best, m)
	for i := s.k/2 - 1; len(s.best) == s.k && i >= 0; i-- {
		sink(s.best, i, s.best[i])
	}
}

// sink puts a match in place of entry i of a heap, and moves it down below all worse matches.
func sink(heap []match, i int, m match) {
	for child := 2*i + 1; child < len(heap); i, child = child, 2*child+1 {
		if child+1 < len(heap) && heap[child].beats(heap[child+1]) {
			child++
		}
		if heap[child].beats(m) {
			break
		}
		heap[i] = heap[child]
	}
	heap[i] = m
}
