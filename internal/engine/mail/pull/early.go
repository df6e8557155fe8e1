package pull

import (
	"github.com/pregel-go/pregel/internal/engine/kernel"
	"github.com/pregel-go/pregel/internal/engine/schedule"
)

// Anticipate chooses the channels whose next broadcasts are laid out early. It is called after [Puller.LayOut].
func (p *Puller) Anticipate() {
	r := p.config.Run
	p.early = [kernel.Channels]bool{}
	for _, c := range p.pulled {
		switch next := &p.next[c]; {
		case !p.senders[c].All:
		case next.Sent != nil:
			clear(next.Sent)
			p.nextPages[c].Discard()
			p.early[c] = true
		case p.spareEarly > 0 && p.arrayCost() <= r.Budget.Available():
			r.Account.Charge(p.arrayCost())
			*next, p.nextPages[c] = p.newArray(c)
			p.early[c] = true
			p.spareEarly--
		}
	}
}

// Offer shows the puller the broadcasts that a block has just made on a channel. It reports whether they have been
// laid out early. If not, the caller must put them in their box.
func (p *Puller) Offer(worker, block int, c kernel.Channel, broadcasts kernel.Messages) (taken bool) {
	if p.early[c] {
		p.config.Kernel.Place(&p.next[c], broadcasts)
	}
	if p.config.Relay.WantsEarly(c) {
		p.config.Relay.Send(worker, block, c, broadcasts)
	}
	return p.early[c]
}

// Recall moves the broadcasts that were laid out early to their boxes, as they will not be pulled after all.
func (p *Puller) Recall() {
	for c, early := range &p.early {
		if early {
			p.early[c] = false
			p.recall(kernel.Channel(c))
		}
	}
}

func (p *Puller) recall(c kernel.Channel) {
	if p.config.Boxes.Arcs[c] == 0 {
		return
	}
	g, box := p.config.Run.Graph, p.config.Boxes.Broadcasts[c]
	p.config.Schedule.AllDue()
	request := func(_, block int) int64 { return p.nextPages[c].Request(block) }
	p.config.Schedule.EachBlock(int64(g.Vertices), schedule.Phase{Request: request, Run: func(worker, block int) {
		r := p.receivers[worker]
		room := r.broadcasts.Resize(g.Layout.Size(block))
		r.broadcasts = p.config.Kernel.Recall(room, &p.next[c], g.Layout.Starts[block])
		box.Lane(worker).Append(block, r.broadcasts)
	}})
	box.Settle()
}
