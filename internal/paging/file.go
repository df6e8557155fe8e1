// Package paging decides what is read from the disk and when, and what stays in
// the page cache.
//
// Left to itself, the kernel answers each fault on a mapping with the device's
// read-ahead, which a machine short of memory evicts again before it is used. So the
// files that Badger has written are mapped here with no read-ahead at all. Whoever
// knows what comes next requests it, and releases what it has streamed through.
package paging

import (
	"errors"
	"sync/atomic"
	"time"

	"github.com/pregel-go/pregel/internal/disk"
)

// ErrDamaged is wrapped by every error that reports corrupt or missing data.
var ErrDamaged = errors.New("damaged")

// A File is mapped for reading.
type File struct {
	Path string
	Data []byte
}

// Map maps a file, which must be closed.
func Map(path string) (*File, error) {
	data, err := disk.Map(path)
	return &File{path, data}, err
}

// Close unmaps the file.
func (f *File) Close() {
	disk.Unmap(f.Data)
	f.Data = nil
}

// Request starts to read a range, and does not wait.
func (f *File) Request(r disk.Range) {
	disk.Request(f.Data, disk.Range{Lo: r.Lo, Hi: min(r.Hi, len(f.Data))})
}

// Fetch returns a range once it is in memory.
func (f *File) Fetch(r disk.Range) []byte {
	if !disk.Cached(f.Data, r) {
		defer CountWait(time.Now())
		disk.Request(f.Data, r)
		disk.Await(f.Data, r)
	}
	return f.Data[r.Lo:r.Hi:r.Hi]
}

// Copy reads from the file without touching the mapping. It opens the file again, which
// costs less than a fault, so that no descriptor is kept.
func (f *File) Copy(to []byte, offset int) (cached bool, err error) {
	waited, err := disk.ReadAt(f.Path, to, offset)
	countWait(waited)
	return waited == 0, err
}

var waited atomic.Int64

// CountWait notes that a goroutine has been waiting for the disk since a time.
func CountWait(since time.Time) { countWait(time.Since(since)) }

func countWait(d time.Duration) { waited.Add(int64(d)) }

// Waited returns how long the process's goroutines have waited for the disk, added up.
func Waited() time.Duration { return time.Duration(waited.Load()) }
