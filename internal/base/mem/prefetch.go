package mem

import "unsafe"

// Prefetch asks for some elements of an array to be brought into the cache, without
// waiting for them. Go has no instruction for that, so it is assembly on amd64 and
// does nothing elsewhere. An index out of range does no harm.
func Prefetch[T any](array []T, indices []uint32) {
	prefetch(unsafe.Pointer(unsafe.SliceData(array)), SizeOf[T](), unsafe.SliceData(indices), 4, len(indices))
}

// PrefetchBy is Prefetch for indices that are a field of records.
func PrefetchBy[T any](array []T, indices Field) {
	prefetch(unsafe.Pointer(unsafe.SliceData(array)), SizeOf[T](), (*uint32)(indices.first), indices.stride, indices.len)
}

// Prefetch is [PrefetchBy] for any type.
func (s Slice) Prefetch(indices Field) {
	prefetch(s.data, s.of.Size, (*uint32)(indices.first), indices.stride, indices.len)
}

// PrefetchAll is Prefetch for a whole slice that will be read only once.
func PrefetchAll[T any](s []T) {
	prefetchRange(unsafe.Pointer(unsafe.SliceData(s)), len(s)*SizeOf[T]())
}
