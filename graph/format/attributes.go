package format

import (
	"encoding/binary"
	"slices"
	"strings"

	"github.com/pregel-go/pregel/internal/storage/build"
	typed "github.com/pregel-go/pregel/internal/storage/column"
)

// An attribute is one named value of a vertex or an edge. In a list of them, the first of each name counts.
type attribute struct {
	name, value string
	spelling    typed.Spelling
}

// mostAttributes is where a reader stops collecting the attributes of one element.
// It is one more than a graph can have columns, so that too many can be told from enough.
const mostAttributes = build.MostFields + 1

// valueOf returns the value of an attribute. A name in another case counts only if none is spelled exactly so.
func valueOf(attributes []attribute, name string) (value string, found bool) {
	for _, a := range attributes {
		if a.name == name {
			return a.value, true
		} else if !found && strings.EqualFold(a.name, name) {
			value, found = a.value, true
		}
	}
	return value, found
}

// overlay returns some attributes, and those of some earlier ones that they do not replace.
func overlay(later, earlier []attribute) []attribute {
	if len(later) == 0 {
		return earlier
	}
	seen := map[string]bool{}
	return slices.DeleteFunc(slices.Concat(later, earlier), func(a attribute) bool {
		repeated := seen[a.name]
		seen[a.name] = true
		return repeated
	})
}

// need returns an attribute that an element must have.
func (t *text) need(attributes []attribute, element, name string) string {
	value, found := valueOf(attributes, name)
	if !found {
		t.fail("%s has no %s", element, name)
	}
	return value
}

func (t *text) checkCount(attributes []attribute) {
	if len(attributes) >= mostAttributes {
		t.fail("an element has over %d attributes, which is the most columns that a graph can have", build.MostFields)
	}
}

// A record is some numbers, strings and attributes in the form in which a ledger holds them.
type record []byte

func (r record) withNumber(n int64) record { return binary.AppendVarint(r, n) }

func (r record) withText(text string) record { return append(r.withNumber(int64(len(text))), text...) }

// withAttributes ends a record.
func (r record) withAttributes(all []attribute) record {
	for _, a := range all {
		r = r.withText(a.name).withText(a.value).withNumber(int64(a.spelling))
	}
	return r
}

// A recordReader takes a record apart, in the order in which it was put together.
type recordReader struct {
	raw  []byte
	copy string // of the raw bytes, from which the strings are cut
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

func (r *recordReader) attributes() (all []attribute) {
	for r.at < len(r.raw) {
		all = append(all, attribute{r.text(), r.text(), typed.Spelling(r.number())})
	}
	return all
}
