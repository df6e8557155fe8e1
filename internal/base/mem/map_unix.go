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
		// Linux aligns a mapping to huge pages only if its length is whole ones.
		// The unused end is never touched and gets no advice, so it costs nothing.
		mapping := mapPages((size+hugePage-1)&^(hugePage-1), 0)
		adviseHuge(mapping[:min(size, len(mapping))])
		return mapping
	}
	return mapPages(size, 0)
}

// mapPages does without unix.Mmap, whose mappings cannot be unmapped in parts.
func mapPages(size, flags int) []byte {
	start, err := unix.MmapPtr(-1, 0, nil, uintptr(size), unix.PROT_READ|unix.PROT_WRITE, unix.MAP_ANON|unix.MAP_PRIVATE|flags)
	if err != nil {
		return nil
	}
	return unsafe.Slice((*byte)(start), size)
}

func unmap(pages []byte) {
	_ = unix.MunmapPtr(unsafe.Pointer(unsafe.SliceData(pages)), uintptr(len(pages))) // fails only for a range that was never mapped
}
