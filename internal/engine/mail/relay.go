package mail

import (
	"encoding/binary"
	"slices"

	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/engine/exchange"
	"github.com/pregel-go/pregel/internal/engine/kernel"
)

// A relay takes broadcasts that are pulled to the ranks that will pull them. Nil is that of one process.
//
// Where every vertex has just sent, it is likely to do so again. Its broadcasts then leave *early*, as soon as
// their block is computed, and are held on arrival until the last superstep's have been pulled.
type relay struct {
	router   *router
	audience audience
	packers  []*packer // by worker, and one for the stream
	stream   *exchange.Stream
	pulls    int // supersteps

	early [kernel.Channels]bool
	held  [kernel.Channels]held
}

// held is some blobs, end to end in a buffer that has room for one of each block.
type held struct {
	buffer []byte
	blobs  [][]byte
}

// surveyAfter is the pulled supersteps after which it pays to find each vertex's audience, even if not all vertices send.
const surveyAfter = 4

func newRelay(r *router) *relay {
	l := &relay{router: r, audience: audience{common: r.common}}
	for range r.Run.Workers + 1 {
		l.packers = append(l.packers, newPacker(r.common))
	}
	return l
}

// heldSize bounds the bytes that arrive for one channel in a superstep.
func (r *router) heldSize() int {
	return int(r.Run.Cost(r.Kernel.Type, r.Run.Near)) + r.Run.Graph.Vertices/8 + r.Run.Graph.Blocks*blobHeader
}

// begin is called before broadcasts are laid out. Those that have not left early go with [relay.send].
func (l *relay) begin() {
	if l == nil {
		return
	}
	l.pulls++
	for _, c := range l.router.active {
		if l.router.senders[c].All || l.pulls > surveyAfter {
			l.audience.survey(c.Side())
		}
	}
	if slices.ContainsFunc(l.router.active, func(c kernel.Channel) bool { return !l.early[c] }) {
		arriving := l.packers[len(l.packers)-1]
		l.stream = l.router.Cluster.Stream(exchange.Broadcasts, func(_ int, blob []byte) { arriving.unpack(blob, &l.router.senders) })
	}
}

// send takes all the broadcasts of one block, on one channel.
func (l *relay) send(worker, block int, c kernel.Channel, broadcasts kernel.Messages) {
	p, cluster := l.packers[worker], l.router.Cluster
	p.begin(block, c, broadcasts)
	for rank := range cluster.Ranks {
		if rank == cluster.Rank || !cluster.IsNear(rank, block) {
			continue
		}
		if blob := p.pack(l.audience.of(c.Side(), block, rank)); blob != nil {
			l.stream.Put(rank, blob)
		}
	}
}

// close waits for all that is on its way.
func (l *relay) close() {
	if l != nil && l.stream != nil {
		l.stream.Close()
		l.stream = nil
	}
}

// end lays out what has come from the other ranks.
func (l *relay) end() {
	if l == nil {
		return
	}
	l.close()
	for _, c := range l.router.active {
		blobs, workers := l.held[c].blobs, l.router.Run.Workers
		l.router.Schedule.EachWorker(int64(len(l.held[c].buffer)/8), func(worker, _ int) {
			for _, blob := range blobs[worker*len(blobs)/workers : (worker+1)*len(blobs)/workers] {
				l.packers[worker].unpack(blob, &l.router.senders)
			}
		})
	}
	l.forget()
}

// forget drops what has come early. Its senders still have it.
func (l *relay) forget() {
	for c := 0; l != nil && c < kernel.Channels; c++ {
		l.early[c], l.held[c] = false, held{l.held[c].buffer[:0], l.held[c].blobs[:0]}
	}
}

// foresee chooses the channels whose next broadcasts leave early. All ranks choose alike.
func (l *relay) foresee() {
	r := l.router
	for _, c := range r.active {
		// A bucket may be opened after the stream has been closed.
		if !r.pulling || !r.senders[c].All || r.Kernel.Prioritized {
			continue
		}
		if size := r.heldSize(); l.held[c].buffer == nil && r.spareNext > 0 {
			r.Run.Account.Charge(int64(size))
			r.spareNext--
			l.held[c].buffer = mem.MakeDirty[byte](&r.Run.Arena, size)[:0]
		}
		l.early[c] = l.held[c].buffer != nil
	}
	if slices.Contains(l.early[:], true) {
		l.stream = r.Cluster.Stream(exchange.Broadcasts, l.hold).InBackground()
	}
}

func (l *relay) hold(_ int, blob []byte) {
	h := &l.held[binary.LittleEndian.Uint32(blob)]
	h.buffer = append(h.buffer, blob...)
	h.blobs = append(h.blobs, h.buffer[len(h.buffer)-len(blob):])
}
