package mem

import (
	"sync"
	"unsafe"

	"golang.org/x/sys/windows"
)

const canMap = true

// mapAnonymous returns zeroed memory, or nil if the system refuses.
func mapAnonymous(size int) []byte { return mapPages(size, 0) }

func mapPages(size, _ int) []byte {
	start, err := windows.VirtualAlloc(0, uintptr(size), windows.MEM_RESERVE|windows.MEM_COMMIT, windows.PAGE_READWRITE)
	if err != nil {
		return nil
	}
	return unsafe.Slice((*byte)(unsafe.Add(nil, start)), size)
}

// unmapping keeps two goroutines from both finding a mapping empty, and both releasing its addresses.
var unmapping sync.Mutex

// unmap gives back a mapping or a part of one. Windows takes back the memory of any range of pages, but it takes
// back their addresses only all at once, so those are released with the last part.
func unmap(pages []byte) {
	unmapping.Lock()
	defer unmapping.Unlock()
	start := uintptr(unsafe.Pointer(unsafe.SliceData(pages)))
	_ = windows.VirtualFree(start, uintptr(len(pages)), windows.MEM_DECOMMIT) // This fails only if nothing is mapped.
	base := regionAt(start).AllocationBase
	first := regionAt(base)
	if first.State == windows.MEM_RESERVE && regionAt(base+first.RegionSize).AllocationBase != base {
		_ = windows.VirtualFree(base, 0, windows.MEM_RELEASE)
	}
}

// regionAt describes the pages from an address on that are in the same state.
func regionAt(address uintptr) (region windows.MemoryBasicInformation) {
	_ = windows.VirtualQuery(address, &region, unsafe.Sizeof(region)) // A failure leaves zeros, which match nothing.
	return region
}
