package dense

import (
	"github.com/pregel-go/pregel/internal/engine/kernel"
	"github.com/pregel-go/pregel/internal/storage/csr"
	"github.com/pregel-go/pregel/internal/storage/shuffle"
)

// fewMessages is the size of a bin up to which only the rows of its receivers are read, and not the whole block's.
const fewMessages = 64

// Request starts to read the messages of a block that a worker will come to, and the rows that the block's vertices
// will need. It returns about how many bytes those have, and whether any vertex of the block can still be computed.
func (d *Delivery) Request(worker, block int) (bytes int64, live bool) {
	c, w := &d.config, d.workers[worker]
	rows, wanted := w.port.Rows, &w.selection
	if !wanted.AllBut(&c.Run.Graph.Layout, block, c.Vertices.Retired) {
		return 0, false
	}
	bytes = c.Puller.Request(block, wanted) + c.Best.Request(block)
	few := !c.Puller.Pulling()
	for _, from := range d.inbound {
		bytes += from.Box.Request(block)
		few = few && from.Box.Small(block, fewMessages)
	}
	if few && (rows.WillRead(csr.Out) || rows.WillRead(csr.In)) {
		c.Vertices.Select(block, wanted)
		for _, from := range d.inbound {
			from.Box.Each(worker, block, func(messages kernel.Messages) { wanted.AddEach(shuffle.To(messages)) })
		}
	}
	return bytes + rows.Request(block, wanted), true
}
