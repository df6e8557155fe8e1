// Package pull delivers broadcasts from the receivers' side. It lays them out in an array by sender, and each
// receiver then reads the entries of its neighbours. No message is made for an arc, so it suits many senders.
package pull

import (
	"github.com/pregel-go/pregel/internal/base/bitset"
	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/paging"
	"github.com/pregel-go/pregel/internal/base/parallel"
	"github.com/pregel-go/pregel/internal/engine/env"
	"github.com/pregel-go/pregel/internal/engine/kernel"
	"github.com/pregel-go/pregel/internal/engine/mail/boxes"
	"github.com/pregel-go/pregel/internal/engine/schedule"
)

// Config is what a puller is given. None of it changes during a run.
type Config struct {
	Run      *env.Run
	Kernel   *kernel.Kernel
	Schedule *schedule.Schedule
	Boxes    *boxes.Boxes
	// Retired is the vertices that receive nothing.
	Retired bitset.Set
	// Relay is shown the broadcasts that other ranks may have to pull.
	Relay Relay
	// Arrays is how many channels may have an array, and EarlyArrays how many may have a second one.
	// Each array costs [ArrayCost], which is charged to the run when the array is first used.
	Arrays, EarlyArrays int
	// Share is how much of each array is in memory.
	Share env.Share
}

// A Relay takes broadcasts to the other ranks.
type Relay interface {
	// WantsLaidOut reports whether Send must be shown the broadcasts of a channel as they are laid out.
	WantsLaidOut(c kernel.Channel) bool
	// WantsEarly reports whether Send must be shown the broadcasts of a channel as soon as they are made.
	WantsEarly(c kernel.Channel) bool
	// Send takes all the broadcasts that one block has on one channel.
	Send(worker, block int, c kernel.Channel, broadcasts kernel.Messages)
}

// A Puller has the broadcasts of one run pulled, on all its workers.
//
// Where every vertex has just broadcast on a channel, it is likely to do so again. Its next broadcasts are then laid
// out early, in a second array, while they are still in the cache.
type Puller struct {
	config           Config
	senders          [kernel.Channels]kernel.Senders // the arrays that are being pulled
	next             [kernel.Channels]kernel.Senders // the arrays that are being laid out early
	pages, nextPages [kernel.Channels]env.Array      // the values of those arrays
	// A side has borders if it is pulled from a paged array, and the graph has locality.
	borders   [2]borders
	receivers []*receiver // one for each worker
	layingOut schedule.Phase

	_                       parallel.Pad
	pulled                  []kernel.Channel      // the channels that are pulled in this superstep
	alike                   bool                  // All their broadcasts are equal.
	early                   [kernel.Channels]bool // The channel's broadcasts go to next, and not to their box.
	spareArrays, spareEarly int
}

// ArrayCost returns the memory that laying out one channel takes, if a share of its values is in memory.
func ArrayCost(r *env.Run, k *kernel.Kernel, share env.Share) int64 {
	return share.Of(r.Cost(k.Type, r.Near)) + r.BitmapCost()
}

// New returns a puller that holds no array yet.
func New(c Config) *Puller {
	p := &Puller{config: c, spareArrays: c.Arrays, spareEarly: c.EarlyArrays, pulled: parallel.Apart[kernel.Channel]()}
	for worker := range c.Run.Workers {
		p.receivers = append(p.receivers, newReceiver(c.Kernel, c.Boxes.Ports[worker].Rows))
	}
	p.layingOut = schedule.Phase{Run: p.layOutBlock, Request: c.Boxes.RequestBroadcasts}
	return p
}

func (p *Puller) arrayCost() int64 { return ArrayCost(p.config.Run, p.config.Kernel, p.config.Share) }

// thrashes reports whether a pull would read at random from a file that the page cache cannot hold.
func (p *Puller) thrashes(channels int) bool {
	r := p.config.Run
	paged := int64(channels) * (env.Whole - p.config.Share).Of(r.Cost(p.config.Kernel.Type, r.Near))
	return paged > 0 && paged > paging.Room()*2/3 && !r.Graph.Locality().Near
}

