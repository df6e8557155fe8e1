package shuffle

import (
	"encoding/binary"

	"github.com/pregel-go/pregel/internal/base/mem"
)

// An Envelope is a sealed record: its value has pointers, and has been encoded by [Kind.Values]. Envelopes can be
// counted, merged and sorted without decoding their values. In a piece, an envelope is its receiver, its sender and the
// length of its value as varints, and then the value.
type Envelope = Record[[]byte]

var envelopeType = mem.TypeFor[Envelope]()

// Sealed reports whether any record of a bin would have to be decoded by [Box.Each].
func (b *Box) Sealed(bin int) bool {
	for i := range b.lanes {
		if q := b.lanes[i].queue(bin); q != nil && q.spilled != nil {
			return !b.pool.kind.Flat()
		}
	}
	return false
}

// EachSealed is [Box.EachInOrder] for records with pointers, which it passes as slices of [Envelope]. It decodes
// nothing. The function visit must not keep the envelopes' bytes.
func (b *Box) EachSealed(worker, bin int, visit func(Records)) {
	s := &b.pool.stocks[worker]
	b.merge(worker, bin, true, func(records Records) { s.seal(records, b.pool.page, visit) })
}

// seal passes records to visit as envelopes, about so many bytes at a time. The records may be envelopes already.
func (s *stock) seal(records Records, bytes int, visit func(Records)) {
	if records.Type() == envelopeType {
		visit(records)
		return
	}
	b, receivers, senders := &s.sealing, To(records), From(records)
	for i := 0; i < records.Len(); {
		b.data, b.envelopes = b.data[:0], b.envelopes[:0]
		for ; i < records.Len() && len(b.data) < bytes; i++ {
			start := len(b.data)
			b.data = s.coder.Append(b.data, records.Address(i)) // A record starts with its value.
			b.envelopes = append(b.envelopes, Envelope{b.data[start:], *receivers.At(i), *senders.At(i)})
		}
		visit(mem.Untyped(envelopeType, b.envelopes))
	}
}

// open fills records by decoding the bytes of a piece.
func (s *stock) open(records Records, data []byte) {
	records.Clear()
	receivers, senders := To(records), From(records)
	for i := range records.Len() {
		var e Envelope
		data = parseEnvelope(&e, data)
		s.coder.Decode(records.Address(i), e.Value)
		*receivers.At(i), *senders.At(i) = e.To, e.From
	}
}

func appendEnvelope(b []byte, e *Envelope) []byte {
	b = binary.AppendUvarint(b, uint64(e.To))
	b = binary.AppendUvarint(b, uint64(e.From))
	b = binary.AppendUvarint(b, uint64(len(e.Value)))
	return append(b, e.Value...)
}

// parseEnvelope sets e to the first envelope in some bytes, and returns the rest of the bytes.
func parseEnvelope(e *Envelope, data []byte) []byte {
	to, at := binary.Uvarint(data)
	from, width := binary.Uvarint(data[at:])
	at += width
	length, width := binary.Uvarint(data[at:])
	at += width
	e.Value, e.To, e.From = data[at:at+int(length)], uint32(to), uint32(from)
	return data[at+int(length):]
}

// parseEnvelopes appends all the envelopes of a piece to a list.
func parseEnvelopes(list []Envelope, data []byte) []Envelope {
	for len(data) > 0 {
		list = append(list, Envelope{})
		data = parseEnvelope(&list[len(list)-1], data)
	}
	return list
}
