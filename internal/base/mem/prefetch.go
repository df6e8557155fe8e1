package mem

import "unsafe"

// Prefetch asks for some elements of an array to be brought into the cache, without waiting for them. Go has no
// instruction for prefetching, so this is assembly on amd64 and does nothing elsewhere. An index out of range does no
// harm.
func Prefetch[T any](array []T, indices []uint32) {
	prefetch(unsafe.Pointer(unsafe.SliceData(array)), SizeOf[T](), unsafe.SliceData(indices), 4, len(indices))
}

// PrefetchBy prefetches the elements of an array whose indices are a field of some records.
func PrefetchBy[T any](array []T, by Field) {
	prefetch(unsafe.Pointer(unsafe.SliceData(array)), SizeOf[T](), (*uint32)(by.first), by.stride, by.len)
}

// Prefetch prefetches the elements of s whose indices are a field of some records.
func (s Slice) Prefetch(indices Field) {
	prefetch(s.data, s.of.Size, (*uint32)(indices.first), indices.stride, indices.len)
}

// PrefetchAll prefetches a whole slice that will be read only once.
func PrefetchAll[T any](s []T) {
	prefetchRange(unsafe.Pointer(unsafe.SliceData(s)), len(s)*SizeOf[T]())
}
