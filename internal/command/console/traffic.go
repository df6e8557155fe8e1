package console

import (
	"fmt"
	"time"

	"github.com/pregel-go/pregel/internal/base/disk"
	"github.com/pregel-go/pregel/internal/base/paging"
)

// Traffic is the disk activity of a process. It is known only on Linux.
type Traffic struct {
	Read, Written int64         // bytes as the kernel counts them, so without reads from the page cache
	Waited        time.Duration // the time that all goroutines together waited for the disk
}

// TrafficSoFar returns the traffic of this process.
func TrafficSoFar() (t Traffic) {
	t.Read, t.Written = disk.Traffic()
	t.Waited = paging.Waited()
	return t
}

// Add adds the traffic of another process.
func (t *Traffic) Add(other Traffic) {
	t.Read += other.Read
	t.Written += other.Written
	t.Waited += other.Waited
}

// String describes the traffic in a sentence, for the page of --report.
func (t Traffic) String() string {
	return fmt.Sprintf("%s read from the disk and %s written; the workers waited %s for it",
		Bytes(t.Read), Bytes(t.Written), Seconds(t.Waited))
}
