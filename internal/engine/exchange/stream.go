package exchange

import (
	"runtime/debug"
	"sync"
	"time"

	"github.com/pregel-go/pregel/internal/base/fault"
)

// In the background, a rank with little to send joins a round this often, so that it holds up none that has much.
const roundEvery = 10 * time.Millisecond

// A Stream is a [Cluster.Transfer] that several workers put blobs into. The worker that fills a round also makes the
// round, while the others fill the next one. Until the stream is closed, the cluster must not be used for anything
// else.
type Stream struct {
	cluster *Cluster
	topic   Topic
	receive func(from int, blob []byte)

	full, closing, stopped chan struct{} // nil unless the rounds are made in the background

	changed sync.Cond // Its lock guards the cluster's next parcels, and the fields below.
	largest int       // the size of the largest of those parcels
	busy    bool      // A round is being made.
	failure any       // the value with which a round has panicked
}

// Stream begins a stream. Receive is called for one blob at a time, but at any time until the stream is closed.
func (c *Cluster) Stream(topic Topic, receive func(from int, blob []byte)) *Stream {
	fault.Check(c.ended)
	c.out.begin(topic)
	c.next.begin(topic)
	return &Stream{cluster: c, topic: topic, receive: receive, changed: sync.Cond{L: new(sync.Mutex)}}
}

// InBackground has a goroutine make the rounds, so that the workers can go on computing. It returns the stream.
func (s *Stream) InBackground() *Stream {
	s.full, s.closing, s.stopped = make(chan struct{}, 1), make(chan struct{}), make(chan struct{})
	go func() {
		defer close(s.stopped)
		debug.SetPanicOnFault(true)
		for {
			select {
			case <-s.closing:
				return
			case <-s.full:
			case <-time.After(roundEvery):
			}
			s.changed.L.Lock()
			s.round()
			s.changed.L.Unlock()
		}
	}()
	return s
}

// Put sends a blob. It waits if the network has fallen behind, and may be called concurrently.
func (s *Stream) Put(to int, blob []byte) {
	c := s.cluster
	s.changed.L.Lock()
	defer s.changed.L.Unlock()
	for s.largest >= 2*c.Share && (s.busy || s.full != nil) && s.failure == nil {
		s.changed.Wait()
	}
	if s.failure != nil {
		return // Close will report the failure.
	}
	s.largest = max(s.largest, c.next.add(c.Rank, to, blob))
	switch {
	case s.largest < c.Share:
	case s.full == nil:
		s.round()
	case len(s.full) == 0:
		s.full <- struct{}{}
	}
}

// round sends what has been put, unless a round is already being made. It releases the lock while it sends.
func (s *Stream) round() {
	if s.busy || s.failure != nil {
		return
	}
	c := s.cluster
	c.out, c.next, s.largest, s.busy = c.next, c.out, 0, true
	if len(s.full) > 0 {
		<-s.full
	}
	s.changed.Broadcast()
	s.changed.L.Unlock()
	defer func() {
		s.changed.L.Lock()
		s.failure, s.busy = recover(), false
		s.changed.Broadcast()
	}()
	c.round(s.topic, true, s.receive)
}

// Close returns once all ranks have closed their streams, and all that they put has been received.
func (s *Stream) Close() {
	s.Abandon()
	if s.failure != nil {
		panic(s.failure)
	}
	c := s.cluster
	c.out, c.next = c.next, c.out
	c.end(s.topic, s.receive)
}

// Abandon ends the rounds, for a rank that is about to [Cluster.Fail]. The stream may be nil or closed.
func (s *Stream) Abandon() {
	if s != nil && s.full != nil {
		close(s.closing)
		<-s.stopped
		s.full = nil
	}
}
