//go:build unix

package mem

import (
	"unsafe"

	"golang.org/x/sys/unix"
)

const canMap = true

// mapAnonymous returns zeroed memory, or nil if the system refuses.
func mapAnonymous(size int) []byte {
	if size >= hugePage {
		// Linux aligns a mapping to huge pages only if its length is a whole number of them. The unused end is never
		// touched and gets no advice, so it costs nothing.
		mapping := mapPages((size+hugePage-1)&^(hugePage-1), 0)
		adviseHuge(mapping[:min(size, len(mapping))])
		return mapping
	}
	return mapPages(size, 0)
}

// mapPages maps zeroed memory. It avoids unix.Mmap, whose mappings cannot be unmapped in parts.
func mapPages(size, flags int) []byte {
	const access = unix.PROT_READ | unix.PROT_WRITE
	start, err := unix.MmapPtr(-1, 0, nil, uintptr(size), access, unix.MAP_ANON|unix.MAP_PRIVATE|flags)
	if err != nil {
		return nil
	}
	return unsafe.Slice((*byte)(start), size)
}

func unmap(pages []byte) {
	// Unmapping fails only for a range that was never mapped.
	_ = unix.MunmapPtr(unsafe.Pointer(unsafe.SliceData(pages)), uintptr(len(pages)))
}
