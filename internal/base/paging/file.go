// Package paging decides what is read from the disk and when, and what stays in
// the page cache.
//
// Left to itself, the kernel answers each fault on a mapping with the device's read-ahead, which a machine short of
// memory evicts again before it is used. So the files that Badger has written are mapped here with no read-ahead at
// all. The code that knows which pages come next requests them, and releases the pages that it has streamed through.
package paging

import (
	"errors"
	"fmt"
	"io"
	"os"
	"sync"
	"sync/atomic"
	"time"

	"github.com/pregel-go/pregel/internal/base/disk"
	"github.com/pregel-go/pregel/internal/base/fault"
)

// ErrDamaged is wrapped by every error that reports corrupt or missing data.
var ErrDamaged = fault.ErrDamaged

// A File is a file that is mapped for reading. A File whose Data is nil is not mapped, and can only be copied from.
type File struct {
	Path string
	Data []byte

	// handle holds an *os.File while the file is among the opened files. It is no atomic.Pointer, which every importer
	// would compile again.
	handle atomic.Value
}

// Map maps a file, which must be closed.
func Map(path string) (*File, error) {
	data, err := disk.Map(path)
	return &File{Path: path, Data: data}, err
}

// Close unmaps the file.
func (f *File) Close() {
	f.shut()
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

// Copy fills a buffer from the file without touching the mapping, and reports whether the bytes were in the page cache.
func (f *File) Copy(to []byte, offset int) (cached bool, err error) {
	for {
		handle, err := f.open()
		if err != nil {
			return false, err
		}
		waited, err := disk.ReadAt(handle, to, offset)
		countWait(waited)
		switch {
		case errors.Is(err, io.EOF):
			return false, fmt.Errorf("%s is %w: it has been cut short", f.Path, ErrDamaged)
		case !errors.Is(err, os.ErrClosed):
			return waited == 0, err
		}
	}
}

// Evict takes a range out of the page cache. The range can still be read.
func (f *File) Evict(r disk.Range) {
	if handle, err := f.open(); err == nil {
		disk.Evict(handle, f.Data, r)
	}
}

// opened holds the files that were opened last. Only these files have a descriptor, however large a store is.
var opened struct {
	sync.Mutex
	files [32]*File
	next  int
}

// open returns a handle, which another goroutine may close at any time.
func (f *File) open() (handle *os.File, err error) {
	if handle, _ = f.handle.Load().(*os.File); handle != nil {
		return handle, nil
	}
	opened.Lock()
	defer opened.Unlock()
	if handle, _ = f.handle.Load().(*os.File); handle != nil {
		return handle, nil
	}
	if oldest := opened.files[opened.next]; oldest != nil {
		oldest.shut()
	}
	if handle, err = disk.OpenExact(f.Path); err == nil {
		f.handle.Store(handle)
		opened.files[opened.next] = f
		opened.next = (opened.next + 1) % len(opened.files)
	}
	return handle, err
}

func (f *File) shut() {
	if handle, _ := f.handle.Swap((*os.File)(nil)).(*os.File); handle != nil {
		_ = handle.Close() // it was only read
	}
}

var waited atomic.Int64

// CountWait notes that a goroutine has been waiting for the disk since a time.
func CountWait(since time.Time) { countWait(time.Since(since)) }

func countWait(d time.Duration) { waited.Add(int64(d)) }

// Waited returns how long the process's goroutines have waited for the disk, added up.
func Waited() time.Duration { return time.Duration(waited.Load()) }
