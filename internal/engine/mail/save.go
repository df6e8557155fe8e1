package mail

import (
	"github.com/pregel-go/pregel/internal/base/bitset"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/engine/checkpoint"
	"github.com/pregel-go/pregel/internal/engine/kernel"
	"github.com/pregel-go/pregel/internal/storage/csr"
	"github.com/pregel-go/pregel/internal/storage/shuffle"
)

// Settle must come before a checkpoint. It leaves all that is in flight as its senders left it.
func (m *Mail) Settle() {
	m.heavy.catchUp()
	m.router.recall()
	m.goDense()
}

// Best returns the part of a checkpoint that is each vertex's best message so far.
func (m *Mail) Best() checkpoint.Part { return best{m.best, m.Run.Owned} }

type best struct {
	array mem.Slice
	owned bitset.Set
}

func (b best) Save(w *checkpoint.Writer) { w.PutByVertex(b.array, 1) }
func (b best) Load(r *checkpoint.Reader) { r.FillByVertex(b.array, 1, b.owned) }

// Save implements [checkpoint.Part], for what is in flight.
func (m *Mail) Save(w *checkpoint.Writer) {
	w.Collect(m.direct.Pack)
	for c, made := range m.made {
		w.PutSlice(mem.One(&m.arcs[c]))
		w.Collect(made.Pack)
	}
	m.buckets.Save(w)
}

// Load implements [checkpoint.Part].
func (m *Mail) Load(r *checkpoint.Reader) {
	m.inFlight = m.loadBox(r, m.direct)
	channels := kernel.Channel(kernel.Channels)
	if r.Version < 3 {
		channels = kernel.ChannelOf(csr.Out, kernel.Times)
	}
	for c, made := range m.made[:channels] {
		r.Fill(mem.One(&m.arcs[c]))
		m.loadBox(r, made)
	}
	m.buckets.Load(r)
}

// loadBox keeps the bins of this rank, and returns how many records they have.
func (m *Mail) loadBox(r *checkpoint.Reader, box *shuffle.Box) (count int64) {
	blobs := m.Kernel.Kind.Blobs()
	r.Each(func(blob []byte) {
		if block, messages := blobs.Unpack(blob); m.Run.Owns(block) {
			box.Lane(m.Schedule.Owner(block)).Append(block, messages)
			count += int64(messages.Len())
		}
	})
	box.Settle()
	return count
}
