// Package remote is all of the mail that crosses to other ranks. It ships the messages that were posted to their
// blocks, relays the broadcasts that they pull, and takes the votes on which the ranks must agree.
package remote

import (
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/engine/activity"
	"github.com/pregel-go/pregel/internal/engine/env"
	"github.com/pregel-go/pregel/internal/engine/exchange"
	"github.com/pregel-go/pregel/internal/engine/kernel"
	"github.com/pregel-go/pregel/internal/engine/mail/best"
	"github.com/pregel-go/pregel/internal/engine/mail/boxes"
	"github.com/pregel-go/pregel/internal/engine/mail/inbox"
	"github.com/pregel-go/pregel/internal/engine/mail/pull"
	"github.com/pregel-go/pregel/internal/engine/schedule"
)

// Ranks is the other ranks of a run, as the mail sees them. In one process there are none, and the methods do
// nothing. Every rank must make the same calls in the same order, apart from those of [pull.Relay].
type Ranks interface {
	pull.Relay
	// Any reports whether any rank says yes.
	Any(yes bool) bool
	// Agree returns the standing of all the ranks together.
	Agree(own Standing) Standing
	// ShareRetired tells every rank which vertices of the others have retired.
	ShareRetired()
	// Ship sends the messages for other ranks' blocks to their owners, and takes in those for this rank's blocks.
	// It ships the pushed broadcasts, the direct messages, both or neither.
	Ship(pushed, direct bool)

	// BeginPull is called before broadcasts are laid out. What the other ranks relay goes into the same arrays.
	BeginPull(arrays *[kernel.Channels]kernel.Senders)
	// EndPull waits until the arrays have all that the other ranks relay.
	EndPull()
	// Anticipate is called after EndPull and Ship. It chooses the channels whose next broadcasts leave early.
	Anticipate()
	// AwaitEarly is called after a delivery. It waits for the broadcasts that have left early.
	AwaitEarly()
	// DropEarly drops the broadcasts that have arrived early, as they will not be pulled. Their senders have them too.
	DropEarly()
	// Close stops any transfer that a failure has left under way.
	Close()
}

// A Standing is what decides whether a bucket is opened.
type Standing struct {
	// Busy says that a vertex has been computed in this superstep.
	Busy bool
	// Found says that a bucket holds messages. Lowest is the lowest such bucket, or else the greatest int.
	Found  bool
	Lowest int
}

// Config is what the ranks are given. None of it changes during a run.
type Config struct {
	Run      *env.Run
	Kernel   *kernel.Kernel
	Schedule *schedule.Schedule
	Cluster  *exchange.Cluster
	Vertices *activity.Activity
	Boxes    *boxes.Boxes
	// Best has, if the combiner is an improving one, the best message that this rank has sent each vertex near it.
	Best *best.Array
	// Mutable says that the program may edit the graph.
	Mutable bool
	// EarlyBuffers is how many channels may have a buffer for broadcasts that arrive early. All ranks must agree.
	// A buffer costs about as much as [pull.ArrayCost], which is charged to the run when it is first used.
	EarlyBuffers int
}

// Lanes returns how many lanes a box must have: one for each worker, and one for what arrives from other ranks.
func Lanes(r *env.Run) int {
	if r.Alone() {
		return r.Workers
	}
	return r.Workers + 1
}

// Cost returns the memory that [New] and the ranks' methods take.
func Cost(r *env.Run, k *kernel.Kernel) int64 {
	if r.Alone() {
		return 0
	}
	bytes := exchange.Memory + int64(r.Workers)*inbox.Cost(&r.Graph.Layout, k)
	if k.Improving == nil { // Improving messages are not pulled.
		bytes += audienceCost(r.Graph)
	}
	return bytes
}

// New returns the other ranks of a run, which must be closed.
func New(c Config) Ranks {
	if c.Run.Alone() {
		return none{}
	}
	return &some{config: c, shipper: newShipper(c), relay: newRelay(c)}
}

// none is the other ranks of a run in one process.
type none struct{}

func (none) Any(yes bool) bool                            { return yes }
func (none) Agree(own Standing) Standing                  { return own }
func (none) ShareRetired()                                {}
func (none) Ship(_, _ bool)                               {}
func (none) WantsLaidOut(kernel.Channel) bool             { return false }
func (none) WantsEarly(kernel.Channel) bool               { return false }
func (none) Send(_, _ int, _ kernel.Channel, _ mem.Slice) {}
func (none) BeginPull(*[kernel.Channels]kernel.Senders)   {}
func (none) EndPull()                                     {}
func (none) Anticipate()                                  {}
func (none) AwaitEarly()                                  {}
func (none) DropEarly()                                   {}
func (none) Close()                                       {}

// some is the other ranks of a run on a cluster.
type some struct {
	config Config
	*shipper
	*relay
}

func (s *some) Any(yes bool) bool { return s.config.Cluster.Any(yes) }

func (s *some) Agree(own Standing) Standing {
	for _, other := range exchange.Gather(s.config.Cluster, exchange.Vote, own) {
		own.Busy = own.Busy || other.Busy
		own.Found = own.Found || other.Found
		own.Lowest = min(own.Lowest, other.Lowest)
	}
	return own
}

func (s *some) ShareRetired() {
	s.config.Cluster.ShareBlocks(s.config.Run, mem.SliceOf([]uint64(s.config.Vertices.Retired)), 64)
}
