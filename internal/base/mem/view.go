// Package mem is the module's use of unsafe and of raw memory. It views typed slices as bytes, so that pages are stored
// and read without encoding. It has slices of a type that is known only at run time. And it allocates large arrays
// where the garbage collector does not count them.
//
// A type or a value is called flat if it holds no pointer.
package mem

import (
	"reflect"
	"runtime"
	"unsafe"
)

// SizeOf returns the bytes that one T takes in a slice.
func SizeOf[T any]() int {
	var zero T
	return int(unsafe.Sizeof(zero))
}

// FlatType reports whether a type holds no pointer, so that a value of it is nothing but its bytes.
func FlatType(t reflect.Type) bool {
	switch t.Kind() {
	case reflect.Array:
		return t.Len() == 0 || FlatType(t.Elem())
	case reflect.Struct:
		for i := range t.NumField() {
			if !FlatType(t.Field(i).Type) {
				return false
			}
		}
		return true
	default:
		return t.Kind() <= reflect.Complex128
	}
}

// Bytes views a slice of flat values as bytes.
func Bytes[T any](s []T) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(s))), len(s)*SizeOf[T]())
}

// String views bytes as a string. The bytes must not change while the string is in use.
func String(b []byte) string { return unsafe.String(unsafe.SliceData(b), len(b)) }

// StringBytes is the inverse of String. The bytes must not be changed.
func StringBytes(s string) []byte { return unsafe.Slice(unsafe.StringData(s), len(s)) }

// As views a slice as a slice of another flat type with the same layout.
func As[To, From any](s []From) []To {
	return unsafe.Slice((*To)(unsafe.Pointer(unsafe.SliceData(s))), len(s))
}

// LoadsUnaligned is true if the processor can load numbers from any address, as stored pages may start anywhere.
const LoadsUnaligned = runtime.GOARCH == "amd64" || runtime.GOARCH == "arm64"

// View reads bytes as flat values of non-zero size, in place where the
// processor allows it and from a copy elsewhere.
func View[T any](b []byte) []T {
	var zero T
	n, p := len(b)/SizeOf[T](), unsafe.Pointer(unsafe.SliceData(b))
	if LoadsUnaligned || uintptr(p)%unsafe.Alignof(zero) == 0 {
		return unsafe.Slice((*T)(p), n)
	}
	aligned := make([]T, n)
	copy(Bytes(aligned), b)
	return aligned
}

// A Slot holds a weight in no bytes (the weight is 1), in four, in eight, or beside a tag.
type Slot interface {
	struct{} | float32 | float64 | Tagged
}

// Tagged is a weight, and a number that travels with the weight.
type Tagged struct {
	Weight float64
	Tag    uint64
}

// TagOf returns the tag of a slot, or nil if it has none.
func TagOf[S Slot](s *S) *uint64 {
	if unsafe.Sizeof(*s) < unsafe.Sizeof(Tagged{}) {
		return nil
	}
	return &(*Tagged)(unsafe.Pointer(s)).Tag
}

// Load returns the weight in a slot. The choice among the types of slots is made when the caller is compiled.
func Load[S Slot](s *S) float64 {
	switch unsafe.Sizeof(*s) {
	case 4:
		return float64(*(*float32)(unsafe.Pointer(s)))
	case 8, 16:
		return *(*float64)(unsafe.Pointer(s))
	}
	return 1
}

// Store writes a weight to a slot. A slot of no bytes ignores it.
func Store[S Slot](s *S, weight float64) {
	switch unsafe.Sizeof(*s) {
	case 4:
		*(*float32)(unsafe.Pointer(s)) = float32(weight)
	case 8, 16:
		*(*float64)(unsafe.Pointer(s)) = weight
	}
}

// Inside returns the only field of a struct, even if the field is not exported. Unlike package opaque, Inside leaves
// the struct's own methods cheap enough to inline.
func Inside[Field, Struct any](s *Struct) *Field { return (*Field)(unsafe.Pointer(s)) }
