package disk

import (
	"fmt"
	"os"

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
	mapping, err := z.Mmap(file, false, info.Size())
	if err != nil {
		return nil, fmt.Errorf("cannot map %s: %w", path, err)
	}
	stopReadAhead(mapping)
	return mapping, nil
}

// Unmap undoes Map.
func Unmap(mapping []byte) {
	if mapping != nil {
		_ = z.Munmap(mapping) // fails only for a range that was never mapped
	}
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
