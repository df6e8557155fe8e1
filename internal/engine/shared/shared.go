// Package shared is what a program makes in Setup: aggregators, boards, sets, master state,
// edge values, rows, workspaces and an editor. Writes to these become visible at the barrier, so that no vertex can
// tell which others ran before it.
package shared

import (
	"encoding/binary"

	"github.com/pregel-go/pregel/internal/base/bitset"
	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/engine/checkpoint"
	"github.com/pregel-go/pregel/internal/engine/env"
	"github.com/pregel-go/pregel/internal/engine/exchange"
	"github.com/pregel-go/pregel/internal/engine/mutation"
	"github.com/pregel-go/pregel/internal/engine/schedule"
	"github.com/pregel-go/pregel/internal/storage/csr"
)

// A State is all that one run's program has made.
type State struct {
	Run    *env.Run
	Editor *mutation.Editor // nil unless the program has one

	members    []member // in the order of their making
	paged      []pageable
	edgeValues []*EdgeValues
	emitter    *Emitter // nil unless the program has one
	workspaces int64    // the memory that is set aside for workspaces
	columns    []csr.View
	kept       []uintptr // the addresses of the master's variables
}

// A member is one thing that the program has made. The methods of [State] with the same names describe its methods.
type member interface {
	checkpoint.Part
	Cost() int64
	Reserve(share env.Share)
	Allow(bytes int64) int64
	Release()
}

// A pageable member has arrays by vertex that need not fit in memory.
type pageable interface {
	arrayCost() int64
	request(block int) (bytes int64)
}

// A writable member is one that vertices write to.
type writable interface {
	// export and adopt pass the superstep's writes from one rank to the others.
	export(put func([]byte))
	adopt(blob []byte)
	commit(s *schedule.Schedule)
}

// costless has the methods of a member that takes no memory.
type costless struct{}

func (costless) Cost() int64       { return 0 }
func (costless) Reserve(env.Share) {}
func (costless) Allow(int64) int64 { return 0 }
func (costless) Release()          {}

// ofAnotherRun is made beforehand, so that the functions that throw it can still be inlined.
var ofAnotherRun = fault.New("the program uses an aggregator, a board, sets, rows or a workspace of another run; " +
	"Setup must make new ones each time, and concurrent runs must not share what holds them")

// AddEditor gives the run its editor, and with it a draft of the graph that has so many spare vertices.
func (s *State) AddEditor(e *mutation.Editor, spare int) {
	if s.Editor != nil || spare < 0 || int64(s.Run.Graph.Vertices)+int64(spare) > csr.MaxVertices {
		fault.Throwf("a program can have one editor, with spare vertices from 0 up to the limit of a graph")
	}
	e.Init(s.Run, spare)
	s.Editor, s.members = e, append(s.members, e)
}

// Len returns how many things the program has made.
func (s *State) Len() int { return len(s.members) }

// Cost returns the memory that those things must have. It may be called once the graph's size is settled.
func (s *State) Cost() (bytes int64) {
	bytes = s.workspaces
	for _, m := range s.members {
		bytes += m.Cost()
	}
	return bytes
}

// ArrayCost returns the memory that their arrays by vertex take beside that, unless the arrays are paged.
func (s *State) ArrayCost() (bytes int64) {
	for _, m := range s.members {
		if p, ok := m.(pageable); ok {
			bytes += p.arrayCost()
		}
	}
	return bytes
}

// Reserve takes the memory that Cost has named, and a share of what ArrayCost has named.
func (s *State) Reserve(share env.Share) {
	for _, m := range s.members {
		m.Reserve(share)
		if p, ok := m.(pageable); ok && share < env.Whole {
			s.paged = append(s.paged, p)
		}
	}
	for i := 0; s.Editor != nil && i < len(s.edgeValues); i++ {
		s.Editor.Followers = append(s.Editor.Followers, s.edgeValues[i])
	}
}

// Allow offers free memory for what could be spilled, and returns how much is taken.
func (s *State) Allow(free int64) (taken int64) {
	for _, m := range s.members {
		taken += m.Allow((free - taken) / 3)
	}
	return taken
}

// ByBlock reports whether anything is opened with a block, so that [State.Leave] must be called.
func (s *State) ByBlock() bool { return len(s.edgeValues) > 0 }

// Request starts to read what goes with a block, and returns how many bytes that is.
func (s *State) Request(block int) (bytes int64) {
	for _, e := range s.edgeValues {
		bytes += e.store.Request(block)
	}
	for _, p := range s.paged {
		bytes += p.request(block)
	}
	return bytes
}

// Leave closes what a worker has opened of a block.
func (s *State) Leave(worker int) {
	for _, e := range s.edgeValues {
		e.Leave(worker)
	}
}

// Commit applies the superstep's writes, those of the other ranks included.
func (s *State) Commit(workers *schedule.Schedule, cluster *exchange.Cluster) {
	if cluster != nil && len(s.members) > 0 {
		s.share(cluster)
	}
	for _, m := range s.members {
		if w, ok := m.(writable); ok {
			w.commit(workers)
		}
	}
	for _, e := range s.edgeValues {
		e.Flush()
	}
}

func (s *State) share(cluster *exchange.Cluster) {
	var numbered []byte
	cluster.Transfer(exchange.Writes, func(put func(int, []byte)) {
		for i, m := range s.members {
			if w, ok := m.(writable); ok {
				w.export(func(blob []byte) {
					numbered = append(binary.AppendUvarint(numbered[:0], uint64(i)), blob...)
					put(exchange.Others, numbered)
				})
			}
		}
	}, func(_ int, blob []byte) {
		i, width := binary.Uvarint(blob)
		s.members[i].(writable).adopt(blob[width:]) // The member was writable on the other rank.
	})
}

// Save implements [checkpoint.Part].
func (s *State) Save(w *checkpoint.Writer) {
	for _, m := range s.members {
		m.Save(w)
	}
}

// Load implements [checkpoint.Part].
func (s *State) Load(r *checkpoint.Reader) {
	for _, m := range s.members {
		m.Load(r)
	}
}

// Wipe leaves the boards blank, so that another run need not clear them. Only the given vertices may have posted.
func (s *State) Wipe(visited *bitset.Paged) {
	for _, m := range s.members {
		if b, ok := m.(*Board); ok {
			b.wipe(visited)
		}
	}
}

// Release is called when the run ends, before its memory is freed.
func (s *State) Release() {
	for _, m := range s.members {
		m.Release()
	}
}
