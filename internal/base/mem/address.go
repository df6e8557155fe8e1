package mem

import (
	"reflect"
	"unsafe"
)

// An Address is where a value lies whose type the holder knows. It lets a walk through a value go by offsets, which is
// several times faster than reflection. Nothing checks the type.
type Address struct{ p unsafe.Pointer }

// AddressOf returns the address of an addressable value.
func AddressOf(v reflect.Value) Address { return Address{v.Addr().UnsafePointer()} }

// Address returns the address of s[i].
func (s Slice) Address(i int) Address {
	if uint(i) >= uint(s.len) {
		panic(outOfRange)
	}
	return Address{unsafe.Add(s.data, i*s.of.Size)}
}

// Plus returns the address that is so many bytes further on, within the same variable.
func (a Address) Plus(bytes int) Address { return Address{unsafe.Add(a.p, bytes)} }

// Bytes views the n bytes at an address. The bytes of a pointer must not be changed.
func (a Address) Bytes(n int) []byte { return unsafe.Slice((*byte)(a.p), n) }

// Value returns the variable of type t at an address, in a form that can be read and set.
func (a Address) Value(t reflect.Type) reflect.Value { return reflect.NewAt(t, a.p).Elem() }

// At returns an address as a pointer to the T that lies there.
func At[T any](a Address) *T { return (*T)(a.p) }

// A Header is laid out as a slice of any type is.
type Header struct {
	First    Address // It is zero if the slice is nil.
	Len, Cap int
}

// HeaderOf returns the header of a slice, without its spare capacity.
func HeaderOf[T any](s []T) Header {
	return Header{Address{unsafe.Pointer(unsafe.SliceData(s))}, len(s), len(s)}
}

// IsNil reports whether the slice is nil.
func (h *Header) IsNil() bool { return h.First.p == nil }
