package document

import (
	"encoding/binary"

	"github.com/pregel-go/pregel/graph/format/internal/attr"
	typed "github.com/pregel-go/pregel/internal/storage/column"
)

// A record is a sequence of numbers, strings and attributes, packed as a ledger holds them.
type record []byte

func (r record) withNumber(n int64) record { return binary.AppendVarint(r, n) }

func (r record) withText(content string) record {
	return append(r.withNumber(int64(len(content))), content...)
}

// withAttributes appends attributes, which must come last in a record.
func (r record) withAttributes(all []attr.Attribute) record {
	for _, a := range all {
		r = r.withText(a.Name).withText(a.Value).withNumber(int64(a.Spelling))
	}
	return r
}

// A recordReader takes a record apart, in the order in which it was put together.
type recordReader struct {
	raw  []byte
	copy string // a copy of raw, from which the strings are cut
	at   int
}

func readRecord(raw []byte) *recordReader { return &recordReader{raw: raw, copy: string(raw)} }

func (r *recordReader) number() int64 {
	n, width := binary.Varint(r.raw[r.at:])
	r.at += width
	return n
}

func (r *recordReader) text() string {
	length := int(r.number())
	r.at += length
	return r.copy[r.at-length : r.at]
}

func (r *recordReader) attributes() (all []attr.Attribute) {
	for r.at < len(r.raw) {
		all = append(all, attr.Attribute{Name: r.text(), Value: r.text(), Spelling: typed.Spelling(r.number())})
	}
	return all
}
