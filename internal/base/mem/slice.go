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
	Flat    bool // the type holds no pointer

	// The collector must know where pointers are, so these functions are made for the type.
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

// View returns bytes as values of the type, without copying. The type must be flat, and the bytes must be aligned for
// it unless [LoadsUnaligned] is true.
func (t *Type) View(b []byte) Slice {
	return Slice{unsafe.Pointer(unsafe.SliceData(b)), len(b) / t.Size, len(b) / t.Size, t}
}

// A Slice is a []T whose T is known only at run time. Its first three words are laid out as a []T is.
type Slice struct {
	data     unsafe.Pointer
	len, cap int
	of       *Type
}

// Typed returns s as a []T. Nothing checks that T is the type of the elements.
func Typed[T any](s Slice) []T { return *(*[]T)(unsafe.Pointer(&s)) }

// Flatten returns s as a []T, where every element of s consists of each values of T.
func Flatten[T any](s Slice, each int) []T { return unsafe.Slice((*T)(s.data), s.len*each) }

// Ref returns a Slice variable as a *[]T, through which it can be appended to in place.
func Ref[T any](s *Slice) *[]T { return (*[]T)(unsafe.Pointer(s)) }

// Untyped returns s as a Slice, without copying. The Type t must describe T.
func Untyped[T any](t *Type, s []T) Slice {
	return Slice{unsafe.Pointer(unsafe.SliceData(s)), len(s), cap(s), t}
}

// SliceOf returns s as a Slice. It makes a new Type on each call, so [Untyped] is quicker.
func SliceOf[T any](s []T) Slice { return Untyped(TypeFor[T](), s) }

// One views a variable as a slice of one element.
func One[T any](p *T) Slice { return Slice{unsafe.Pointer(p), 1, 1, TypeFor[T]()} }

// Type returns the type of the elements.
func (s Slice) Type() *Type { return s.of }

// Len returns the number of elements.
func (s Slice) Len() int { return s.len }

// Cap returns the capacity of the slice.
func (s Slice) Cap() int { return s.cap }

const outOfRange = "mem: index out of range"

// Head returns s[:n].
func (s Slice) Head(n int) Slice {
	if uint(n) > uint(s.cap) {
		panic(outOfRange)
	}
	return Slice{s.data, n, s.cap, s.of}
}

// From returns s[i:].
func (s Slice) From(i int) Slice {
	if uint(i) > uint(s.len) {
		panic(outOfRange)
	}
	if i < s.cap { // a pointer past the end would confuse the collector
		s.data = unsafe.Add(s.data, i*s.of.Size)
	}
	return Slice{s.data, s.len - i, s.cap - i, s.of}
}

// Range returns s[lo:hi:hi].
func (s Slice) Range(lo, hi int) Slice {
	s = s.Head(hi)
	s.cap = hi
	return s.From(lo)
}

// Index returns s[i] as a value that can be set.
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

// Copy copies elements into s, and returns their number, as the built-in copy does.
func (s Slice) Copy(from Slice) int {
	n := min(s.len, from.len)
	if n > 0 {
		s.of.copy(s, from)
	}
	return n
}

// Clear sets every element to zero.
func (s Slice) Clear() {
	if s.len > 0 {
		s.of.clear(s)
	}
}

// Fill sets every element of s to the first element of another slice.
func (s Slice) Fill(with Slice) {
	for n := s.Copy(with.Head(1)); n < s.len; n *= 2 {
		s.From(n).Copy(s.Head(n))
	}
}

// Grow returns s with the capacity for n more elements, as slices.Grow does.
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

// Resize returns a slice of length n, which reuses the memory of s if s has the capacity.
func (s Slice) Resize(n int) Slice { return s.Head(0).Grow(n).Head(n) }

// Append returns s with the elements of more appended, as the built-in append does.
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

// FieldFromEnd returns the field that starts the given number of bytes before the end of each element.
func (s Slice) FieldFromEnd(bytes int) Field {
	if s.len == 0 {
		return Field{}
	}
	return Field{unsafe.Add(s.data, s.of.Size-bytes), s.of.Size, s.len}
}

// FieldOf returns a field of some elements, given a pointer to that field in the first element.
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
