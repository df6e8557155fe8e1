package remote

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

// blobHeader bounds the bytes that a blob has beside a bit for each vertex and the values.
const blobHeader = 24

// blockBits has a bit for each vertex of a block.
type blockBits [csr.MaxBlock / 64]uint64

// A packer is one goroutine's means of making and reading blobs of broadcasts.
//
// A blob has the channel and the block, in 32 bits each; a word that says which words of the bitmap of senders are
// not zero; those words; and the values. So a sender costs about one bit beside its value.
type packer struct {
	_      parallel.Pad
	layout *csr.Layout
	kernel *kernel.Kernel
	codec  codec.Codec
	values mem.Slice

	channel      kernel.Channel
	block        int
	broadcasts   kernel.Messages
	sent, chosen blockBits
	at           [csr.MaxBlock]uint16 // the index of each sender's broadcast
	whole        []byte               // the blob of all the broadcasts, once it has been made
	part         []byte               // the last blob of only some broadcasts
	_            parallel.Pad
}

func newPacker(layout *csr.Layout, k *kernel.Kernel) *packer {
	return &packer{layout: layout, kernel: k, codec: codec.For(k.Type), values: k.Type.Empty()}
}

// begin takes the broadcasts that pack chooses from. Their senders must ascend.
func (p *packer) begin(block int, c kernel.Channel, broadcasts kernel.Messages) {
	p.channel, p.block, p.broadcasts = c, block, broadcasts
	p.sent = blockBits{}
	p.whole = p.whole[:0]
	senders, first := shuffle.From(broadcasts), p.layout.Starts[block]
	var word uint32
	var mask uint64
	for i := range senders.Len() {
		place := (*senders.At(i) - first) % csr.MaxBlock
		if place/64 != word {
			p.sent[word] = mask
			word, mask = place/64, 0
		}
		p.at[place] = uint16(i)
		mask |= 1 << (place % 64)
	}
	p.sent[word] = mask
}

// pack returns the blob for a rank that wants the broadcasts of some vertices, or nil if none of those has sent.
// A rank that wants nearly all gets all, which is less work at both ends. So does a rank whose wants are not known.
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
	blob = order.AppendUint32(blob, uint32(p.channel))
	blob = order.AppendUint32(blob, uint32(p.block))
	blob = order.AppendUint64(blob, used)
	for ; used != 0; used &= used - 1 {
		blob = order.AppendUint64(blob, senders[bits.TrailingZeros64(used)])
	}
	p.values = p.values.Resize(count)
	if count == p.broadcasts.Len() {
		p.kernel.Unwrap(p.values, p.broadcasts)
	} else {
		p.kernel.Pick(p.values, p.broadcasts, senders[:], &p.at)
	}
	return p.codec.Append(blob, p.values)
}

// unpack lays out the broadcasts of a blob in the array of their channel.
func (p *packer) unpack(blob []byte, into *[kernel.Channels]kernel.Senders) {
	order := binary.LittleEndian
	channel, block, used := order.Uint32(blob), order.Uint32(blob[4:]), order.Uint64(blob[8:])
	blob = blob[16:]
	p.chosen = blockBits{}
	senders := bitset.Set(p.chosen[:bits.Len64(used)])
	for ; used != 0; used, blob = used&(used-1), blob[8:] {
		senders[bits.TrailingZeros64(used)] = order.Uint64(blob)
	}
	p.values = p.values.Resize(senders.Count())
	p.codec.Decode(p.values, blob)
	p.kernel.Lay(&into[channel], p.layout.Starts[block], senders, p.values)
}
