package main

import (
	"os"
	"syscall"

	"golang.org/x/sys/unix"

	"github.com/pregel-go/pregel/internal/fault"
)

// evict drops one file from the page cache.
func evict(path string, _ int64) {
	file, err := os.Open(path)
	fault.Check(err)
	fault.Check(unix.Fadvise(int(file.Fd()), 0, 0, unix.FADV_DONTNEED))
	fault.Check(file.Close())
}

func peakResident(p *os.ProcessState) int64 { return p.SysUsage().(*syscall.Rusage).Maxrss << 10 }
