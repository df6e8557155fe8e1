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

// MapNew makes a file of zeros, and maps it for writing. Where the system can, the space is
// set aside at once, as a full disk would otherwise be met as a signal.
func MapNew(path string, size int) ([]byte, error) {
	file, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o600)
	if err != nil {
		return nil, err
	}
	defer file.Close() //nolint:errcheck // it is written through the mapping, and never read again
	if err := allocate(file, int64(size)); err != nil {
		return nil, err
	}
	return mapOpen(file, true, int64(size))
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

// Unmap releases a mapping from [Map] or [MapNew]. The mapping may be nil.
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
