//go:build !linux && !darwin && !freebsd

package disk

import (
	"errors"
	"io"
	"io/fs"
	"os"
)

// Free returns the bytes that can still be written below dir, if known.
func Free(string) (bytes int64, known bool) { return 0, false }

// Lock creates the file at path and holds it open, which on Windows stops
// others from removing it. It returns ErrLocked instead of waiting.
func Lock(path string) (io.Closer, error) {
	if err := os.Remove(path); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, ErrLocked
	}
	return os.OpenFile(path, os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o666)
}
