package sink

import (
	"slices"
	"sync/atomic"

	"github.com/cespare/xxhash/v2"

	"github.com/pregel-go/pregel/graph/format/internal/text"
	"github.com/pregel-go/pregel/internal/base/bitset"
)

// A Probe watches the ids of the edges while they are read. Afterwards it can tell which of some chosen names were
// among them, without having held them all.
type Probe struct {
	wanted  bitset.Set // the low bits of the chosen names' hashes, which spare most ids a look in the map
	found   map[uint64]*atomic.Bool
	guarded atomic.Bool // some id begins with an apostrophe
	sample  idSample
}

const probeBits = 1 << 20

// NewProbe returns a probe that has no chosen names yet.
func NewProbe() *Probe {
	return &Probe{wanted: bitset.New(probeBits), found: map[uint64]*atomic.Bool{}}
}

// Want chooses a name to watch for.
func (p *Probe) Want(name []byte) {
	hash := hashName(name)
	p.wanted.Add(uint32(hash % probeBits))
	p.found[hash] = new(atomic.Bool)
}

// Watch calls read, and shows the probe every id that read adds.
func (g *Graph) Watch(p *Probe, read func()) {
	g.probe = p
	read()
	g.probe = nil
	for _, w := range g.workers {
		for _, hash := range w.met {
			p.sample.add(hash)
		}
	}
}

// Has reports whether a chosen name was among the ids.
func (p *Probe) Has(name []byte) bool {
	found := p.found[hashName(name)]
	return found != nil && found.Load()
}

// Guarded reports whether some id began with an apostrophe.
func (p *Probe) Guarded() bool { return p.guarded.Load() }

// SampleSize returns the size of the probe's fair sample of the distinct ids.
func (p *Probe) SampleSize() int { return len(p.sample) }

// InSample returns the position of any name in the probe's sample, and whether it is there.
func (p *Probe) InSample(name []byte) (int, bool) {
	return slices.BinarySearch(p.sample, hashName(name))
}

func hashName(name []byte) uint64 {
	if n, numbered := text.ParseID(name); numbered {
		return HashNumber(n)
	}
	return xxhash.Sum64String(text.AsUTF8(name))
}

// HashNumber mixes the bits of a number with the finaliser of SplitMix64.
func HashNumber(n uint64) uint64 {
	n += 0x9e3779b97f4a7c15
	n = (n ^ n>>30) * 0xbf58476d1ce4e5b9
	n = (n ^ n>>27) * 0x94d049bb133111eb
	return n ^ n>>31
}

// An idSample holds the least hashes of some ids, in order. It is a fair sample of the distinct ids, and does not
// depend on which worker has met which id.
type idSample []uint64

const sampleIDs = 200

func (s *idSample) add(hash uint64) {
	if len(*s) == sampleIDs && hash >= (*s)[sampleIDs-1] {
		return
	}
	if at, found := slices.BinarySearch(*s, hash); !found {
		*s = slices.Insert((*s)[:min(len(*s), sampleIDs-1)], at, hash)
	}
}

// meet notes an id of the edges.
func (w *Worker) meet(hash uint64) {
	w.met.add(hash)
	if p := w.graph.probe; p.wanted.Has(uint32(hash % probeBits)) {
		if found := p.found[hash]; found != nil && !found.Load() {
			found.Store(true)
		}
	}
}

func (w *Worker) meetName(name []byte) {
	if n, numbered := text.ParseID(name); numbered {
		w.meet(HashNumber(n))
		return
	}
	if p := w.graph.probe; name[0] == '\'' && !p.guarded.Load() {
		p.guarded.Store(true)
	}
	w.meet(xxhash.Sum64(name))
}
