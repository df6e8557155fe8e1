package shuffle

import "encoding/binary"

// Blobs packs records for a checkpoint or for another rank, and unpacks them. A blob is a bin and a count as varints,
// and then the records. Each result is valid until the same method is called again.
type Blobs struct {
	kind    Kind
	blob    []byte
	records Records
}

// Blobs returns a packer of the kind's records.
func (k Kind) Blobs() *Blobs { return &Blobs{kind: k, records: k.Type.Empty()} }

// Pack returns the blob of some records of a bin.
func (b *Blobs) Pack(bin int, records Records) []byte {
	b.blob = binary.AppendVarint(binary.AppendVarint(b.blob[:0], int64(bin)), int64(records.Len()))
	b.blob = b.kind.Append(b.blob, records)
	return b.blob
}

// Unpack is the inverse of Pack.
func (b *Blobs) Unpack(blob []byte) (bin int, records Records) {
	number, first := binary.Varint(blob)
	count, second := binary.Varint(blob[first:])
	b.records = b.records.Resize(int(count))
	b.kind.Decode(b.records, blob[first+second:])
	return int(number), b.records
}

// Pack passes all the records of a box to put, as blobs. It reads as worker 0.
func (b *Box) Pack(put func([]byte)) {
	blobs := b.pool.kind.Blobs()
	b.EachBin(func(bin int, records Records) { put(blobs.Pack(bin, records)) })
}
