package exchange

import (
	"runtime/debug"
	"sync"
	"time"

	"github.com/pregel-go/pregel/internal/base/fault"
)

// A rank with little to send joins a round this often, so that it holds up none that has much.
const roundEvery = 5 * time.Millisecond

// A Stream is a [Cluster.Transfer] that goes on while the workers do. They put blobs, and a goroutine
// of its own makes the rounds. Until it is closed, the cluster must not be used for anything else.
type Stream struct {
	cluster *Cluster
	topic   Topic
	receive func(from int, blob []byte)

	full, closing, stopped chan struct{}
	taken                  sync.Cond // guards the cluster's next parcels, and the rest
	largest                int       // of those
	failure                any       // what the goroutine has panicked with
}

// Stream begins one. Receive is called for one blob at a time, but at any time until the stream is closed.
func (c *Cluster) Stream(topic Topic, receive func(from int, blob []byte)) *Stream {
	fault.Check(c.ended)
	s := &Stream{
		cluster: c, topic: topic, receive: receive, taken: sync.Cond{L: new(sync.Mutex)},
		full: make(chan struct{}, 1), closing: make(chan struct{}), stopped: make(chan struct{}),
	}
	c.out.begin(topic)
	c.next.begin(topic)
	go s.carry()
	return s
}

// Put sends a blob. It waits if the network has fallen behind, and may be called concurrently.
func (s *Stream) Put(to int, blob []byte) {
	c := s.cluster
	s.taken.L.Lock()
	defer s.taken.L.Unlock()
	for s.largest >= 2*c.Share && s.failure == nil {
		s.taken.Wait()
	}
	if s.failure != nil {
		return // Close will tell
	}
	before := s.largest
	if s.largest = max(before, c.next.add(c.Rank, to, blob)); before < c.Share && s.largest >= c.Share {
		select {
		case s.full <- struct{}{}:
		default:
		}
	}
}

func (s *Stream) carry() {
	defer close(s.stopped)
	defer func() {
		s.taken.L.Lock()
		defer s.taken.L.Unlock()
		s.failure = recover()
		s.taken.Broadcast()
	}()
	debug.SetPanicOnFault(true)
	for {
		select {
		case <-s.closing:
			return
		case <-s.full:
		case <-time.After(roundEvery):
		}
		s.take()
		s.cluster.round(s.topic, true, s.receive)
	}
}

// take makes what has been put the next round's.
func (s *Stream) take() {
	c := s.cluster
	s.taken.L.Lock()
	defer s.taken.L.Unlock()
	c.out, c.next, s.largest = c.next, c.out, 0
	s.taken.Broadcast()
}

// Close returns once all ranks have closed theirs, and all that they put has been received.
func (s *Stream) Close() {
	if s.Abandon(); s.failure != nil {
		panic(s.failure)
	}
	s.take()
	s.cluster.end(s.topic, s.receive)
}

// Abandon ends the rounds, for a rank that is about to [Cluster.Fail]. The stream may be nil or closed.
func (s *Stream) Abandon() {
	if s == nil {
		return
	}
	select {
	case <-s.stopped:
	default:
		close(s.closing)
		<-s.stopped
	}
}
