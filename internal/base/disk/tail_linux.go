package disk

import (
	"os"
	"unsafe"

	"golang.org/x/sys/unix"
)

// overlay replaces the first pages of a mapping, up to so many bytes, by zeroed anonymous memory.
// It returns how many bytes it has replaced.
func overlay(mapping []byte, most int) int {
	size := most &^ (os.Getpagesize() - 1)
	if size == 0 {
		return 0
	}
	const access, flags = unix.PROT_READ | unix.PROT_WRITE, unix.MAP_FIXED | unix.MAP_PRIVATE | unix.MAP_ANON
	if _, err := unix.MmapPtr(-1, 0, unsafe.Pointer(&mapping[0]), uintptr(size), access, flags); err != nil {
		return 0
	}
	// A huge page must not reach beyond the overlay, and the kernel sees to that.
	_ = unix.Madvise(mapping[:size], unix.MADV_HUGEPAGE)
	return size
}

// AllowReadAhead says whether the system may read ahead of the faults on a mapping, as it does by default.
func AllowReadAhead(mapping []byte, allow bool) {
	if allow {
		_ = unix.Madvise(mapping, unix.MADV_NORMAL)
	} else {
		stopReadAhead(mapping)
	}
}

// Zero asks that a range of a file become zeros, without giving up its space and without reading or writing it.
// Not every file system can do that, so the range may also stay as it is.
func Zero(file *os.File, r Range) {
	withDescriptor(file, func(fd int) {
		_ = unix.Fallocate(fd, unix.FALLOC_FL_ZERO_RANGE, int64(r.Lo), int64(r.Hi-r.Lo))
	})
}
