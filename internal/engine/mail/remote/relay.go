package remote

import (
	"encoding/binary"
	"slices"

	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/engine/exchange"
	"github.com/pregel-go/pregel/internal/engine/kernel"
)

// A relay takes the broadcasts of a pulled superstep to the ranks that will pull them.
//
// Where every vertex has just broadcast on a channel, it is likely to do so again. Its next broadcasts then leave
// early, as soon as their block is computed. They wait in a buffer on arrival, until the arrays are free for them.
type relay struct {
	config   Config
	audience *audience
	packers  []*packer // one for each worker, and a last one for the blobs that arrive
	stream   *exchange.Stream
	arrays   *[kernel.Channels]kernel.Senders
	pulls    int // how many supersteps have been pulled

	early        [kernel.Channels]bool
	arrived      [kernel.Channels]earlyBlobs
	spareBuffers int
}

// earlyBlobs is the blobs that have arrived early. They lie end to end in a buffer with room for every block's blob.
type earlyBlobs struct {
	buffer []byte
	blobs  [][]byte
}

// After this many pulled supersteps it pays to find each vertex's audience, even if not all vertices broadcast.
const surveyAfter = 4

func newRelay(c Config) *relay {
	r := &relay{config: c, spareBuffers: c.EarlyBuffers}
	r.audience = &audience{run: c.Run, schedule: c.Schedule, rank: c.Cluster.Rank, ranks: c.Cluster.Ranks}
	for range c.Run.Workers + 1 {
		r.packers = append(r.packers, newPacker(&c.Run.Graph.Layout, c.Kernel))
	}
	return r
}

func (r *relay) WantsLaidOut(c kernel.Channel) bool { return !r.early[c] }

func (r *relay) WantsEarly(c kernel.Channel) bool { return r.early[c] }

func (r *relay) BeginPull(arrays *[kernel.Channels]kernel.Senders) {
	r.arrays = arrays
	r.pulls++
	for _, c := range r.config.Boxes.Active {
		if !r.config.Mutable && (arrays[c].All || r.pulls > surveyAfter) {
			r.audience.survey(c.Side())
		}
	}
	if slices.ContainsFunc(r.config.Boxes.Active, r.WantsLaidOut) {
		arriving := r.packers[len(r.packers)-1]
		r.stream = r.config.Cluster.Stream(exchange.Broadcasts, func(_ int, blob []byte) {
			arriving.unpack(blob, arrays)
		})
	}
}

func (r *relay) Send(worker, block int, c kernel.Channel, broadcasts kernel.Messages) {
	p, cluster := r.packers[worker], r.config.Cluster
	p.begin(block, c, broadcasts)
	for rank := range cluster.Ranks {
		if rank == cluster.Rank || !cluster.IsNear(rank, block) {
			continue
		}
		if blob := p.pack(r.audience.of(c.Side(), block, rank)); blob != nil {
			r.stream.Put(rank, blob)
		}
	}
}

func (r *relay) EndPull() {
	r.closeStream()
	workers := r.config.Run.Workers
	for _, c := range r.config.Boxes.Active {
		blobs := r.arrived[c].blobs
		r.config.Schedule.EachWorker(int64(len(r.arrived[c].buffer)/8), func(worker, _ int) {
			for _, blob := range blobs[worker*len(blobs)/workers : (worker+1)*len(blobs)/workers] {
				r.packers[worker].unpack(blob, r.arrays)
			}
		})
	}
	r.DropEarly()
}

func (r *relay) Anticipate() {
	if r.config.Kernel.Prioritized { // A bucket may be opened after the stream has been closed.
		return
	}
	for _, c := range r.config.Boxes.Active {
		if !r.arrays[c].All {
			continue
		}
		if r.arrived[c].buffer == nil && r.spareBuffers > 0 {
			r.spareBuffers--
			r.arrived[c].buffer = r.newBuffer()
		}
		r.early[c] = r.arrived[c].buffer != nil
	}
	if slices.Contains(r.early[:], true) {
		r.stream = r.config.Cluster.Stream(exchange.Broadcasts, r.keepEarly).InBackground()
	}
}

// newBuffer returns an empty buffer with room for all that can arrive on one channel in a superstep.
func (r *relay) newBuffer() []byte {
	run := r.config.Run
	size := int(run.Cost(r.config.Kernel.Type, run.Near)) + run.Graph.Vertices/8 + run.Graph.Blocks*blobHeader
	run.Account.Charge(int64(size))
	return mem.MakeDirty[byte](&run.Arena, size)[:0]
}

func (r *relay) keepEarly(_ int, blob []byte) {
	a := &r.arrived[binary.LittleEndian.Uint32(blob)]
	a.buffer = append(a.buffer, blob...)
	a.blobs = append(a.blobs, a.buffer[len(a.buffer)-len(blob):])
}

func (r *relay) AwaitEarly() { r.closeStream() }

// closeStream waits for all that is on its way.
func (r *relay) closeStream() {
	if r.stream != nil {
		r.stream.Close()
		r.stream = nil
	}
}

func (r *relay) DropEarly() {
	r.early = [kernel.Channels]bool{}
	for c, a := range &r.arrived {
		r.arrived[c] = earlyBlobs{a.buffer[:0], a.blobs[:0]}
	}
}

func (r *relay) Close() { r.stream.Abandon() }
