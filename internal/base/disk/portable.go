//go:build !linux && !darwin && !freebsd

package disk

import (
	"errors"
	"io"
	"io/fs"
	"math"
	"os"
	"runtime"
)

// Free returns the bytes that can still be written below dir, if known.
func Free(string) (bytes int64, known bool) { return 0, false }

// FreeFiles returns how many more files can be made below dir, if there is a limit.
func FreeFiles(string) (files int64, known bool) { return 0, false }

// Limits returns the size of the largest file that the process may make, and the size of its address space.
func Limits() (file, addresses int64) { return math.MaxInt64, math.MaxInt64 }

// DataLimit returns how much private memory the process may map.
func DataLimit() int64 { return math.MaxInt64 }

// Lock creates the file at path and holds it open, which on Windows stops
// others from removing it. It returns ErrLocked instead of waiting.
func Lock(path string) (io.Closer, error) {
	if err := os.Remove(path); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, ErrLocked
	}
	return os.OpenFile(path, os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o666)
}

// hold marks a file as in use. On Windows it is enough that the writer has the file open.
func hold(string) (release func()) { return func() {} }

// removeUnheld removes a file, unless a live process holds it. Windows refuses to remove an open file.
func removeUnheld(path string) {
	if runtime.GOOS == "windows" {
		_ = os.Remove(path)
	}
}
