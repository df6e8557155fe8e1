// Package codec turns a program's values and messages into bytes and back, for
// spilling and checkpoints.
//
// Flat types are their own bytes. Others are walked part by part, unexported
// fields included: a string is its length and bytes; a slice or map is 0 for
// nil or else its length plus one, then its contents; a pointer is 0 or 1 and
// then its target. Lengths are unsigned varints.
//
// In a type that can contain itself, a pointer that repeats an earlier pointer of the same value is written as the
// earlier pointer's number, from 2, so that rings and links back to a parent survive. A type with pointers that has
// both MarshalBinary and UnmarshalBinary is stored as a string of that form: see marshal.go.
package codec

import (
	"reflect"
	"time"

	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/mem"
)

// A Codec encodes the values of one type. Failures are thrown as faults.
type Codec struct {
	Type *mem.Type
	plan *plan // nil for a flat type
}

// For returns the codec of a type. If the type cannot be stored, For throws an error that names the offending part.
func For(t *mem.Type) Codec {
	if t.Flat {
		return Codec{Type: t}
	}
	p, err := planner{}.plan(t.Reflect, t.Reflect.String())
	if err != nil {
		fault.Throwf("%w; use numbers, strings, slices, maps, pointers and structs of them, "+
			"or give the type MarshalBinary and UnmarshalBinary methods", err)
	}
	return Codec{t, p}
}

// Flat reports whether values are stored as their own bytes.
func (c Codec) Flat() bool { return c.plan == nil }

// Append appends the encoding of values to b.
func (c Codec) Append(b []byte, values mem.Slice) []byte {
	if c.Flat() {
		return append(b, values.Bytes()...)
	}
	var w walk
	for i := range values.Len() {
		b = c.plan.encode(w.restart(), b, values.Address(i))
	}
	return b
}

// Decode fills values from the start of b and returns the rest of b.
func (c Codec) Decode(values mem.Slice, b []byte) []byte {
	if c.Flat() {
		in, raw := input{rest: b}, values.Bytes()
		copy(raw, in.take(len(raw)))
		return in.rest
	}
	values.Clear()
	in := &input{rest: b}
	for i := range values.Len() {
		in.made = in.made[:0]
		c.plan.decode(in, values.Address(i))
	}
	return in.rest
}

// Indirect estimates the heap bytes that values point to.
func (c Codec) Indirect(values mem.Slice) (size int64) {
	if c.Flat() {
		return 0
	}
	var w walk
	for i := range values.Len() {
		size += c.plan.indirect(w.restart(), values.Address(i))
	}
	return size
}

// Quick reports whether encoding a value takes about as long as copying it, which is not so for maps and for types that
// marshal themselves.
func (c Codec) Quick() bool {
	slow := func(t reflect.Type) bool {
		return t.Kind() == reflect.Map || marshalsItself(t) && !mem.FlatType(t) && t != reflect.TypeFor[time.Time]()
	}
	return !slow(c.Type.Reflect) && !leadsTo(c.Type.Reflect, slow)
}

// A Coder handles one value at a time, without allocating anything of its own. It is for one goroutine.
type Coder struct {
	plan *plan
	walk walk
	in   input
}

// NewCoder returns a coder for the codec's type, which must not be flat.
func (c Codec) NewCoder() *Coder { return &Coder{plan: c.plan} }

// Append appends to b the encoding of the value at an address.
func (c *Coder) Append(b []byte, at mem.Address) []byte {
	return c.plan.encode(c.walk.restart(), b, at)
}

// Decode fills the zero value at an address from the start of b, and returns the rest of b.
func (c *Coder) Decode(at mem.Address, b []byte) []byte {
	c.in.rest, c.in.made = b, c.in.made[:0]
	c.plan.decode(&c.in, at)
	return c.in.rest
}

// Storable reports whether a type has a codec.
func Storable(t reflect.Type) bool {
	_, err := planner{}.plan(t, "")
	return err == nil
}

// Clone returns a copy that shares no memory with values, or throws if they cannot be stored.
func Clone(values mem.Slice) mem.Slice {
	c, copied := For(values.Type()), values.Type().Make(values.Len())
	c.Decode(copied, c.Append(nil, values))
	return copied
}
