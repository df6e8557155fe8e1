package merging

import (
	"math/bits"
	"slices"

	"github.com/pregel-go/pregel/programs/internal/random"
	"github.com/pregel-go/pregel/vertex"
)

const (
	samples    = 1 << 10 // the most vertices that are sampled
	leastGap   = 1 << 4  // the fewest vertices for each sampled vertex
	proxyGroup = 1 << 16 // consecutive vertices that share their proxies
	filterSize = 1 << 16
)

// A sample is the roots of a fixed sample of vertices, and so almost surely includes the root of every large component.
// A root's messages must fit in memory together, so the members of a sampled component do not write to their root.
// They send their offers through proxies, and the master tells them their new root.
type sample struct {
	roots   []vertex.ID // sorted
	renamed []vertex.ID // what each root has become in this round
	filter  [filterSize / 64]uint64
}

// isSampled reports whether v is the sampled vertex in its stretch of IDs, among n vertices.
func isSampled(v vertex.ID, n int) bool {
	shift := bits.Len(uint(max(n/samples, leastGap-1)))
	return (uint64(v)^random.Mix(uint64(v)>>shift))&(1<<shift-1) == 0
}

// reset makes the sample from a list of roots, which may have repeats.
func (s *sample) reset(roots []vertex.ID) {
	*s = sample{roots: slices.Compact(slices.Sorted(slices.Values(roots)))}
	s.renamed = slices.Clone(s.roots)
	for _, root := range s.roots {
		s.filter[root%filterSize/64] |= 1 << (root % 64)
	}
}

// find returns the index of a root in the sample.
func (s *sample) find(root vertex.ID) (index int, found bool) {
	if s.filter[root%filterSize/64]>>(root%64)&1 == 0 {
		return 0, false
	}
	return slices.BinarySearch(s.roots, root)
}

// proxyOf returns the vertex, among n, that takes v's offer to the sampled root with an index.
func proxyOf(v vertex.ID, index, n int) vertex.ID {
	group := min(int(v)/proxyGroup, max(n/proxyGroup-1, 0)) // a last group that is short joins the group before it
	return vertex.ID(group*proxyGroup + index)
}

// rootOfProxy returns the root that a proxy serves.
func (s *sample) rootOfProxy(proxy vertex.ID) vertex.ID { return s.roots[proxy%proxyGroup] }
