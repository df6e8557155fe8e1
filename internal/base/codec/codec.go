// Package codec turns a program's values and messages into bytes and back, for
// spilling and checkpoints.
//
// Flat types are their own bytes. Others are walked by reflection, unexported
// fields included: a string is its length and bytes; a slice or map is 0 for
// nil or else its length plus one, then its contents; a pointer is 0 or 1 and
// then its target. Lengths are unsigned varints.
//
// In a type that can contain itself, a pointer that repeats an earlier one of the
// same value is that one's number, from 2, so that rings and links back to a parent
// survive. A type with pointers that has both MarshalBinary and UnmarshalBinary is
// stored as a string of that form: see marshal.go.
package codec

import (
	"fmt"
	"reflect"
	"slices"

	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/mem"
)

// A Codec encodes values of type T. Failures are thrown as faults.
type Codec[T any] struct {
	plan *plan // nil for a flat type
}

// For returns the codec of T, or an error that names the part of T that
// cannot be stored.
func For[T any]() (Codec[T], error) {
	t := reflect.TypeFor[T]()
	if mem.FlatType(t) {
		return Codec[T]{}, nil
	}
	p, err := planner{}.plan(t, t.String())
	if err != nil {
		return Codec[T]{}, fmt.Errorf("%w; use numbers, strings, slices, maps, pointers and structs of them, "+
			"or give the type MarshalBinary and UnmarshalBinary methods", err)
	}
	return Codec[T]{p}, nil
}

// Flat reports whether values are stored as their own bytes.
func (c Codec[T]) Flat() bool { return c.plan == nil }

// Append appends the encoding of values to b.
func (c Codec[T]) Append(b []byte, values []T) []byte {
	if c.Flat() {
		return append(b, mem.Bytes(values)...)
	}
	var w walk
	for i := range values {
		b = c.plan.encode(w.restart(), b, reflect.ValueOf(&values[i]).Elem())
	}
	return b
}

// Decode fills values from the start of b and returns the rest of b.
func (c Codec[T]) Decode(values []T, b []byte) []byte {
	if c.Flat() {
		in, raw := input{rest: b}, mem.Bytes(values)
		copy(raw, in.take(len(raw)))
		return in.rest
	}
	clear(values)
	in := &input{rest: b}
	for i := range values {
		in.made = in.made[:0]
		c.plan.decode(in, reflect.ValueOf(&values[i]).Elem())
	}
	return in.rest
}

// Indirect estimates the heap bytes that values point to.
func (c Codec[T]) Indirect(values []T) (size int64) {
	if c.Flat() {
		return 0
	}
	var w walk
	for i := range values {
		size += c.plan.indirect(w.restart(), reflect.ValueOf(&values[i]).Elem())
	}
	return size
}

// Storable reports whether a type has a codec.
func Storable(t reflect.Type) bool {
	_, err := planner{}.plan(t, "")
	return err == nil
}

// Clone returns a copy that shares no memory with value, or throws if a T cannot be stored.
func Clone[T any](value T) T {
	c, err := For[T]()
	fault.Check(err)
	values := []T{value}
	c.Decode(values, c.Append(nil, values))
	return values[0]
}

// Resize returns a slice of length n, reusing s if it is large enough.
func Resize[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }
