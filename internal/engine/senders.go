package engine

import (
	"cmp"
	"slices"
	"sort"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/engine/exchange"
	"github.com/pregel-go/pregel/internal/engine/kernel"
)

// senders knows who has sent the messages that the traced vertices receive in one superstep. A delivery forgets the
// senders, so they are looked up among the messages in flight before the delivery begins.
type senders struct {
	followed  followed   // the vertices that any rank traces
	envelopes []envelope // the messages for those vertices on this rank, by receiver and then in the order of delivery
}

// followed is a set of vertices: either all of them, or those of an ascending list.
type followed struct {
	all      bool
	vertices []uint32
}

// An envelope is a message without its value.
type envelope struct{ to, stream, from uint32 }

// newSenders returns nil unless some rank has a trace that needs the senders to be looked up. Every rank must call it.
func (e *engine) newSenders() *senders {
	if k := e.program.kernel; k.TellsSender() || k.Prioritized { // Buckets do not keep the senders.
		return nil
	}
	var own, all followed
	for _, trace := range e.config.Traces {
		own.all = own.all || len(trace.Vertices) == 0
		own.vertices = append(own.vertices, mem.As[uint32](trace.Vertices)...)
	}
	for _, theirs := range exchange.Gather(e.config.Cluster, exchange.Setup, own) {
		all.all = all.all || theirs.all
		all.vertices = append(all.vertices, theirs.vertices...)
	}
	if !all.all && len(all.vertices) == 0 {
		return nil
	}
	slices.Sort(all.vertices)
	return &senders{followed: all}
}

func (f *followed) has(v uint32) bool {
	_, found := slices.BinarySearch(f.vertices, v)
	return found || f.all
}

// findSenders looks up the senders for the superstep that is about to begin. Every rank must call it.
func (e *engine) findSenders() {
	s, found := e.senders, make([][]envelope, e.run.Workers)
	e.mail.EachInFlight(func(worker, stream int, from uint32, to []uint32) {
		for _, v := range to {
			if s.followed.has(v) {
				found[worker] = append(found[worker], envelope{v, uint32(stream), from})
			}
		}
	})
	// A broadcast skips a retired vertex, even if an edit is about to restore that vertex.
	s.envelopes = slices.DeleteFunc(e.forward(slices.Concat(found...)), func(m envelope) bool {
		return m.stream != kernel.DirectStream && e.activity.Retired.Has(m.to)
	})
	sort.Slice(s.envelopes, func(i, j int) bool {
		a, b := s.envelopes[i], s.envelopes[j]
		return cmp.Or(cmp.Compare(a.to, b.to), cmp.Compare(a.stream, b.stream), cmp.Compare(a.from, b.from)) < 0
	})
}

// forward passes each envelope to the rank of its receiver, and returns the envelopes that are for this rank.
func (e *engine) forward(envelopes []envelope) (own []envelope) {
	if e.run.Alone() {
		return envelopes
	}
	e.config.Cluster.Transfer(exchange.Messages, func(put func(int, []byte)) {
		for i, m := range envelopes {
			put(int(e.run.RankOf[e.run.Graph.Layout.Block(m.to)]), mem.One(&envelopes[i]).Bytes())
		}
	}, func(_ int, blob []byte) {
		own = append(own, envelope{})
		copy(mem.One(&own[len(own)-1]).Bytes(), blob)
	})
	return own
}

// of returns the senders of a vertex's messages, in the order of delivery. It returns nil if s is nil.
func (s *senders) of(v uint32) (from []graph.ID) {
	if s == nil {
		return nil
	}
	first := sort.Search(len(s.envelopes), func(i int) bool { return s.envelopes[i].to >= v })
	for i := first; i < len(s.envelopes) && s.envelopes[i].to == v; i++ {
		from = append(from, graph.ID(s.envelopes[i].from))
	}
	return from
}
