package mail

import (
	"github.com/pregel-go/pregel/internal/engine/kernel"
	"github.com/pregel-go/pregel/internal/storage/csr"
	"github.com/pregel-go/pregel/internal/storage/shuffle"
)

// Request starts to read the messages of a block that a worker will come to, and the rows
// that they or its vertices will need. It returns about how many bytes those are, and
// whether any vertex of the block can still be computed.
func (m *Mail) Request(worker, block int) (bytes int64, live bool) {
	router, rows, wanted := &m.router, m.ports[worker].rows, &m.dense.receivers[worker].selection
	if !wanted.AllBut(m.layout, block, m.activity.Retired) {
		return 0, false
	}
	for _, c := range router.active {
		if side := m.Run.Graph.Rows(c.Side().Opposite()); router.pulling && side.Arcs[block] > 0 {
			bytes += side.Request(block, wanted, csr.DepthFor(c.Weighted()))
		}
	}
	few := !router.pulling
	router.eachInbound(func(b *shuffle.Box) { bytes, few = bytes+b.Request(block), few && b.Small(block, 64) })
	if few && (rows.WillRead(csr.Out) || rows.WillRead(csr.In)) {
		m.activity.Select(block, wanted)
		router.eachInbound(func(b *shuffle.Box) {
			b.Each(worker, block, func(messages kernel.Messages) { wanted.AddEach(shuffle.To(messages)) })
		})
	}
	return bytes + rows.Request(block, wanted), true
}
