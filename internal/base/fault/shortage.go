package fault

import (
	"errors"
	"fmt"

	"github.com/dustin/go-humanize"
)

// A Shortage is a memory budget's refusal.
type Shortage struct {
	Limit, Need int64
	Purpose     string

	foreseen            bool
	vertices, perVertex int64
}

// The budget that is enough for the engine, whatever the graph: a base, and so much for each vertex.
const (
	BaseMemory   = 64 << 20
	VertexMemory = 16
)

// Foresee has a shortage in err name a budget that will also do for the rest of a job
// on so many vertices, whose program keeps so many more bytes for each.
func Foresee(err error, vertices, perVertex int64) {
	if s, ok := errors.AsType[*Shortage](err); ok {
		s.foreseen, s.vertices, s.perVertex = true, max(s.vertices, vertices), max(s.perVertex, perVertex)
	}
}

func (s *Shortage) Error() string {
	const mib = 1 << 20
	need, assurance := s.Need, ""
	if s.foreseen {
		// Of a larger budget, up to half would go to what is now on the disk.
		need, assurance = BaseMemory+max(2*(need-BaseMemory/2), (VertexMemory+s.perVertex)*s.vertices), " to be sure of finishing"
	}
	return fmt.Sprintf("a memory budget of %s is too small: %s needs at least %d MiB%s",
		humanize.IBytes(uint64(s.Limit)), s.Purpose, (need+mib-1)/mib, assurance)
}
