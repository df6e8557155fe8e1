package paging

import (
	"os"
	"sync/atomic"

	"github.com/pregel-go/pregel/internal/base/disk"
)

// An Array is writable bytes that need not fit in memory. Its head is ordinary memory, and the rest is a mapped file
// in scratch space. Both lie in one range of addresses, so a loop is the same for an Array as for any slice, and
// whatever it touches is correct. The methods only spare it from waiting for the disk one page at a time.
//
// An Array is safe for concurrent use, and a nil Array stands for bytes that are all in memory.
type Array struct {
	// Bytes starts as zeros. It must not be used once the Array has been closed.
	Bytes []byte
	// Head is how many of the first bytes are ordinary memory, and so count against a budget.
	Head int

	file     *os.File
	scanning atomic.Bool
}

// NewArray makes an array in a directory. At most head bytes of it are ordinary memory. The array must be closed.
func NewArray(dir string, size, head int) (*Array, error) {
	file, err := os.CreateTemp(dir, "array-")
	if err != nil {
		return nil, err
	}
	// Where an open file can lose its name, nothing else can then damage the file, and a killed process leaves nothing.
	_ = os.Remove(file.Name())
	a := &Array{file: file}
	a.Bytes, a.Head, err = disk.MapTail(file, size, head)
	if err != nil {
		_ = file.Close() // The first error is the one to report.
		return nil, err
	}
	CountScratch(a.Paged())
	return a, nil
}

// Paged returns how many bytes lie in the file.
func (a *Array) Paged() int64 {
	if a == nil {
		return 0
	}
	return int64(len(a.Bytes) - a.Head)
}

// inFile returns the part of a range that lies in the file, and whether the page cache may have lost any of it.
func (a *Array) inFile(lo, hi int) (r disk.Range, atRisk bool) {
	if a == nil {
		return r, false
	}
	r = disk.Range{Lo: max(lo, a.Head), Hi: min(hi, len(a.Bytes))}
	return r, r.Lo < r.Hi && Short()
}

// Request starts to read the bytes from lo up to hi, and does not wait. It returns how many bytes it has asked for.
// During a scan it does nothing.
func (a *Array) Request(lo, hi int) int64 {
	if a == nil || a.scanning.Load() {
		return 0
	}
	return a.RequestAside(lo, hi)
}

// RequestAside is Request for bytes that lie off the path of a scan, and so are read ahead even during one.
func (a *Array) RequestAside(lo, hi int) int64 {
	r, atRisk := a.inFile(lo, hi)
	if !atRisk {
		return 0
	}
	disk.Request(a.Bytes, r)
	return int64(r.Hi - r.Lo)
}

// Scan says whether the array is being used from end to end. If so, it is left to the system to read ahead of what is
// touched, and requests are ignored. Linux then moves many pages as one, at a fraction of the cost for each byte, and
// an array that is not touched is not read at all.
func (a *Array) Scan(on bool) {
	if a != nil && a.Bytes != nil && a.scanning.Swap(on) != on {
		disk.AllowReadAhead(a.Bytes, on)
	}
}

// Discard says that all the bytes will be written before they are next read. They may hold anything until then,
// so their old contents need be neither written to the disk nor read back.
func (a *Array) Discard() {
	if a == nil {
		return
	}
	if r, atRisk := a.inFile(0, len(a.Bytes)); atRisk {
		disk.Zero(a.file, r)
	}
}

// Close frees the memory and the disk space. It may be called twice.
func (a *Array) Close() {
	if a == nil || a.Bytes == nil {
		return
	}
	CountScratch(-a.Paged())
	disk.Unmap(a.Bytes)
	_ = a.file.Close() // Nothing in the file is wanted any more.
	_ = os.Remove(a.file.Name())
	a.Bytes, a.Head = nil, 0
}
