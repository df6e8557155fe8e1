package shared

import (
	"encoding/binary"
	"slices"
	"sync/atomic"

	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/parallel"
	"github.com/pregel-go/pregel/internal/engine/checkpoint"
	"github.com/pregel-go/pregel/internal/engine/core"
	"github.com/pregel-go/pregel/internal/engine/env"
	"github.com/pregel-go/pregel/internal/engine/schedule"
	"github.com/pregel-go/pregel/internal/storage/csr"
)

// Sets is disjoint sets of vertices: a forest that all workers change at once, without locks, after Anderson and Woll
// (1991). The shape of the forest depends on the workers' timing. Its roots do not, as each root is the first of its
// set by name. So no program can see the timing, as long as no vertex calls Find while others call Join.
type Sets struct {
	run     *env.Run
	names   *csr.Names
	array   env.Array
	parents []uint32 // each vertex's parent XOR the vertex, so that a root has 0
	linked  []links  // one for each worker, if other ranks must be told

	_                 parallel.Pad
	joinedIn, foundIn int64 // 1 more than the last superstep in which Join, and Find, was called
	_                 parallel.Pad
}

// links is the vertices that have ceased to be roots in this superstep.
type links struct {
	list []uint32
	_    parallel.Pad
}

// Init adds the sets to the state of a run.
func (s *Sets) Init(state *State) {
	s.run, s.names = state.Run, &state.Run.Graph.Names
	state.members = append(state.members, s)
}

// note sets joinedIn or foundIn. A needless write would take the line from the other workers' caches.
func (s *Sets) note(in *int64) {
	if now := int64(s.run.Superstep) + 1; atomic.LoadInt64(in) != now {
		atomic.StoreInt64(in, now)
	}
}

// Join merges the set of the vertex being computed with those of others.
func (s *Sets) Join(c *core.Context, others []uint32) {
	if s.run != c.Run {
		panic(ofAnotherRun)
	}
	s.note(&s.joinedIn)
	parents, root := s.parents, climb(s.parents, c.ID)
	for _, other := range others {
		if uint(other) >= uint(len(parents)) {
			s.run.CheckVertex(other, "a set was joined with")
		}
		if climb(parents, other) == root {
			continue
		}
		var child uint32
		if root, child = s.link(root, other); child != root && s.linked != nil {
			s.linked[c.Worker].list = append(s.linked[c.Worker].list, child)
		}
	}
}

// link merges the sets of two vertices. It returns the new root, and the former root that it has put below that. If the
// sets were one already, it returns their root twice.
func (s *Sets) link(a, b uint32) (root, child uint32) {
	for {
		if a, b = climb(s.parents, a), climb(s.parents, b); a == b {
			return a, a
		}
		if s.names.Ordinal(b) < s.names.Ordinal(a) {
			a, b = b, a
		}
		if atomic.CompareAndSwapUint32(&s.parents[b], 0, a^b) {
			return a, b
		}
	}
}

// climb returns the root of a vertex, and halves the path to it.
func climb(parents []uint32, v uint32) uint32 {
	for {
		parent := v ^ atomic.LoadUint32(&parents[v])
		above := parent ^ atomic.LoadUint32(&parents[parent])
		if above == parent {
			return parent
		}
		atomic.StoreUint32(&parents[v], v^above)
		v = above
	}
}

// Find returns the first vertex, by name, of the set that v is in.
func (s *Sets) Find(v uint32) uint32 {
	if s.run == nil {
		panic(ofAnotherRun)
	}
	if uint(v) >= uint(len(s.parents)) {
		s.run.CheckVertex(v, "a set was sought for")
	}
	s.note(&s.foundIn)
	return climb(s.parents, v)
}

// Cost returns the memory that the sets must have, which is for the links that other ranks must be told of.
func (s *Sets) Cost() int64 {
	if s.run.Alone() {
		return 0
	}
	return mem.HeapCost(4 * int64(s.run.Graph.Vertices))
}

func (s *Sets) arrayCost() int64 { return mem.Cost[uint32](s.run.Graph.Vertices) }

func (s *Sets) request(block int) int64 {
	return s.array.Request(block) + s.run.Graph.RequestOrdinals(block)
}

// Reserve takes a share of the memory for the forest.
func (s *Sets) Reserve(share env.Share) {
	s.array = s.run.NewArray(mem.TypeFor[uint32](), share)
	s.parents = mem.Typed[uint32](s.array.Slice)
	if s.run.Owned != nil {
		s.linked = make([]links, s.run.Workers)
	}
}

// Allow takes nothing, as Reserve has taken all that the sets need.
func (*Sets) Allow(int64) int64 { return 0 }

// export passes each link as the child's distance from the one before, and its entry, as varints.
func (s *Sets) export(put func([]byte)) {
	var blob []byte
	for i := range s.linked {
		for some := range slices.Chunk(s.linked[i].list, 8<<10) {
			last := int64(0)
			for _, child := range some {
				blob = binary.AppendVarint(blob, int64(child)-last)
				blob = binary.AppendUvarint(blob, uint64(s.parents[child]))
				last = int64(child)
			}
			put(blob)
			blob = blob[:0]
		}
	}
}

func (s *Sets) adopt(blob []byte) {
	s.note(&s.joinedIn)
	for child := int64(0); len(blob) > 0; {
		step, one := binary.Varint(blob)
		entry, two := binary.Uvarint(blob[one:])
		child, blob = child+step, blob[one+two:]
		s.link(uint32(child), uint32(child)^uint32(entry))
	}
}

func (s *Sets) commit(*schedule.Schedule) {
	if now := int64(s.run.Superstep) + 1; s.joinedIn == now && s.foundIn == now {
		fault.Throwf("the program calls both Join and Find on its sets in superstep %d; "+
			"give each supersteps of its own", s.run.Superstep)
	}
	for i := range s.linked {
		s.linked[i].list = nil
	}
}

// Save implements [checkpoint.Part]. The forests of the ranks differ. But in each forest a parent comes before its
// child by name, so their blocks can be mixed.
func (s *Sets) Save(w *checkpoint.Writer) { w.PutByVertex(mem.SliceOf(s.parents), 1) }

// Load implements [checkpoint.Part].
func (s *Sets) Load(r *checkpoint.Reader) { r.FillByVertex(mem.SliceOf(s.parents), 1, nil) }

// Release forgets the memory, which is about to be freed.
func (s *Sets) Release() { *s = Sets{} }
