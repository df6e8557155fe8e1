package vertex

import (
	"math"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/opaque"
	"github.com/pregel-go/pregel/internal/engine/shared"
)

// A Master steers a run between two supersteps.
type Master opaque.Of[shared.Control]

func (m *Master) control() *shared.Control { return opaque.Open((*opaque.Of[shared.Control])(m)) }

// Superstep returns the number of the superstep that has just ended.
func (m *Master) Superstep() int { return m.control().Run.Superstep }

// Graph returns the graph.
func (m *Master) Graph() *graph.Graph { return (*graph.Graph)(m.control().Run.Loaded) }

// Idle reports whether every vertex has halted and no message is left, so that
// the run ends here unless the master wakes a vertex.
func (m *Master) Idle() bool { return m.control().Idle }

// Bucket returns the bucket that a [Prioritized] program is draining. No
// message of a lower one is being held.
func (m *Master) Bucket() int { return m.control().Run.Bucket }

// CloseBuckets goes back to before the lowest bucket, for a program that starts
// over with low priorities: messages are again held until theirs is opened.
func (m *Master) CloseBuckets() { m.control().Run.Bucket = math.MinInt }

// Wake wakes a vertex for the next superstep, unless it has retired.
func (m *Master) Wake(v ID) {
	c := m.control()
	c.Run.CheckVertex(uint32(v), "the master woke")
	c.Wake = append(c.Wake, uint32(v))
}

// WakeAll wakes every vertex that has not retired.
func (m *Master) WakeAll() { m.control().WakeAll = true }

// Stop ends the run successfully. Messages in flight are dropped.
func (m *Master) Stop() { m.control().Stop = true }

// Fail ends the run with an error. It does not return.
func (m *Master) Fail(err error) { fault.Check(err) }
