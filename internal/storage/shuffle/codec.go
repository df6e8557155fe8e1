package shuffle

import (
	"encoding/binary"
	"iter"

	"github.com/pregel-go/pregel/internal/base/codec"
	"github.com/pregel-go/pregel/internal/base/fault"
)

// A Codec passes records as blobs, to a checkpoint or another rank: a bin and a
// count as varints, and then the records. It reuses what it returns.
type Codec[T any] struct {
	codec   codec.Codec[Record[T]]
	blob    []byte
	records []Record[T]
}

// NewCodec returns a codec, or throws if a T cannot be stored.
func NewCodec[T any]() *Codec[T] {
	c, err := codec.For[Record[T]]()
	fault.Check(err)
	return &Codec[T]{codec: c}
}

// Pack returns the blob of some records of a bin.
func (c *Codec[T]) Pack(bin int, records []Record[T]) []byte {
	c.blob = binary.AppendVarint(binary.AppendVarint(c.blob[:0], int64(bin)), int64(len(records)))
	c.blob = c.codec.Append(c.blob, records)
	return c.blob
}

// PackBox passes all of a box, as worker 0.
func (c *Codec[T]) PackBox(put func([]byte), box *Box[T]) {
	box.EachBin(func(bin int, records []Record[T]) { put(c.Pack(bin, records)) })
}

// Unpack is the inverse of Pack.
func (c *Codec[T]) Unpack(blob []byte) (bin int, records []Record[T]) {
	number, first := binary.Varint(blob)
	count, second := binary.Varint(blob[first:])
	c.records = codec.Resize(c.records, int(count))
	c.codec.Decode(c.records, blob[first+second:])
	return int(number), c.records
}

// UnpackAll yields blobs unpacked, up to an empty one.
func (c *Codec[T]) UnpackAll(next func() []byte) iter.Seq2[int, []Record[T]] {
	return func(yield func(int, []Record[T]) bool) {
		for blob := next(); len(blob) > 0 && yield(c.Unpack(blob)); {
			blob = next()
		}
	}
}
