package mem

import (
	"reflect"
	"unsafe"
)

// Unlock returns an addressable value in a form that can be read and set even
// if it was reached through an unexported field.
func Unlock(v reflect.Value) reflect.Value {
	return reflect.NewAt(v.Type(), unsafe.Pointer(v.UnsafeAddr())).Elem()
}

// ValueBytes views an addressable value as bytes. The bytes of any pointer in the value must not be changed.
func ValueBytes(v reflect.Value) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(v.UnsafeAddr())), v.Type().Size())
}

// SliceBytes views the elements of a slice of flat values as bytes.
func SliceBytes(v reflect.Value) []byte {
	return unsafe.Slice((*byte)(v.UnsafePointer()), v.Len()*int(v.Type().Elem().Size()))
}
