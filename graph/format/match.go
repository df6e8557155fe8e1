package format

import (
	"bytes"
	"slices"
	"strconv"
	"sync/atomic"

	"github.com/cespare/xxhash/v2"

	"github.com/pregel-go/pregel/internal/base/bitset"
	"github.com/pregel-go/pregel/internal/storage/respell"
)

// This file finds the column of a table of vertices whose cells are the graph's ids, and their spelling.

// mostCandidates is how many of a table's columns are tried as its ids.
const mostCandidates = 64

// A probe learns which cells in the first rows of some tables are ids of the edges, while the edges are read.
type probe struct {
	wanted  bitset.Set // of the low bits of the hashes, which spares most ids the map
	found   map[uint64]*atomic.Bool
	guarded atomic.Bool // some id begins with an apostrophe
}

const probeBits = 1 << 20

func newProbe(tables []*roster) *probe {
	p := &probe{wanted: bitset.New(probeBits), found: map[uint64]*atomic.Bool{}}
	add := func(name []byte) {
		hash := hashName(name)
		p.wanted.Add(uint32(hash % probeBits))
		p.found[hash] = new(atomic.Bool)
	}
	for _, table := range tables {
		for _, row := range table.first {
			add(row.line)
			for _, cell := range row.fields[:min(len(row.fields), mostCandidates)] {
				add(cell)
				for _, way := range respell.All {
					if other := way.Apply(cell); !bytes.Equal(other, cell) {
						add(other)
					}
				}
			}
		}
	}
	return p
}

// has reports whether a cell of the first rows, in some spelling, is an id of the edges.
func (p *probe) has(name []byte) bool {
	found := p.found[hashName(name)]
	return found != nil && found.Load()
}

func hashName(name []byte) uint64 {
	if n, numbered := parseID(name); numbered {
		return hashNumber(n)
	}
	return xxhash.Sum64String(asUTF8(name))
}

// hashNumber is the finaliser of SplitMix64.
func hashNumber(n uint64) uint64 {
	n += 0x9e3779b97f4a7c15
	n = (n ^ n>>30) * 0xbf58476d1ce4e5b9
	n = (n ^ n>>27) * 0x94d049bb133111eb
	return n ^ n>>31
}

// An idSample is the least hashes of some ids, in order. It is a fair sample of the distinct ids, and does not
// depend on which worker has met which.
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
func (s *sink) meet(hash uint64) {
	s.met.add(hash)
	if p := s.loader.probe; p.wanted.Has(uint32(hash % probeBits)) {
		if found := p.found[hash]; found != nil && !found.Load() {
			found.Store(true)
		}
	}
}

func (s *sink) meetName(name []byte) {
	if n, numbered := parseID(name); numbered {
		s.meet(hashNumber(n))
		return
	}
	if p := s.loader.probe; name[0] == '\'' && !p.guarded.Load() {
		p.guarded.Store(true)
	}
	s.meet(xxhash.Sum64(name))
}

// A fit is how well one column of the first rows matches the graph's ids.
type fit struct {
	column         int
	way            *respell.Way // nil if the cells match best as they are
	hits           int          // distinct cells that match
	distinct, rows int          // of the cells that are not missing
	numbers        bool
}

func (r *roster) fit(column int, known func([]byte) bool) fit {
	f, seen := fit{column: column, numbers: true}, map[string]bool{}
	hits := make([]int, len(respell.All))
	for _, row := range r.first {
		cell := fieldAt(row.fields, column)
		if isMissingID(cell) && !known(cell) {
			continue
		}
		f.rows++
		if seen[string(cell)] {
			continue
		}
		seen[string(cell)] = true
		f.numbers = f.numbers && isWhole(cell)
		matches := known(cell) || r.header == nil && known(row.line)
		if matches {
			f.hits++
		}
		for i, way := range respell.All {
			if other := way.Apply(cell); bytes.Equal(other, cell) && matches || !bytes.Equal(other, cell) && known(other) {
				hits[i]++
			}
		}
	}
	if best := slices.Max(hits); best > f.hits {
		f.way, f.hits = &respell.All[slices.Index(hits, best)], best
	}
	f.distinct = len(seen)
	return f
}

// chooseID settles the column of ids. It is the one that the user wants, if the table has that. Otherwise it is
// the one that its name or place suggests, unless another matches the known ids far better.
func (r *roster) chooseID(known func([]byte) bool, want string) (asWanted bool) {
	r.findHeaderByIDs(known)
	i := findColumn(r.header, want)
	if want != "" && i >= 0 && len(r.first) > 0 && i < max(len(r.header), len(r.first[0].fields)) {
		r.id, r.chosen, asWanted = i, true, true
	}
	best := r.fit(r.id, known)
	for column, least := 0, 2*best.hits; !asWanted && column < min(len(r.header), mostCandidates); column++ {
		if least >= len(r.first) {
			break
		}
		if f := r.fit(column, known); f.hits > max(least, best.hits) && r.couldBeIDs(f) {
			best = f
		}
	}
	if best.column != r.id {
		say := r.loader.remark
		if letters(r.header[r.id]) == "id" || best.numbers {
			say = r.loader.warn
		}
		say("the ids in %s were taken from %s, which matches the edges better than %s; --vertex-id confirms that or picks another",
			r.file, r.title(best.column), r.title(r.id))
		r.id, r.chosen = best.column, true
	}
	r.way, r.hits = best.way, best.hits
	return asWanted
}

// couldBeIDs rules out a column that matches by chance, as ages or counts match small ids.
func (r *roster) couldBeIDs(f fit) bool {
	unique := 10*f.distinct >= 9*f.rows
	return unique && (!f.numbers || namesIDs(r.header[f.column]) || 10*f.hits >= 9*len(r.first))
}

func (r *roster) title(column int) string {
	if column < len(r.header) && r.header[column] != "" {
		return "column " + strconv.Quote(r.header[column])
	}
	return "column " + strconv.Itoa(column+1)
}

// findHeaderByIDs takes the first row for a header if it is words of which none is an id, above a column of ids.
func (r *roster) findHeaderByIDs(known func([]byte) bool) {
	if r.header != nil || len(r.first) < 2 || len(r.first[0].fields) < 2 || known(r.first[0].line) {
		return
	}
	top := r.first[0]
	isName := func(cell []byte) bool { return !isValue(cell) && !hasDigit(cell) && !known(cell) }
	for column, cell := range top.fields {
		if !isName(cell) || column == mostCandidates {
			return
		}
	}
	for column := range top.fields {
		if !known(r.first[1].line) && 2*r.fit(column, known).hits >= len(r.first) {
			r.loader.warn("line %d of %s, %s, was read as a header; name its column of vertices id to confirm that",
				top.number, r.file, show(top.line))
			r.header, r.id, r.first = allUTF8(top.fields), column, r.first[1:]
			return
		}
	}
}
