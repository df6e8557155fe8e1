package codec_test

import (
	"bytes"
	"math/big"
	"reflect"
	"testing"
	"time"

	"github.com/pregel-go/pregel/internal/base/codec"
	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/mem"
)

// typed is a codec that takes ordinary slices.
type typed[T any] struct{ codec codec.Codec }

func codecOf[T any]() typed[T] { return typed[T]{codec.For(mem.TypeFor[T]())} }

func (c typed[T]) Append(b []byte, values []T) []byte { return c.codec.Append(b, mem.SliceOf(values)) }
func (c typed[T]) Decode(values []T, b []byte) []byte { return c.codec.Decode(mem.SliceOf(values), b) }
func (c typed[T]) Indirect(values []T) int64          { return c.codec.Indirect(mem.SliceOf(values)) }

func clone[T any](value T) T { return mem.Typed[T](codec.Clone(mem.SliceOf([]T{value})))[0] }

func thrown(do func()) (err error) {
	defer fault.Catch(&err)
	do()
	return nil
}

type tree struct {
	label    string
	numbers  []int16
	Children []*tree
	byName   map[string][2]string
	when     time.Time
	big      *big.Int
}

func sample() []tree {
	return []tree{{}, {
		label: "é", numbers: []int16{}, when: time.Unix(5, 6).UTC(), big: big.NewInt(-77),
		Children: []*tree{nil, {numbers: []int16{1, -2}}},
		byName:   map[string][2]string{"a": {"x", ""}, "b": {}, "c": {"", "y"}},
	}}
}

func TestRoundTripKeepsUnexportedFieldsAndNil(t *testing.T) {
	c := codecOf[tree]()
	encoded, got := c.Append(nil, sample()), []tree{{label: "stale"}, {}}
	if rest := c.Decode(got, encoded); len(rest) > 0 || !reflect.DeepEqual(got, sample()) {
		t.Errorf("got %+v and %d more bytes", got, len(rest))
	}
	for range 10 {
		if !bytes.Equal(c.Append(nil, got), encoded) {
			t.Fatal("equal values have different encodings")
		}
	}
	if small, large := c.Indirect(got[:1]), c.Indirect([]tree{{numbers: make([]int16, 500)}}); large-small != 1000 {
		t.Errorf("500 numbers weigh %d bytes", large-small)
	}
}

func decode(c typed[tree], data []byte) (values []tree, err error) {
	defer fault.Catch(&err)
	values = make([]tree, 2)
	c.Decode(values, data)
	return values, nil
}

// Whatever the bytes, decoding gives an error or values that encode again.
func FuzzDecode(f *testing.F) {
	c := codecOf[tree]()
	encoded := c.Append(nil, sample())
	for n := range encoded {
		if _, err := decode(c, encoded[:n]); err == nil {
			f.Errorf("%d of %d bytes were enough", n, len(encoded))
		}
	}
	f.Add(encoded)
	f.Fuzz(func(t *testing.T, data []byte) {
		values, err := decode(c, data)
		if err != nil {
			return
		}
		once := c.Append(nil, values)
		if again, err := decode(c, once); err != nil || !bytes.Equal(c.Append(nil, again), once) {
			t.Errorf("%+v does not survive a round trip: %v", values, err)
		}
	})
}
