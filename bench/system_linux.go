package main

import (
	"os"
	"syscall"

	"golang.org/x/sys/unix"

	"github.com/pregel-go/pregel/internal/base/fault"
)

// evict drops one file from the page cache.
func evict(path string, _ int64) {
	file, err := os.Open(path)
	fault.Check(err)
	fault.Check(unix.Fadvise(int(file.Fd()), 0, 0, unix.FADV_DONTNEED))
	fault.Check(file.Close())
}

// account notes what the kernel counted of a process that has ended.
func (o *outcome) account(p *os.ProcessState) {
	usage := p.SysUsage().(*syscall.Rusage)
	o.resident, o.read, o.written = usage.Maxrss<<10, usage.Inblock*512, usage.Oublock*512
}

// prepareToHold offers this process to the kernel as the first to kill. It also has dirty pages written, because
// the kernel would otherwise count them as available too early.
func prepareToHold() {
	fault.Check(os.WriteFile("/proc/self/oom_score_adj", []byte("1000"), 0))
	unix.Sync()
}

// occupy takes the given amount of memory for as long as the process lives.
func occupy(bytes int) {
	_, err := unix.Mmap(-1, 0, bytes, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_PRIVATE|unix.MAP_ANON|unix.MAP_POPULATE)
	fault.Check(err)
}
