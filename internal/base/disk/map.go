package disk

import (
	"fmt"
	"os"
	"reflect"
	"sync"

	"github.com/dgraph-io/ristretto/v2/z"
)

// Map maps a whole file for reading, and keeps no descriptor of it. Where the system
// takes advice, touching the mapping reads nothing beyond the page touched.
func Map(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close() //nolint:errcheck // only read
	info, err := file.Stat()
	if err != nil || info.Size() == 0 {
		return nil, err
	}
	mapping, err := mapOpen(file, false, info.Size())
	stopReadAhead(mapping)
	return mapping, err
}

// MapTail makes an empty file one of zeros, and maps it for writing. Where the system can, up to most of the first
// bytes of the mapping are ordinary memory instead; head says how many. Where the system can, the space is also set
// aside at once, as a full disk would otherwise be met as a signal.
func MapTail(file *os.File, size, most int) (mapping []byte, head int, err error) {
	if err := allocate(file, int64(size)); err != nil {
		return nil, 0, err
	}
	if mapping, err = mapOpen(file, true, int64(size)); err != nil {
		return nil, 0, err
	}
	stopReadAhead(mapping)
	return mapping, overlay(mapping, min(most, size)), nil
}

func mapOpen(file *os.File, writable bool, size int64) ([]byte, error) {
	path := file.Name()
	mapping, err := z.Mmap(file, writable, size)
	if err != nil {
		return nil, fmt.Errorf("cannot map %s: %w", path, err)
	}
	mapped.Lock()
	defer mapped.Unlock()
	mapped.at[address(mapping)] = mappedFile{path, uintptr(len(mapping))}
	return mapping, nil
}

// Unmap releases a mapping from [Map] or [MapTail]. The mapping may be nil.
func Unmap(mapping []byte) {
	if mapping != nil {
		mapped.Lock()
		delete(mapped.at, address(mapping))
		mapped.Unlock()
		_ = z.Munmap(mapping) // fails only for a range that was never mapped
	}
}

var mapped = struct {
	sync.Mutex
	at map[uintptr]mappedFile
}{at: map[uintptr]mappedFile{}}

type mappedFile struct {
	path string
	size uintptr
}

func address(mapping []byte) uintptr { return reflect.ValueOf(mapping).Pointer() }

// MappedAt returns the file that is mapped at an address.
func MappedAt(at uintptr) (path string, found bool) {
	mapped.Lock()
	defer mapped.Unlock()
	for start, file := range mapped.at {
		if at-start < file.size {
			return file.path, true
		}
	}
	return "", false
}

// A Range is the bytes of a file from Lo up to Hi.
type Range struct{ Lo, Hi int }

// Outer widens a range to multiples of a power of two.
func (r Range) Outer(unit int) Range {
	return Range{r.Lo &^ (unit - 1), (r.Hi + unit - 1) &^ (unit - 1)}
}

// Inner narrows a range to multiples of a power of two. Hi may then be below Lo.
func (r Range) Inner(unit int) Range {
	return Range{(r.Lo + unit - 1) &^ (unit - 1), r.Hi &^ (unit - 1)}
}
