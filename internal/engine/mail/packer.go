package mail

import (
	"encoding/binary"
	"math/bits"

	"github.com/pregel-go/pregel/internal/base/bitset"
	"github.com/pregel-go/pregel/internal/base/codec"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/parallel"
	"github.com/pregel-go/pregel/internal/engine/kernel"
	"github.com/pregel-go/pregel/internal/storage/csr"
	"github.com/pregel-go/pregel/internal/storage/shuffle"
)

// A blob of broadcasts is their channel and block in 32 bits each; a word that says which words of the
// bitmap of senders are not zero; those words; and the values. So a sender costs about a bit beside its value.
const blobHeader = 24 // at most, with the part of a word that a block may end in

type blockBits [csr.MaxBlock / 64]uint64

// A packer is one goroutine's means of making and reading such blobs.
type packer struct {
	_ parallel.Pad
	*common
	codec  codec.Codec
	values mem.Slice

	channel      kernel.Channel
	block        int
	broadcasts   kernel.Messages
	sent, chosen blockBits
	at           [csr.MaxBlock]uint16 // by vertex: its broadcast
	whole, part  []byte               // the blob of all, once it has been made, and that of some
	_            parallel.Pad
}

func newPacker(c *common) *packer {
	return &packer{common: c, codec: codec.For(c.Kernel.Type), values: c.Kernel.Type.Empty()}
}

// begin takes the broadcasts that pack chooses from.
func (p *packer) begin(block int, c kernel.Channel, broadcasts kernel.Messages) {
	p.channel, p.block, p.broadcasts, p.sent, p.whole = c, block, broadcasts, blockBits{}, p.whole[:0]
	senders, first := shuffle.From(broadcasts), p.layout.Starts[block]
	var word uint32
	var mask uint64
	for i := range senders.Len() {
		place := (*senders.At(i) - first) % csr.MaxBlock
		if place/64 != word {
			p.sent[word], word, mask = mask, place/64, 0
		}
		p.at[place], mask = uint16(i), mask|1<<(place%64)
	}
	p.sent[word] = mask
}

// pack returns the blob for a rank that wants the broadcasts of some vertices, or nil if there are none of those.
// If it wants nearly all, it gets all, which is less work at both ends.
func (p *packer) pack(wanted bitset.Set, known bool) []byte {
	p.chosen = blockBits{}
	for i, word := range wanted {
		p.chosen[i] = word & p.sent[i]
	}
	switch count := bitset.Set(p.chosen[:]).Count(); {
	case known && count == 0:
		return nil
	case known && count < p.broadcasts.Len()-p.broadcasts.Len()/16:
		p.part = p.appendBlob(p.part[:0], &p.chosen, count)
		return p.part
	case len(p.whole) == 0:
		p.whole = p.appendBlob(p.whole, &p.sent, p.broadcasts.Len())
	}
	return p.whole
}

func (p *packer) appendBlob(blob []byte, senders *blockBits, count int) []byte {
	var used uint64
	for i, word := range senders {
		used |= min(word, 1) << i
	}
	order := binary.LittleEndian
	blob = order.AppendUint64(order.AppendUint32(order.AppendUint32(blob, uint32(p.channel)), uint32(p.block)), used)
	for ; used != 0; used &= used - 1 {
		blob = order.AppendUint64(blob, senders[bits.TrailingZeros64(used)])
	}
	p.values = p.values.Resize(count)
	if count == p.broadcasts.Len() {
		p.Kernel.Unwrap(p.values, p.broadcasts)
	} else {
		p.Kernel.Pick(p.values, p.broadcasts, senders[:], &p.at)
	}
	return p.codec.Append(blob, p.values)
}

// unpack lays out the broadcasts of a blob.
func (p *packer) unpack(blob []byte, into *[kernel.Channels]kernel.Senders) {
	order := binary.LittleEndian
	channel, block, used := order.Uint32(blob), order.Uint32(blob[4:]), order.Uint64(blob[8:])
	p.chosen, blob = blockBits{}, blob[16:]
	senders := bitset.Set(p.chosen[:bits.Len64(used)])
	for ; used != 0; used, blob = used&(used-1), blob[8:] {
		senders[bits.TrailingZeros64(used)] = order.Uint64(blob)
	}
	p.values = p.values.Resize(senders.Count())
	p.codec.Decode(p.values, blob)
	p.Kernel.Lay(&into[channel], p.layout.Starts[block], senders, p.values)
}
