package pull

import (
	"sort"

	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/parallel"
	"github.com/pregel-go/pregel/internal/engine/kernel"
	"github.com/pregel-go/pregel/internal/storage/csr"
)

// A receiver is what one worker needs to pull the messages of a block.
type receiver struct {
	_          parallel.Pad
	rows       *csr.Cursor // the cursor of the worker's vertices, which may want the same rows next
	reader     csr.Reader
	selection  csr.Selection
	broadcasts kernel.Messages // the broadcasts of one block

	gathered kernel.Outlet // folds into inbox, as a part of stream
	inbox    *kernel.Inbox
	stream   int
	_        parallel.Pad
}

func newReceiver(k *kernel.Kernel, rows *csr.Cursor) *receiver {
	r := &receiver{rows: rows, reader: csr.NewStreamReader(), broadcasts: k.Kind.Type.Empty()}
	if k.Combined() {
		r.gathered = k.NewOutlet(func(messages kernel.Messages) { k.Fold(r.inbox, messages, r.stream) })
	}
	return r
}

// Reaches reports whether any vertex of a block could pull a message in this superstep.
func (p *Puller) Reaches(worker, block int) bool {
	for _, c := range p.pulled {
		if p.selectReceivers(p.receivers[worker], block, c) {
			return true
		}
	}
	return false
}

// selectReceivers selects the vertices of a block that could pull a channel, and reports whether there are any.
// The rows of the other vertices are left unread.
func (p *Puller) selectReceivers(r *receiver, block int, c kernel.Channel) bool {
	g := p.config.Run.Graph
	return g.Rows(c.Side().Opposite()).Arcs[block] > 0 && r.selection.AllBut(&g.Layout, block, p.config.Retired)
}

// Fold has the vertices of a block pull their messages, and combines those in the block's inbox.
func (p *Puller) Fold(worker, block int, in *kernel.Inbox) {
	r := p.receivers[worker]
	for _, c := range p.pulled {
		if p.selectReceivers(r, block, c) {
			p.foldChannel(r, block, c, in)
		}
	}
}

func (p *Puller) foldChannel(r *receiver, block int, c kernel.Channel, in *kernel.Inbox) {
	k, side, senders := p.config.Kernel, c.Side().Opposite(), &p.senders[c]
	layout := &p.config.Run.Graph.Layout
	// The borders can be learnt only from a tile of which every row has been read.
	learns := p.borders[c.Side()].unknown(block) && r.selection.Count() == layout.Size(block)
	r.inbox, r.stream = in, int(c)
	r.reader.Keep = r.rows.WillRead(side)
	r.reader.Each(r.rows.Outline(side, in.First), &r.selection, c.Weighted(), func(t *csr.Tile) {
		if learns {
			p.borders[c.Side()].learn(layout, block, t, &p.pages[c])
		}
		switch {
		case p.alike:
			k.PullAlike(in, t, senders)
		case k.Pull[c.Weighing()] != nil:
			k.Pull[c.Weighing()](in, t, senders)
		case k.Custom:
			k.Combine(in, t, senders)
		default:
			k.Gather(&r.gathered, t, senders)
		}
	})
	r.gathered.Flush()
}

// Collect is Fold for a program without a combiner. It appends to a list the messages that the first of some calls
// pulls, and those of further calls while that is cheap and the list is shorter than enough. It sets the calls'
// At and Count, which must start as 0, and returns how many calls it has served.
func (p *Puller) Collect(worker int, list *mem.Slice, enough int, calls []kernel.Call) (served int) {
	rows := p.receivers[worker].rows
	if len(p.pulled) > 1 { // The messages of one call must be adjacent, whatever their channels.
		calls = calls[:1]
	}
	for _, c := range p.pulled {
		side := c.Side().Opposite()
		tiles := rows.Tiles(side, calls[0].ID, c.Weighted())
		if len(calls) > 1 {
			end := rows.End(side)
			calls = calls[:sort.Search(len(calls), func(i int) bool { return calls[i].ID >= end })]
		}
		calls = calls[:p.config.Kernel.Collect(list, enough, calls, tiles, &p.senders[c])]
	}
	return len(calls)
}

// Request starts to read the rows through which the wanted vertices of a block pull, and returns their bytes.
func (p *Puller) Request(block int, wanted *csr.Selection) (bytes int64) {
	for _, c := range p.pulled {
		if rows := p.config.Run.Graph.Rows(c.Side().Opposite()); rows.Arcs[block] > 0 {
			bytes += rows.Request(block, wanted, csr.DepthFor(c.Weighted()))
		}
		// The block's near neighbours come up to so many blocks after it.
		if ahead := block + nearBlocks; ahead < p.config.Run.Graph.Blocks {
			bytes += p.pages[c].Request(ahead)
		}
		if b := &p.borders[c.Side()]; b.blocks != nil {
			bytes += b.request(block, &p.pages[c])
		}

	}
	return bytes
}
