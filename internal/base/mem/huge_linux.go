package mem

import (
	"unsafe"

	"golang.org/x/sys/unix"
)

const (
	hugePage  = 2 << 20
	noReserve = unix.MAP_NORESERVE // without it, a mapping larger than the RAM is refused
)

// adviseHuge asks for huge pages behind the aligned part of b. Graph algorithms read at random, and with small pages
// most such reads also miss the address translation cache.
func adviseHuge(b []byte) {
	skip := int(-uintptr(unsafe.Pointer(unsafe.SliceData(b))) % hugePage)
	if whole := (len(b) - skip) &^ (hugePage - 1); whole > 0 {
		_ = unix.Madvise(b[skip:skip+whole], unix.MADV_HUGEPAGE) // only a hint
	}
}

// refuseHuge keeps a touch from costing more than a small page.
func refuseHuge(b []byte) { _ = unix.Madvise(b, unix.MADV_NOHUGEPAGE) }
