package mail

import (
	"github.com/pregel-go/pregel/internal/engine/kernel"
	"github.com/pregel-go/pregel/internal/engine/mail/push"
	"github.com/pregel-go/pregel/internal/engine/schedule"
	"github.com/pregel-go/pregel/internal/storage/csr"
	"github.com/pregel-go/pregel/internal/storage/shuffle"
)

// This file shows the state of the mail to traces, errors and the progress line. No ordinary superstep uses it.

// A Visitor is shown the receivers, in ascending order, to which a vertex has sent a message in one stream. The workers
// call it concurrently, each with its own number.
type Visitor func(worker, stream int, from uint32, to []uint32)

// EachInFlight shows to visit the messages that this rank holds for the next superstep, as their senders left them.
// They depend on neither the workers nor the way of delivery, and may be for retired vertices or for other ranks.
// Every rank must call EachInFlight, between two supersteps.
func (m *Mail) EachInFlight(visit Visitor) {
	m.Settle()
	m.eachDirect(visit)
	spreaders := make([]*push.Spreader, m.run.Workers)
	for c, arcs := range m.boxes.Arcs {
		if arcs == 0 {
			continue
		}
		for worker := range spreaders {
			if spreaders[worker] == nil {
				spreaders[worker] = push.NewSpreader(m.run.Graph, m.kernel, nil, m.best, worker)
			}
		}
		m.eachBroadcast(kernel.Channel(c), spreaders, visit)
	}
}

func (m *Mail) eachDirect(visit Visitor) {
	to := make([]uint32, 1)
	m.boxes.Direct.EachBin(func(block int, messages kernel.Messages) {
		if m.last.Direct == 0 && !m.run.Owns(block) {
			return // These are starting messages, and the rank that owns the block has them too.
		}
		receivers, senders := shuffle.To(messages), shuffle.From(messages)
		for i := range receivers.Len() {
			to[0] = *receivers.At(i)
			visit(0, kernel.DirectStream, *senders.At(i), to)
		}
	})
}

func (m *Mail) eachBroadcast(c kernel.Channel, spreaders []*push.Spreader, visit Visitor) {
	box := m.boxes.Broadcasts[c]
	box.MarkUsed(m.schedule.Due)
	m.schedule.EachBlock(m.boxes.Arcs[c], schedule.Phase{
		Request: func(worker, block int) int64 {
			return box.Request(block) + spreaders[worker].RequestRows(box, block, c.Side(), false)
		},
		Run: func(worker, block int) {
			box.Each(worker, block, func(broadcasts kernel.Messages) {
				senders := shuffle.From(broadcasts)
				spreaders[worker].EachTile(c.Side(), block, broadcasts, false, func(t *csr.Tile) {
					for i := range senders.Len() {
						from := *senders.At(i)
						if lo, hi := t.Span(from); lo < hi {
							visit(worker, int(c), from, t.Targets[lo:hi])
						}
					}
				})
			})
		},
	})
}

// EachHeld shows to visit the receiver of each message that waits in a bucket on this rank.
func (m *Mail) EachHeld(visit func(to uint32)) {
	m.buckets.EachHeld(func(_ int, messages kernel.Messages) {
		receivers := shuffle.To(messages)
		for i := range receivers.Len() {
			visit(*receivers.At(i))
		}
	})
}

// ShareRetired tells each rank which vertices of the other ranks have retired. Every rank must call it.
func (m *Mail) ShareRetired() { m.ranks.ShareRetired() }

// Ahead is [sparse.Delivery.Ahead], for a worker that is computing v in a listed superstep.
func (m *Mail) Ahead(worker int, v uint32) int { return m.sparse.Ahead(worker, v) }
