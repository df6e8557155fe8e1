//go:build linux || darwin || freebsd

package disk

import (
	"errors"
	"io"
	"math"
	"os"

	"golang.org/x/sys/unix"
)

// Free returns the bytes that can still be written below dir, if known.
func Free(dir string) (bytes int64, known bool) {
	var stat unix.Statfs_t
	if unix.Statfs(dir, &stat) != nil || stat.Blocks == 0 {
		return 0, false
	}
	return int64(stat.Bavail) * int64(stat.Bsize), true //nolint:unconvert // the field types differ between systems
}

// FreeFiles returns how many more files can be made below dir, if there is a limit.
func FreeFiles(dir string) (files int64, known bool) {
	var stat unix.Statfs_t
	if unix.Statfs(dir, &stat) != nil || stat.Files == 0 {
		return 0, false
	}
	free := uint64(stat.Ffree) //nolint:unconvert // the field types differ between systems
	return int64(min(free, math.MaxInt64)), true
}

// Limits returns the size of the largest file that the process may make, and the size of its address space, as ulimit
// -f and -v set them.
func Limits() (file, addresses int64) { return limitOf(unix.RLIMIT_FSIZE), limitOf(unix.RLIMIT_AS) }

// DataLimit returns how much private memory the process may map, as ulimit -d sets it.
func DataLimit() int64 { return limitOf(unix.RLIMIT_DATA) }

func limitOf(resource int) int64 {
	var limit unix.Rlimit
	if unix.Getrlimit(resource, &limit) != nil {
		return math.MaxInt64
	}
	return int64(min(uint64(limit.Cur), math.MaxInt64)) //nolint:unconvert // the field types differ between systems
}

// Lock creates the file at path if need be, and holds it until the result is
// closed or the process ends. It returns ErrLocked instead of waiting.
func Lock(path string) (io.Closer, error) {
	file, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE, 0o666)
	if err != nil {
		return nil, err
	}
	if err := unix.Flock(int(file.Fd()), unix.LOCK_EX|unix.LOCK_NB); err != nil {
		if errors.Is(err, unix.EWOULDBLOCK) {
			err = ErrLocked
		}
		return nil, errors.Join(err, file.Close())
	}
	return file, nil
}

// hold marks a file as in use, until release is called or the process ends.
func hold(path string) (release func()) {
	lock, err := Lock(path)
	if err != nil {
		return func() {} // Some file systems have no locks, and there removeUnheld removes nothing.
	}
	return func() { _ = lock.Close() } // Nothing was written through it.
}

// removeUnheld removes a file, unless a live process holds it.
func removeUnheld(path string) {
	if lock, err := Lock(path); err == nil {
		_ = os.Remove(path)
		_ = lock.Close()
	}
}
