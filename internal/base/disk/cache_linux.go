package disk

import (
	"bytes"
	"errors"
	"os"
	"strconv"
	"time"
	"unsafe"

	"golang.org/x/sys/unix"
)

// All advice is only a hint, so its failures are ignored.

func stopReadAhead(mapping []byte) { _ = unix.Madvise(mapping, unix.MADV_RANDOM) }

// request is the most bytes that one piece of advice asks for. The kernel cuts longer advice down to the device's
// read-ahead or its largest transfer, and drops the rest.
const request = 128 << 10

// Request starts to read a range of a mapping into the page cache, and does not wait.
func Request(mapping []byte, r Range) {
	for lo := r.Outer(os.Getpagesize()).Lo; lo < r.Hi; lo += request {
		_ = unix.Madvise(mapping[lo:min(lo+request, r.Hi)], unix.MADV_WILLNEED)
	}
}

// Cached reports whether a range of a mapping can be read without waiting. The kernel always says so of a file that the
// user may not write.
func Cached(mapping []byte, r Range) bool {
	var pages [256]byte
	size := os.Getpagesize()
	for lo := r.Outer(size).Lo; lo < r.Hi; lo += len(pages) * size {
		length := min(r.Hi-lo, len(pages)*size)
		start, states := unsafe.Pointer(&mapping[lo]), unsafe.Pointer(&pages)
		_, _, errno := unix.Syscall(unix.SYS_MINCORE, uintptr(start), uintptr(length), uintptr(states))
		for _, state := range pages[:(length+size-1)/size] {
			if errno != 0 || state&1 == 0 {
				return false
			}
		}
	}
	return true
}

// Await returns when a range of a mapping has been read.
func Await(mapping []byte, r Range) {
	_ = unix.Madvise(mapping[r.Outer(os.Getpagesize()).Lo:r.Hi], unix.MADV_POPULATE_READ)
}

// allocate gives a file its size, and sets the space aside if the file system can.
func allocate(file *os.File, size int64) (err error) {
	withDescriptor(file, func(fd int) {
		for err = unix.EINTR; errors.Is(err, unix.EINTR); {
			err = unix.Fallocate(fd, 0, 0, size)
		}
	})
	if errors.Is(err, unix.EOPNOTSUPP) {
		return file.Truncate(size)
	}
	return err
}

// withDescriptor calls use, unless the file has been closed.
func withDescriptor(file *os.File, use func(fd int)) {
	if raw, err := file.SyscallConn(); err == nil {
		_ = raw.Control(func(fd uintptr) { use(int(fd)) })
	}
}

// OpenExact opens a file for reading without read-ahead, so that no more is read from the disk than is asked for.
func OpenExact(path string) (*os.File, error) {
	file, err := os.Open(path)
	if err == nil {
		withDescriptor(file, func(fd int) { _ = unix.Fadvise(fd, 0, 0, unix.FADV_RANDOM) })
	}
	return file, err
}

// ReadAt fills a buffer from a file, and returns how long it had to wait for what was not cached.
func ReadAt(file *os.File, to []byte, offset int) (waited time.Duration, err error) {
	done := 0
	withDescriptor(file, func(fd int) {
		n, _ := unix.Preadv2(fd, [][]byte{to}, int64(offset), unix.RWF_NOWAIT)
		done = max(n, 0)
	})
	if done == len(to) {
		return 0, nil
	}
	began := time.Now()
	_, err = file.ReadAt(to[done:], int64(offset+done))
	return time.Since(began), err
}

// Unload takes a range of a shared mapping out of the process, and leaves it in the page
// cache. What has been written there is not lost.
func Unload(mapping []byte) { _ = unix.Madvise(mapping, unix.MADV_DONTNEED) }

// StartWriting starts to write a range of a file to the disk, and does not wait.
func StartWriting(path string, r Range) {
	if fd, err := unix.Open(path, unix.O_RDONLY|unix.O_CLOEXEC, 0); err == nil {
		_ = unix.SyncFileRange(fd, int64(r.Lo), int64(r.Hi-r.Lo), unix.SYNC_FILE_RANGE_WRITE)
		_ = unix.Close(fd)
	}
}

// Evict takes a range of a mapped file out of the page cache. The range can still be read.
func Evict(file *os.File, mapping []byte, r Range) {
	if r = r.Inner(os.Getpagesize()); r.Lo < r.Hi {
		Unload(mapping[r.Lo:r.Hi]) // the cache keeps what is mapped
		withDescriptor(file, func(fd int) { _ = unix.Fadvise(fd, int64(r.Lo), int64(r.Hi-r.Lo), unix.FADV_DONTNEED) })
	}
}

// Punch gives ranges of a file back to the disk, and reports whether its file system can. The ranges then read as
// zeros.
func Punch(path string, ranges []Range) bool {
	fd, err := unix.Open(path, unix.O_WRONLY|unix.O_CLOEXEC, 0)
	if err != nil {
		return false
	}
	defer unix.Close(fd) //nolint:errcheck // nothing was written
	for _, r := range ranges {
		// Part of a block would have to be read, zeroed and written.
		const mode = unix.FALLOC_FL_PUNCH_HOLE | unix.FALLOC_FL_KEEP_SIZE
		r = r.Inner(os.Getpagesize())
		if r.Lo < r.Hi && unix.Fallocate(fd, mode, int64(r.Lo), int64(r.Hi-r.Lo)) != nil {
			return false
		}
	}
	return true
}

// AvailableMemory returns how much of the machine's memory is free or is page cache.
func AvailableMemory() (size int64, known bool) { return kibibytes("/proc/meminfo", "MemAvailable:") }

// AnonymousMemory returns how much of the process's resident memory is in no file.
func AnonymousMemory() (size int64, known bool) { return kibibytes("/proc/self/status", "RssAnon:") }

// AddressesInUse returns the size of the process's address space.
func AddressesInUse() (size int64, known bool) { return kibibytes("/proc/self/status", "VmSize:") }

func kibibytes(path, key string) (size int64, known bool) {
	text, _ := os.ReadFile(path)
	_, after, _ := bytes.Cut(text, []byte(key))
	number, _, _ := bytes.Cut(bytes.TrimSpace(after), []byte(" "))
	kib, err := strconv.ParseInt(string(number), 10, 64)
	return kib << 10, err == nil
}

// Traffic returns the bytes that the process has read from disks, and written for them.
func Traffic() (read, written int64) {
	var used unix.Rusage
	_ = unix.Getrusage(unix.RUSAGE_SELF, &used)
	//nolint:unconvert // the field types differ between processors
	return 512 * int64(used.Inblock), 512 * int64(used.Oublock)
}
