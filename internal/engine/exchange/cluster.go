// Package exchange is how the ranks of a job talk: in rounds of bounded size that
// all take part in, over one collective operation.
//
// Every rank runs the same code, so every rank asks for the same transfers in the
// same order. A rank that fails takes part in one more round, with its error in
// place of data. The others then fail too, and nobody is left waiting.
package exchange

import (
	"encoding/binary"
	"errors"
	"fmt"
	"slices"
	"sync/atomic"
	"time"

	"github.com/pregel-go/pregel/internal/base/codec"
	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/mem"
)

// An Exchange is the transport between ranks. The type bsp.Exchange documents its methods.
type Exchange interface {
	Rank() int
	Ranks() int
	Swap(out [][]byte) (in [][]byte, err error)
}

// A Topic says what a round is for, so that ranks that have gone different ways
// get an error rather than each other's data.
type Topic byte

// These are the topics.
const (
	Vote Topic = iota
	Messages
	Broadcasts
	Tallies
	Writes
	State
	Setup
	Edits
	Rows
	finish
	failure
)

const (
	// Others stands for every rank but the sender.
	Others = -1

	// Memory bounds a cluster's buffers. They are a round that is going out, one that is being filled and one that is
	// coming in. Each may have twice the usual size, and each counts twice on the heap.
	Memory     = 12 * roundBytes
	roundBytes = 1 << 20

	header = 2 // A parcel starts with its topic, and with 1 if the sender has more to send.

	// patience is how long a failed rank waits for the others to come and hear of it.
	patience = 10 * time.Second
)

// A Cluster is one rank's end of a job. A nil Cluster is the only rank of a job in one process, and its collective
// operations return at once. Failures are thrown as faults.
type Cluster struct {
	Rank, Ranks int
	// Share is how many bytes for one rank fill a round.
	Share int

	// Abandon, if set, is called when the others do not come to hear of a failure.
	Abandon func(error)

	exchange  Exchange
	out, next parcels // the parcels of this round, and those of a stream's next round
	borders   borders
	sent      int64
	inUse     atomic.Bool
	ended     error
}

// Init makes the cluster one rank of an exchange.
func (c *Cluster) Init(x Exchange) {
	c.exchange, c.Rank, c.Ranks = x, x.Rank(), x.Ranks()
	c.Share = max(roundBytes/c.Ranks, 4<<10)
	c.out, c.next = make(parcels, c.Ranks), make(parcels, c.Ranks)
}

// Sent returns how many bytes have left for other ranks.
func (c *Cluster) Sent() int64 {
	if c == nil {
		return 0
	}
	return c.sent
}

// Use reserves the cluster for one run, and returns the function that releases it.
func (c *Cluster) Use() (release func(), err error) {
	if c == nil {
		return func() {}, nil
	}
	if c.inUse.Swap(true) {
		return nil, errors.New("a cluster can make only one run at a time")
	}
	return func() { c.inUse.Store(false) }, nil
}

// Leads reports whether this is rank 0.
func (c *Cluster) Leads() bool { return c == nil || c.Rank == 0 }

// Transfer passes the blobs that send puts to the ranks that they are for. Put copies its blob. Receive gets the blobs
// of each rank in order, and may be called from within put.
func (c *Cluster) Transfer(topic Topic, send func(put func(to int, blob []byte)), receive func(from int, blob []byte)) {
	fault.Check(c.ended)
	c.out.begin(topic)
	send(func(to int, blob []byte) {
		if c.out.add(c.Rank, to, blob) >= c.Share {
			c.round(topic, true, receive)
		}
	})
	c.end(topic, receive)
}

// end makes rounds until no rank has more.
func (c *Cluster) end(topic Topic, receive func(from int, blob []byte)) {
	for more := true; more; {
		more = c.round(topic, false, receive)
	}
}

// parcels is what goes to each rank in a round.
type parcels [][]byte

func (p parcels) begin(topic Topic) {
	for rank := range p {
		p[rank] = append(p[rank][:0], byte(topic), 0)
	}
}

// add appends a blob to one parcel or to several, and returns the size of the largest of those.
func (p parcels) add(from, to int, blob []byte) (size int) {
	if to != Others {
		p[to] = append(binary.AppendUvarint(p[to], uint64(len(blob))), blob...)
		return len(p[to])
	}
	for rank := range p {
		if rank != from {
			size = max(size, p.add(from, rank, blob))
		}
	}
	return size
}

// round swaps what has been put, and reports whether any rank has more.
func (c *Cluster) round(topic Topic, more bool, receive func(from int, blob []byte)) (anyMore bool) {
	for rank, out := range c.out {
		if more {
			out[1] = 1
		}
		if rank != c.Rank {
			c.sent += int64(len(out))
		}
	}
	in, err := c.exchange.Swap(c.out)
	c.ended = err
	if err == nil {
		c.ended = objection(topic, in)
	}
	fault.Check(c.ended)
	for from, data := range in {
		anyMore = anyMore || data[1] != 0
		for data = data[header:]; len(data) > 0; {
			length, width := binary.Uvarint(data)
			receive(from, data[width:][:length])
			data = data[width+int(length):]
		}
	}
	c.out.begin(topic)
	return anyMore
}

// objection returns the error with which a round ends the job, or nil. All ranks see the same topics, so all agree.
func objection(topic Topic, in [][]byte) error {
	if from := slices.IndexFunc(in, func(data []byte) bool { return Topic(data[0]) == failure }); from >= 0 {
		return fmt.Errorf("rank %d: %s", from, in[from][header:])
	}
	if slices.ContainsFunc(in, func(data []byte) bool { return Topic(data[0]) != topic }) {
		return errors.New("the ranks have gone different ways; all must make the same runs in the same order, " +
			"so nothing may depend on a clock, or on files that differ between them")
	}
	return nil
}

// Fail tells the other ranks of an error, unless the job has already ended.
func (c *Cluster) Fail(err error) {
	if c == nil || err == nil || c.ended != nil {
		return
	}
	c.ended = err
	if c.Abandon != nil {
		defer time.AfterFunc(patience, func() { c.Abandon(err) }).Stop()
	}
	c.out.begin(failure)
	for rank := range c.out {
		c.out[rank] = append(c.out[rank], err.Error()...)
	}
	_, _ = c.exchange.Swap(c.out) // The first error is the one to report.
}

// Finish ends the job. It returns this rank's error, or else another's.
func (c *Cluster) Finish(own error) (err error) {
	c.Fail(own)
	if c == nil || own != nil {
		return own
	}
	defer fault.Catch(&err)
	c.Transfer(finish, func(func(int, []byte)) {}, nil)
	c.ended = errors.New("the cluster's job has finished")
	return nil
}

// Gather returns every rank's value, by rank.
func Gather[T any](c *Cluster, topic Topic, own T) []T {
	if c == nil {
		return []T{own}
	}
	all := make([]T, c.Ranks)
	all[c.Rank] = own
	c.gather(topic, mem.SliceOf(all))
	return all
}

func (c *Cluster) gather(topic Topic, all mem.Slice) {
	values := codec.For(all.Type())
	c.Transfer(topic,
		func(put func(int, []byte)) { put(Others, values.Append(nil, all.Range(c.Rank, c.Rank+1))) },
		func(from int, blob []byte) { values.Decode(all.Range(from, from+1), blob) })
}

// Any reports whether any rank says yes.
func (c *Cluster) Any(yes bool) bool {
	if c == nil {
		return yes
	}
	return slices.Contains(Gather(c, Vote, yes), true)
}

// Barrier returns once every rank has called it.
func (c *Cluster) Barrier() { c.Any(false) }
