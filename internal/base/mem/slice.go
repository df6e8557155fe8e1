package mem

import (
	"reflect"
	"unsafe"
)

// A Type is a Go type as a value. Go compiles generic code again for each type, in each
// package that uses it. Code that only moves elements about takes a Type instead, and is
// compiled once.
type Type struct {
	Reflect reflect.Type
	Size    int
	Flat    bool // it holds no pointer

	// The collector must know of pointers, so these are typed.
	make  func(n int) unsafe.Pointer
	copy  func(to, from Slice)
	clear func(s Slice)
	at    func(p unsafe.Pointer) any
}

// TypeFor returns the Type of T.
//
//go:noinline
func TypeFor[T any]() *Type {
	t := describe(reflect.TypeOf((*T)(nil)).Elem())
	t.make = func(n int) unsafe.Pointer { return unsafe.Pointer(unsafe.SliceData(make([]T, n))) }
	t.copy = func(to, from Slice) { copy(Typed[T](to), Typed[T](from)) }
	t.clear = func(s Slice) { clear(Typed[T](s)) }
	t.at = func(p unsafe.Pointer) any { return (*T)(p) }
	return t
}

func describe(t reflect.Type) *Type { return &Type{Reflect: t, Size: int(t.Size()), Flat: FlatType(t)} }

// Empty returns a nil slice of the type.
func (t *Type) Empty() Slice { return Slice{of: t} }

// Make returns n zero values on the heap.
func (t *Type) Make(n int) Slice { return Slice{t.make(n), n, n, t} }

// View is the function [View] for a flat type, and bytes that are aligned unless [LoadsUnaligned].
func (t *Type) View(b []byte) Slice {
	return Slice{unsafe.Pointer(unsafe.SliceData(b)), len(b) / t.Size, len(b) / t.Size, t}
}

// A Slice is a []T whose T is known only at run time. It begins as a []T does.
type Slice struct {
	data     unsafe.Pointer
	len, cap int
	of       *Type
}

// Typed returns a slice as what it is. Nothing checks the T.
func Typed[T any](s Slice) []T { return *(*[]T)(unsafe.Pointer(&s)) }

// Flatten is Typed for a slice whose elements are each so many of T.
func Flatten[T any](s Slice, each int) []T { return unsafe.Slice((*T)(s.data), s.len*each) }

// Ref is Typed for a variable, which can then be appended to in place.
func Ref[T any](s *Slice) *[]T { return (*[]T)(unsafe.Pointer(s)) }

// Untyped is the inverse of Typed.
func Untyped[T any](t *Type, s []T) Slice {
	return Slice{unsafe.Pointer(unsafe.SliceData(s)), len(s), cap(s), t}
}

// SliceOf is Untyped where speed does not matter.
func SliceOf[T any](s []T) Slice { return Untyped(TypeFor[T](), s) }

// One views a variable as a slice of one element.
func One[T any](p *T) Slice { return Slice{unsafe.Pointer(p), 1, 1, TypeFor[T]()} }

// Type returns that of the elements.
func (s Slice) Type() *Type { return s.of }

// Len is len(s).
func (s Slice) Len() int { return s.len }

// Cap is cap(s).
func (s Slice) Cap() int { return s.cap }

const outOfRange = "mem: index out of range"

// Head is s[:n].
func (s Slice) Head(n int) Slice {
	if uint(n) > uint(s.cap) {
		panic(outOfRange)
	}
	return Slice{s.data, n, s.cap, s.of}
}

// From is s[i:].
func (s Slice) From(i int) Slice {
	if uint(i) > uint(s.len) {
		panic(outOfRange)
	}
	if i < s.cap { // a pointer past the end would confuse the collector
		s.data = unsafe.Add(s.data, i*s.of.Size)
	}
	return Slice{s.data, s.len - i, s.cap - i, s.of}
}

// Range is s[lo:hi:hi].
func (s Slice) Range(lo, hi int) Slice {
	s = s.Head(hi)
	s.cap = hi
	return s.From(lo)
}

// Index is s[i], which can be set.
func (s Slice) Index(i int) reflect.Value {
	if uint(i) >= uint(s.len) {
		panic(outOfRange)
	}
	return reflect.ValueOf(s.of.at(unsafe.Add(s.data, i*s.of.Size))).Elem()
}

// Bytes views a slice of flat values as bytes.
func (s Slice) Bytes() []byte {
	if s.len == 0 {
		return nil
	}
	return unsafe.Slice((*byte)(s.data), s.len*s.of.Size)
}

// Copy is copy(s, from).
func (s Slice) Copy(from Slice) int {
	n := min(s.len, from.len)
	if n > 0 {
		s.of.copy(s, from)
	}
	return n
}

// Clear is clear(s).
func (s Slice) Clear() {
	if s.len > 0 {
		s.of.clear(s)
	}
}

// Fill sets every element to the first of another slice.
func (s Slice) Fill(with Slice) {
	for n := s.Copy(with.Head(1)); n < s.len; n *= 2 {
		s.From(n).Copy(s.Head(n))
	}
}

// Grow is slices.Grow(s, n).
func (s Slice) Grow(n int) Slice {
	if s.len+n <= s.cap {
		return s
	}
	return s.moved(s.len + n)
}

func (s Slice) moved(need int) Slice {
	larger := s.of.Make(max(need, s.cap+s.cap/4+min(s.cap, 256)))
	return larger.Head(larger.Copy(s))
}

// Resize returns a slice of length n, which reuses s if that is large enough.
func (s Slice) Resize(n int) Slice { return s.Head(0).Grow(n).Head(n) }

// Append is append(s, more...).
func (s Slice) Append(more Slice) Slice {
	if more.len == 0 {
		return s
	}
	s = s.Grow(more.len).Head(s.len + more.len)
	s.From(s.len - more.len).Copy(more)
	return s
}

// A Field is one uint32 in each element of a slice.
type Field struct {
	first       unsafe.Pointer
	stride, len int
}

// FieldFromEnd returns the field that starts so many bytes before the end of each element.
func (s Slice) FieldFromEnd(bytes int) Field {
	if s.len == 0 {
		return Field{}
	}
	return Field{unsafe.Add(s.data, s.of.Size-bytes), s.of.Size, s.len}
}

// FieldOf returns a field of some elements, given that of the first.
func FieldOf[T any](elements []T, first *uint32) Field {
	return Field{unsafe.Pointer(first), SizeOf[T](), len(elements)}
}

// Len returns the number of elements.
func (f Field) Len() int { return f.len }

// At returns the field of element i.
func (f Field) At(i int) *uint32 {
	if uint(i) >= uint(f.len) {
		panic(outOfRange)
	}
	return (*uint32)(unsafe.Add(f.first, i*f.stride))
}
