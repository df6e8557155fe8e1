//go:build !linux

package disk

import (
	"os"
	"time"
)

// Off Linux, reading ahead and caching are left to the system. See cache_linux.go.

func stopReadAhead([]byte) {}

// Request does nothing.
func Request([]byte, Range) {}

// Cached always reports true, as this system does not tell what is cached.
func Cached([]byte, Range) bool { return true }

// Await does nothing.
func Await([]byte, Range) {}

// OpenExact opens a file for reading.
func OpenExact(path string) (*os.File, error) { return os.Open(path) }

// ReadAt fills a buffer from a file. It cannot tell how long it waited.
func ReadAt(file *os.File, to []byte, offset int) (waited time.Duration, err error) {
	_, err = file.ReadAt(to, int64(offset))
	return 0, err
}

// Unload does nothing.
func Unload([]byte) {}

// StartWriting does nothing.
func StartWriting(string, Range) {}

// Evict does nothing.
func Evict(*os.File, []byte, Range) {}

// Punch reports false, as holes cannot be made on this system.
func Punch(string, []Range) bool { return false }

// AvailableMemory reports that the machine's free memory is not known.
func AvailableMemory() (size int64, known bool) { return 0, false }

// AnonymousMemory reports that the process's resident memory is not known.
func AnonymousMemory() (size int64, known bool) { return 0, false }

// AddressesInUse reports that the size of the address space is not known.
func AddressesInUse() (size int64, known bool) { return 0, false }

// Traffic returns zeros, as this system does not tell how much the process has read and written.
func Traffic() (read, written int64) { return 0, 0 }

func allocate(file *os.File, size int64) error { return file.Truncate(size) }
