package console

import (
	"fmt"
	"time"

	"github.com/pregel-go/pregel/internal/base/disk"
	"github.com/pregel-go/pregel/internal/base/paging"
)

// Traffic is what a process has had to do with the disk. It is known only on Linux.
type Traffic struct {
	Read, Written int64         // bytes, as the kernel counts them: reads from its cache are none
	Waited        time.Duration // by all goroutines together
}

// TrafficSoFar returns the traffic of this process.
func TrafficSoFar() (t Traffic) {
	t.Read, t.Written = disk.Traffic()
	t.Waited = paging.Waited()
	return t
}

// Add adds the traffic of another process.
func (t *Traffic) Add(other Traffic) {
	t.Read, t.Written, t.Waited = t.Read+other.Read, t.Written+other.Written, t.Waited+other.Waited
}

func (t Traffic) String() string {
	return fmt.Sprintf("%s read from the disk and %s written; the workers waited %s for it", Bytes(t.Read), Bytes(t.Written), Seconds(t.Waited))
}
