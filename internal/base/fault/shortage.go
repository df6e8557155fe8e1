package fault

import (
	"errors"
	"fmt"

	"github.com/dustin/go-humanize"
)

// A Shortage is the error of a memory budget that is too small for a Purpose. Limit and Need are in bytes.
type Shortage struct {
	Limit, Need int64
	Purpose     string

	foreseen            bool
	vertices, perVertex int64
}

// A budget of BaseMemory, and VertexMemory more for each vertex, is enough to build any graph and for the engine to run
// on it. It is called the floor.
const (
	BaseMemory   = 64 << 20
	VertexMemory = 1
)

// Foresee makes a [Shortage] in err name a budget that also suffices for the rest of a job. The job has the given
// number of vertices, and its program keeps perVertex more bytes for each.
func Foresee(err error, vertices, perVertex int64) {
	if s, ok := errors.AsType[*Shortage](err); ok {
		s.foreseen = true
		s.vertices = max(s.vertices, vertices)
		s.perVertex = max(s.perVertex, perVertex)
	}
}

// Error names the budget that was given, and the budget that is needed.
func (s *Shortage) Error() string {
	const mib = 1 << 20
	need, assurance := s.Need, ""
	if s.foreseen {
		// Of a larger budget, up to half would go to what is now on the disk.
		need = BaseMemory + max(2*(need-BaseMemory/2), (VertexMemory+s.perVertex)*s.vertices)
		assurance = " to be sure of finishing"
	}
	return fmt.Sprintf("a memory budget of %s is too small: %s needs at least %d MiB%s",
		humanize.IBytes(uint64(s.Limit)), s.Purpose, (need+mib-1)/mib, assurance)
}
