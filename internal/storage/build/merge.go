package build

import (
	"math"
	"math/bits"
	"sync"

	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/storage/arcsort"
	"github.com/pregel-go/pregel/internal/storage/csr"
	"github.com/pregel-go/pregel/internal/storage/shuffle"
	"github.com/pregel-go/pregel/internal/storage/tile"
)

// What to do with repeated edges. The strings are part of the store format.
const (
	KeepLightest = "min"
	AddUp        = "sum"
	KeepAll      = "keep"
)

// A tally describes the edges of one bin. Bins depend on the graph alone and
// are folded in order, so even the sum of weights is repeatable.
type tally struct {
	edges, loops, repeats int64
	unequal               int64 // repeats that were dropped for a lighter edge
	kind                  csr.WeightKind
	least, most, mean     float64 // mean is this bin's share of the graph's mean weight
	fraction              bool
	hash                  uint64
}

// A merger takes the sorted edges of one bin, merges the repeats, and counts.
type merger[W mem.Slot] struct {
	policy   string
	degrees  *degreeCount
	pool     *shuffle.Pool
	lane     *shuffle.Lane
	worker   int
	bin      int
	tally    tally
	last     [1]arcsort.Arc[W] // the latest edge, which may still be repeated
	holding  bool
	repeated total
}

// A total is the weight of one repeated edge.
type total struct {
	ends                uint64 // the key of the edge's ends, plus one
	sum, lost, lightest float64
}

// add adds a weight to a repeated edge, and returns the edge's total. The total is the plain sum, unless large weights
// have rounded the small weights away and then cancelled.
func (t *total) add(ends uint64, first, weight float64) float64 {
	if t.ends != ends+1 {
		*t = total{ends: ends + 1, sum: first, lightest: math.Abs(first)}
	}
	sum := t.sum + weight
	part := sum - t.sum
	t.lost += (t.sum - (sum - part)) + (weight - part)
	t.sum, t.lightest = sum, min(t.lightest, math.Abs(weight))
	if math.Abs(t.lost) > 1e-9*max(math.Abs(sum), t.lightest) {
		return sum + t.lost
	}
	return sum
}

func (m *merger[W]) add(edges []arcsort.Arc[W]) {
	kept, last := edges[:0], m.last[0]
	if !m.holding {
		last = edges[0]
		edges = edges[1:]
		m.holding = true
	}
	for _, e := range edges {
		if e.From == last.From && e.To == last.To {
			m.tally.repeats++
			if m.policy == KeepLightest && mem.Load(&e.Value) != mem.Load(&last.Value) {
				m.tally.unequal++
			}
			if m.policy == AddUp {
				mem.Store(&last.Value, m.repeated.add(arcsort.EndsKey(&e), mem.Load(&last.Value), mem.Load(&e.Value)))
			}
			if m.policy != KeepAll {
				continue
			}
		}
		kept, last = append(kept, last), e
	}
	m.last[0] = last
	m.keep(kept)
}

func (m *merger[W]) finish() tally {
	if m.holding {
		m.keep(m.last[:])
	}
	return m.tally
}

// meanScale keeps the sum of any finite weights finite.
const meanScale = 1.0 / (1 << 62)

func (m *merger[W]) keep(edges []arcsort.Arc[W]) {
	t := m.tally
	for i := range edges {
		e := &edges[i]
		w := mem.Load(&e.Value)
		t.hash += mix(arcsort.EndsKey(e), math.Float64bits(w))
		if mem.SizeOf[W]() > 0 {
			t.kind, t.mean = max(t.kind, tile.KindOf(w)), t.mean+w*meanScale
			t.fraction = t.fraction || w != math.Trunc(w)
			if w < t.least {
				t.least = w
			}
			if w > t.most {
				t.most = w
			}
		}
		if e.From == e.To {
			t.loops++
		}
	}
	t.edges += int64(len(edges))
	m.tally = t
	m.lane.Append(m.bin, arcsort.Records(m.pool, edges))
	if m.degrees.far == nil {
		countDegrees(m.degrees, edges)
	} else {
		m.degrees.far.Lane(m.worker).Post(arcsort.Records(m.pool, countNear(m.degrees, edges)), m.degrees.binOf)
	}
}

// A degreeCount holds the degrees, which one worker at a time adds to. The cache misses of plain additions overlap, so
// plain additions are ten times as fast as atomic additions.
type degreeCount struct {
	sync.Mutex
	of []uint32

	// If the degrees are in a file, a worker counts only within its own bin, and needs no lock. The heads that lie in
	// other bins wait in far.
	far   *shuffle.Box
	binOf []uint32
}

// countNear counts the ends of some edges that lie in the bin of their tails. It overwrites the edges with a record
// for each of the other ends, and returns those records.
func countNear[W mem.Slot](d *degreeCount, edges []arcsort.Arc[W]) (far []arcsort.Arc[W]) {
	far = edges[:0]
	for _, e := range edges {
		d.of[e.To]++
		if d.binOf[e.From/64] != d.binOf[e.To/64] {
			far = append(far, arcsort.Arc[W]{To: e.From})
		} else if e.From != e.To {
			d.of[e.From]++
		}
	}
	return far
}

func countDegrees[W mem.Slot](d *degreeCount, edges []arcsort.Arc[W]) {
	d.Lock()
	defer d.Unlock()
	degrees := d.of
	for len(edges) > 0 {
		part := edges[:min(len(edges), 64)]
		edges = edges[len(part):]
		if len(edges) > 0 {
			mem.PrefetchBy(degrees, mem.FieldOf(edges[:min(len(edges), 64)], &edges[0].From))
		}
		for i := range part {
			degrees[part[i].To]++
			if part[i].From != part[i].To {
				degrees[part[i].From]++
			}
		}
	}
}

// mix hashes two words. A graph's fingerprint is a sum of such hashes.
func mix(a, b uint64) uint64 {
	hi, lo := bits.Mul64(a^0x9e3779b97f4a7c15, 0xd6e8feb86659fd93)
	hi, lo = bits.Mul64(hi^lo^b, 0xa0761d6478bd642f)
	return hi ^ lo
}

// summarize folds the tallies into the graph's summary.
func (b *builder) summarize(tallies []tally) {
	s := &b.summary
	w := csr.WeightStats{Min: math.Inf(1), Max: math.Inf(-1)}
	for _, t := range tallies {
		s.Edges += t.edges
		s.SelfLoops += t.loops
		s.Repeats += t.repeats
		s.Unequal += t.unequal
		s.Fingerprint += t.hash
		w = csr.WeightStats{
			Kind: max(w.Kind, t.kind), Min: min(w.Min, t.least), Max: max(w.Max, t.most),
			Mean: w.Mean + t.mean, Fraction: w.Fraction || t.fraction,
		}
	}
	if w.Kind == csr.Unit {
		w = csr.WeightStats{Min: 1, Max: 1, Mean: 1}
	} else {
		w.Mean = min(max(w.Mean/float64(s.Edges)/meanScale, w.Min), w.Max)
	}
	if math.IsInf(w.Min, 0) || math.IsInf(w.Max, 0) {
		fault.Throwf("the weights of a repeated edge add up to more than a float64 holds")
	}
	b.inheritRepeats()
	s.Weights, s.Arcs = w, s.Edges
	if !s.Directed {
		s.Arcs = 2*s.Edges - s.SelfLoops
	}
}
