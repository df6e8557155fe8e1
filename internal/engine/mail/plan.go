package mail

import "time"

// A way is how the messages of one superstep reach their receivers.
type way uint8

const (
	// listed keeps all the messages in short sorted lists. See package sparse.
	listed way = iota
	// pushed posts a message for each arc of each broadcast, if there are any. See package push.
	pushed
	// pushedOnce leaves out most of the messages that come after a receiver's first.
	pushedOnce
	// pushedLight follows only the light arcs for now. See package heavy.
	pushedLight
	// pulled has each receiver read its neighbours' broadcasts. See package pull.
	pulled
)

// figures is all that the choice of a way depends on.
type figures struct {
	// These describe the run.
	direction   Direction
	workers     int
	alone       bool  // The run has one rank.
	words       int   // the words in a bitmap of the vertices
	graphArcs   int64 // the arcs of the whole graph
	listLimit   int64 // the most messages that the lists can hold; 0 if the run has no lists
	boxLimit    int64 // about how many messages the boxes hold before they spill
	callCost    int64 // what a call counts against that limit, as it may send along all its vertex's edges
	mayPull     bool
	mayPushOnce bool
	mayPutOff   bool

	// These describe what is in flight.
	arcs         int64 // the arcs of all the broadcasts
	channels     int   // how many channels have broadcasts
	plain        bool  // No channel uses the weights.
	adding       bool  // Every channel adds the weights.
	firstSettles bool  // A receiver's first message settles what it receives.
	direct       int64 // the direct messages
	backlog      bool  // Broadcasts of earlier supersteps are waiting for their heavy arcs.

	// These describe the vertices and the machine.
	awake        int64
	liveVertices int64   // the vertices that have edges and have not retired
	liveArcs     float64 // about how many arcs those vertices have
	editing      bool    // The graph will be edited before the messages are delivered.
	shortOfRAM   bool    // The page cache cannot hold the graph.
	lastTime     time.Duration
	lastCalls    int64
}

// choose returns the way that is likely to be fastest. No result depends on the choice.
func choose(f *figures) way {
	switch {
	case f.mayPull && f.arcs > 0 && !f.editing && f.pullingPays():
		return pulled
	case !f.backlog && f.fitsLists() && !f.callsAreHeavy():
		return listed
	case f.mayPutOff && f.puttingOffPays():
		return pushedLight
	case f.mayPushOnce && f.pushingOncePays():
		return pushedOnce
	}
	return pushed
}

// These costs are in about nanoseconds, as measured on Kronecker and uniform graphs.
const (
	pushCost     = 4.0  // for an arc whose message is binned and then delivered
	shipCost     = 8.0  // more for that arc, if its message may have to cross to another rank
	spillCost    = 32.0 // more for that arc, if its message goes to scratch space and back
	probeCost    = 1.0  // for an arc that a receiver reads
	receiverCost = 3.0  // for a receiver to start on its row
)

// pullingPays weighs walking the receivers' arcs against walking the senders' arcs.
func (f *figures) pullingPays() bool {
	if f.direction != Automatic {
		return f.direction == Pull
	}
	receivers, probes := float64(f.liveVertices), f.liveArcs
	if f.firstSettles {
		// A receiver stops at its first sender, and the senders hold a known share of the arcs.
		probes = min(probes, receivers*(probes/float64(f.arcs)+1))
	}
	pull := float64(f.channels) * (probes*probeCost + receivers*receiverCost + float64(f.words))
	push := float64(f.arcs)*pushCost + float64(max(f.arcs-f.boxLimit, 0))*spillCost
	if !f.alone {
		push += float64(f.arcs) * shipCost
	}
	return pull < push
}

func (f *figures) fitsLists() bool {
	return f.listLimit > 0 && f.arcs+(f.direct+f.awake)*f.callCost <= f.listLimit
}

// callsAreHeavy reports whether the last superstep's calls took too long for fixed regions, which can leave a worker
// idle. A call must take longer than bins could make it take. Otherwise a superstep that was slow only for being
// dense would make the next one dense too.
func (f *figures) callsAreHeavy() bool {
	workerTime := f.lastTime * time.Duration(f.workers)
	return f.lastTime > 2*time.Millisecond && workerTime > time.Duration(f.lastCalls)*10*time.Microsecond
}

// puttingOffPays holds once the broadcasts would read from most pages of a store that does not stay cached.
func (f *figures) puttingOffPays() bool {
	possible := f.arcs > 0 && f.adding && f.direct == 0
	return possible && (f.backlog || f.shortOfRAM && f.arcs > f.graphArcs/512)
}

// pushingOncePays holds if the arcs outnumber the words of the bitmaps that the workers would have to copy.
func (f *figures) pushingOncePays() bool {
	return f.firstSettles && f.channels == 1 && f.plain && f.arcs > int64(f.workers*f.words)
}
