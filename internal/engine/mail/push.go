package mail

import (
	"github.com/pregel-go/pregel/internal/base/bitset"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/parallel"
	"github.com/pregel-go/pregel/internal/engine/kernel"
	"github.com/pregel-go/pregel/internal/storage/csr"
	"github.com/pregel-go/pregel/internal/storage/shuffle"
)

// A pusher is one worker's means of turning broadcasts into messages.
type pusher struct {
	_ parallel.Pad
	*common
	worker int
	out    kernel.Outlet // drains into lane
	lane   *shuffle.Lane
	amend  func(kernel.Messages) kernel.Messages // on the way there; may be nil

	reader    csr.Reader
	selection csr.Selection
	senders   kernel.Messages // of one block

	// Where any one message settles a vertex's, or the first does, those after it are not made.
	served   bitset.Set // in this superstep, or retired
	servedTo int        // the block before which the senders of those messages are; 0 if there are none
	_        parallel.Pad
}

func newPusher(c *common, worker int) *pusher {
	p := &pusher{common: c, worker: worker, reader: csr.NewStreamReader(), senders: c.Kernel.Kind.Type.Empty()}
	p.out = c.Kernel.NewOutlet(func(messages kernel.Messages) {
		if p.amend != nil {
			messages = p.amend(messages)
		}
		p.lane.Post(messages, c.layout.BlockOf)
	})
	return p
}

// aim says where messages go from now on.
func (p *pusher) aim(to *shuffle.Box, amend func(kernel.Messages) kernel.Messages) {
	p.lane, p.amend = to.Lane(p.worker), amend
}

// spread makes the messages that some broadcasts have along a tile, but for those that would be dropped.
func (p *pusher) spread(t *csr.Tile, senders kernel.Messages, w kernel.Weighing) {
	if improving := p.Kernel.Improving; improving != nil && w != kernel.Times {
		improving.Relax(&p.out, t, senders, p.best, w == kernel.Plus)
		return
	}
	if 4*senders.Len() < len(t.Offsets) { // or the processor sees the pattern
		kernel.PrefetchRows(t, shuffle.From(senders))
	}
	if p.servedTo > 0 {
		p.Kernel.SpreadOnce(&p.out, t, senders, p.served)
	} else {
		p.Kernel.Spread(&p.out, t, senders, p.activity.Retired, w)
	}
}

// serveOnce has the broadcasts of a block skip the vertices that this worker has served from an earlier one.
func (p *pusher) serveOnce(block int) {
	if p.served == nil {
		p.Run.Account.Charge(p.servedCost())
		p.served = mem.MakeDirty[uint64](&p.Run.Arena, len(p.activity.Retired))
	}
	if p.servedTo == 0 || block < p.servedTo {
		copy(p.served, p.activity.Retired)
	}
	p.servedTo = block + 1
}

func (c *common) servedCost() int64 { return mem.Cost[uint64](bitset.Words(c.Run.Graph.Vertices)) }

// gather returns the broadcasts in a bin.
func (p *pusher) gather(from *shuffle.Box, block int) kernel.Messages {
	p.senders = p.senders.Head(0)
	from.Each(p.worker, block, func(part kernel.Messages) { p.senders = p.senders.Append(part) })
	return p.senders
}

// eachTile shows the tiles of a block, with the rows of some senders readable.
func (p *pusher) eachTile(side csr.Side, block int, senders kernel.Messages, weighted bool, visit func(*csr.Tile)) {
	if senders.Len() == 0 {
		return
	}
	tiles := p.Run.Graph.Rows(side).Tiles(block)
	if csr.Stored(tiles) {
		p.selectSenders(block, senders)
	}
	p.reader.Each(tiles, &p.selection, weighted, visit)
}

func (p *pusher) selectSenders(block int, senders kernel.Messages) *csr.Selection {
	p.selection.Reset(p.layout.Starts[block])
	p.selection.AddEach(shuffle.From(senders))
	return &p.selection
}

// requestRows asks for the rows of the senders in a bin. If those have been spilled, they are many.
func (p *pusher) requestRows(senders *shuffle.Box, block int, side csr.Side, weighted bool) int64 {
	var wanted *csr.Selection
	if senders.Small(block, csr.MaxBlock/4) {
		wanted = p.selectSenders(block, p.gather(senders, block))
	}
	return p.Run.Graph.Rows(side).Request(block, wanted, csr.DepthFor(weighted))
}
