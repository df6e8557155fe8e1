package spill

import (
	"fmt"
	"sync/atomic"

	"github.com/dustin/go-humanize"

	"github.com/pregel-go/pregel/internal/base/disk"
)

// Badger writes through memory maps from goroutines of its own, where a full disk is a fatal bus error, and Badger ends
// the process over some files that it cannot make. So the disk must never fill: each write leaves this many bytes and
// files free for every open database. The bytes cover the database's write-ahead log, its table, and the kernel's
// reserving 2 MiB at a time.
const (
	spareBytes = 4 << 20
	spareFiles = 8
)

var openDatabases atomic.Int64

var freeSpace, freeFiles = disk.Free, disk.FreeFiles // replaced by tests

func checkRoom(dir string, size int) error {
	databases := max(openDatabases.Load(), 1)
	if free, known := freeSpace(dir); known && free < databases*(int64(size)+spareBytes) {
		return fmt.Errorf("cannot write to %s: no space left on the disk (only %s free)",
			dir, humanize.IBytes(uint64(free)))
	}
	if free, known := freeFiles(dir); known && free < databases+spareFiles {
		return fmt.Errorf("cannot write to %s: no space left on the disk for more files (only %d inodes free)",
			dir, free)
	}
	return nil
}
