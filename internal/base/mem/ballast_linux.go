package mem

import (
	"unsafe"

	"golang.org/x/sys/unix"
)

// Ballast returns bytes that the collector counts as live, but that take no RAM unless they are touched.
func Ballast(size int) []byte {
	b, page := make([]byte, size), unix.Getpagesize()
	// The runtime has touched the pages to clear them, if any of them were used before.
	skip := int(-uintptr(unsafe.Pointer(unsafe.SliceData(b))) % uintptr(page))
	if whole := (size - skip) / page * page; whole > 0 {
		_ = unix.Madvise(b[skip:skip+whole], unix.MADV_DONTNEED) // if this is refused, the pages stay in RAM
	}
	return b
}
