package boxes

import (
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/engine/checkpoint"
	"github.com/pregel-go/pregel/internal/engine/kernel"
	"github.com/pregel-go/pregel/internal/storage/csr"
	"github.com/pregel-go/pregel/internal/storage/shuffle"
)

// Save writes the direct messages and the broadcasts, between two supersteps.
func (b *Boxes) Save(w *checkpoint.Writer) {
	w.Collect(b.Direct.Pack)
	for c, broadcasts := range b.Broadcasts {
		w.PutSlice(mem.One(&b.Arcs[c]))
		w.Collect(broadcasts.Pack)
	}
}

// Load reads what Save has written, and keeps the part that belongs to this rank's blocks.
func (b *Boxes) Load(r *checkpoint.Reader) {
	b.Count = b.loadBox(r, b.Direct)
	channels := kernel.Channel(kernel.Channels)
	if r.Version < 3 { // Those versions had no channels that multiply by the weights.
		channels = kernel.ChannelOf(csr.Out, kernel.Times)
	}
	for c, broadcasts := range b.Broadcasts[:channels] {
		r.Fill(mem.One(&b.Arcs[c]))
		b.loadBox(r, broadcasts)
	}
}

// loadBox keeps the bins of this rank, and returns how many records they have.
func (b *Boxes) loadBox(r *checkpoint.Reader, box *shuffle.Box) (count int64) {
	blobs := b.kernel.Kind.Blobs()
	r.Each(func(blob []byte) {
		if block, messages := blobs.Unpack(blob); b.run.Owns(block) {
			box.Lane(b.schedule.Owner(block)).Append(block, messages)
			count += int64(messages.Len())
		}
	})
	box.Settle()
	return count
}
