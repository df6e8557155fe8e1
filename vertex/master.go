package vertex

import (
	"math"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/opaque"
	"github.com/pregel-go/pregel/internal/engine/shared"
)

// A Master steers a run between two supersteps. A [Mastering] program is given a Master after each superstep.
type Master opaque.Of[shared.Control]

func (m *Master) control() *shared.Control { return opaque.Open((*opaque.Of[shared.Control])(m)) }

// Superstep returns the number of the superstep that has just ended.
func (m *Master) Superstep() int { return m.control().Run.Superstep }

// Graph returns the graph as it was loaded, without the changes of any [Editor].
func (m *Master) Graph() *graph.Graph { return (*graph.Graph)(m.control().Run.Loaded) }

// Idle reports whether every vertex has halted and no message is left, so that
// the run ends here unless the master wakes a vertex.
func (m *Master) Idle() bool { return m.control().Idle }

// Bucket returns the bucket that a [Prioritized] program is draining. No message of a lower bucket is being held.
func (m *Master) Bucket() int { return m.control().Run.Bucket }

// CloseBuckets closes every bucket, so that each message is again held until its bucket is opened. It serves a
// [Prioritized] program that starts over with low priorities.
func (m *Master) CloseBuckets() { m.control().Run.Bucket = math.MinInt }

// Wake wakes vertex v for the next superstep, unless v has retired.
func (m *Master) Wake(v ID) {
	c := m.control()
	c.Run.CheckVertex(uint32(v), "the master woke")
	c.Wake = append(c.Wake, uint32(v))
}

// WakeAll wakes every vertex that has not retired.
func (m *Master) WakeAll() { m.control().WakeAll = true }

// Stop ends the run successfully. Messages in flight are dropped.
func (m *Master) Stop() { m.control().Stop = true }

// Fail ends the run with the error err. Fail does not return.
func (m *Master) Fail(err error) { fault.Check(err) }
