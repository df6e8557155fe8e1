package mem

import (
	"unsafe"

	"golang.org/x/sys/unix"
)

// Ballast returns bytes that the collector counts as live, but that take no RAM unless they are touched.
func Ballast(size int) []byte {
	b, page := make([]byte, size), unix.Getpagesize()
	// The runtime has cleared them, if any were used before.
	skip := int(-uintptr(unsafe.Pointer(unsafe.SliceData(b))) % uintptr(page))
	if whole := (size - skip) / page * page; whole > 0 {
		_ = unix.Madvise(b[skip:skip+whole], unix.MADV_DONTNEED) // if refused, they stay as they are
	}
	return b
}
