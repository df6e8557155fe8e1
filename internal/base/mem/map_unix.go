//go:build unix

package mem

import "golang.org/x/sys/unix"

const canMap = true

// mapAnonymous returns zeroed memory, or nil if the system refuses.
func mapAnonymous(size int) []byte {
	if size >= hugePage {
		// Linux aligns a mapping to huge pages only if its length is whole ones.
		// The unused end is never touched and gets no advice, so it costs nothing.
		mapping := mapPages((size + hugePage - 1) &^ (hugePage - 1))
		adviseHuge(mapping[:min(size, len(mapping))])
		return mapping
	}
	return mapPages(size)
}

func mapPages(size int) []byte {
	mapping, err := unix.Mmap(-1, 0, size, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_ANON|unix.MAP_PRIVATE)
	if err != nil {
		return nil
	}
	return mapping
}

func unmap(mapping []byte) {
	_ = unix.Munmap(mapping) // fails only for a range that was never mapped
}