// Ready reports whether the superstep's broadcasts can be pulled with the memory and the rows that are at hand.
func (p *Puller) Ready() bool {
	r, b, missing := p.config.Run, p.config.Boxes, 0
	for _, c := range b.Active {
		if p.senders[c].Sent == nil {
			missing++
		}
		// In an array, what the messages point to could not stay on the disk.
		if !p.config.Kernel.Type.Flat && b.Broadcasts[c].Spilled() {
			return false
		}
		if !r.Graph.WorthReading(c.Side().Opposite(), b.Arcs[c]) {
			return false
		}
	}
	if p.thrashes(len(b.Active)) {
		return false
	}
	// Another run on the same budget may have taken the memory since it was allowed.
	return missing <= p.spareArrays && int64(missing)*p.arrayCost() <= r.Budget.Available()
}

// Begin starts to pull the superstep's broadcasts, which may be all alike. It returns the arrays, which
// [Puller.LayOut] then fills. If the puller is not ready, Begin fails unless the budget has room after all.
func (p *Puller) Begin(alike bool) *[kernel.Channels]kernel.Senders {
	r, b := p.config.Run, p.config.Boxes
	p.pulled = append(p.pulled[:0], b.Active...)
	p.alike = alike
	for _, c := range p.pulled {
		s := &p.senders[c]
		switch {
		case p.early[c]:
			*s, p.next[c] = p.next[c], *s
			p.pages[c], p.nextPages[c] = p.nextPages[c], p.pages[c]
		case s.Sent != nil:
			clear(s.Sent)
			p.pages[c].Discard()
		case p.spareArrays > 0:
			r.Account.Charge(p.arrayCost())
			*s, p.pages[c] = p.newArray(c)
			p.spareArrays--
		default:
			fault.Check(r.Account.Require(p.arrayCost(), "pulling messages"))
			*s, p.pages[c] = p.newArray(c)
		}
		if side := &p.borders[c.Side()]; side.blocks == nil && p.pages[c].Paged() > 0 && r.Graph.Locality().Near {
			r.Account.Charge(bordersCost(r))
			side.blocks = make([][]uint32, r.Graph.Blocks)
		}
		s.All = b.Arcs[c] == r.Graph.Arcs
		r.Graph.Rows(c.Side().Opposite()) // If those rows must be built, the workers should not wait for that.
	}
	return &p.senders
}

func (p *Puller) newArray(c kernel.Channel) (kernel.Senders, env.Array) {
	r := p.config.Run
	values := r.NewDirtyArray(p.config.Kernel.Type, r.Near, p.config.Share)
	sent := r.NewBitmap(env.Whole)
	return kernel.Senders{Channel: c, Retired: p.config.Retired, Values: values.Slice, Sent: sent}, values
}

// LayOut moves the superstep's broadcasts from their boxes to the arrays.
func (p *Puller) LayOut() { p.config.Boxes.Route(p.layingOut) }

func (p *Puller) layOutBlock(worker, block int) {
	k, relay, r := p.config.Kernel, p.config.Relay, p.receivers[worker]
	for _, c := range p.pulled {
		box := p.config.Boxes.Broadcasts[c]
		if !relay.WantsLaidOut(c) {
			box.Each(worker, block, func(broadcasts kernel.Messages) { k.Place(&p.senders[c], broadcasts) })
			continue
		}
		r.broadcasts = boxes.Gather(r.broadcasts, box, worker, block)
		if r.broadcasts.Len() > 0 {
			k.Place(&p.senders[c], r.broadcasts)
			relay.Send(worker, block, c, r.broadcasts)
		}
	}
}

// Pulling reports whether broadcasts are being pulled, which lasts from Begin to End.
func (p *Puller) Pulling() bool { return len(p.pulled) > 0 }

// End is called when the broadcasts have been delivered.
func (p *Puller) End() { p.pulled = p.pulled[:0] }
