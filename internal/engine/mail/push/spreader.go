package push

import (
	"github.com/pregel-go/pregel/internal/base/bitset"
	"github.com/pregel-go/pregel/internal/base/parallel"
	"github.com/pregel-go/pregel/internal/engine/kernel"
	"github.com/pregel-go/pregel/internal/engine/mail/best"
	"github.com/pregel-go/pregel/internal/engine/mail/boxes"
	"github.com/pregel-go/pregel/internal/storage/csr"
	"github.com/pregel-go/pregel/internal/storage/shuffle"
)

// A Spreader is one worker's means of turning broadcasts into a message for each arc.
type Spreader struct {
	_       parallel.Pad
	graph   *csr.Graph
	kernel  *kernel.Kernel
	retired bitset.Set
	best    *best.Array
	worker  int

	out   kernel.Outlet // drains through amend into lane
	amend func(kernel.Messages) kernel.Messages
	lane  *shuffle.Lane

	reader    csr.Reader
	selection csr.Selection
	senders   kernel.Messages // the broadcasts of one block
	_         parallel.Pad
}

// NewSpreader returns the spreader of one worker. It makes no message for a retired vertex. If the combiner is an
// improving one, and the best messages are in memory, it makes only the messages that are below their receiver's best.
func NewSpreader(g *csr.Graph, k *kernel.Kernel, retired bitset.Set, bests *best.Array, worker int) *Spreader {
	s := &Spreader{
		graph: g, kernel: k, retired: retired, best: bests, worker: worker,
		reader: csr.NewStreamReader(), senders: k.Kind.Type.Empty(),
	}
	s.out = k.NewOutlet(func(messages kernel.Messages) {
		if s.amend != nil {
			messages = s.amend(messages)
		}
		s.lane.Post(messages, g.Layout.BlockOf)
	})
	return s
}

// Aim names the box that the messages go to from now on. If amend is not nil, it may change or drop them first.
func (s *Spreader) Aim(to *shuffle.Box, amend func(kernel.Messages) kernel.Messages) {
	s.lane = to.Lane(s.worker)
	s.amend = amend
}

// Spread makes the messages that some broadcasts have along the arcs of a tile.
func (s *Spreader) Spread(t *csr.Tile, senders kernel.Messages, w kernel.Weighing) {
	skipped := s.retired
	if improving := s.kernel.Improving; improving != nil && w != kernel.Times {
		if s.best.InMemory() {
			improving.Relax(&s.out, t, senders, s.best.Slice, w == kernel.Plus)
			return
		}
		skipped = nil // Relax skips no retired vertex, which would show if an edit restored the vertex.
	}
	prefetchIfFew(t, senders)
	s.kernel.Spread(&s.out, t, senders, skipped, w)
}

// prefetchIfFew prefetches the senders' rows, unless they are so many that the processor sees the pattern itself.
func prefetchIfFew(t *csr.Tile, senders kernel.Messages) {
	if 4*senders.Len() < len(t.Offsets) {
		kernel.PrefetchRows(t, shuffle.From(senders))
	}
}

// Flush posts the messages that are still in the spreader's buffer.
func (s *Spreader) Flush() { s.out.Flush() }

// Gather returns the broadcasts in one bin of a box. They are valid until the next call of Gather or RequestRows.
func (s *Spreader) Gather(from *shuffle.Box, block int) kernel.Messages {
	s.senders = boxes.Gather(s.senders, from, s.worker, block)
	return s.senders
}

// EachTile shows the tiles of a block to visit. Only the rows of the given senders are sure to be readable.
func (s *Spreader) EachTile(side csr.Side, block int, senders kernel.Messages, weighted bool, visit func(*csr.Tile)) {
	if senders.Len() == 0 {
		return
	}
	tiles := s.graph.Rows(side).Tiles(block)
	if csr.Stored(tiles) {
		s.Select(block, senders)
	}
	s.reader.Each(tiles, &s.selection, weighted, visit)
}

// Select returns the senders of some broadcasts as a selection of their block's rows, until the next call.
func (s *Spreader) Select(block int, senders kernel.Messages) *csr.Selection {
	s.selection.Reset(s.graph.Layout.Starts[block])
	s.selection.AddEach(shuffle.From(senders))
	return &s.selection
}

// RequestRows starts to read the rows of the senders in one bin of a box, and returns how many bytes those have.
// If the senders are many, or have been spilled, it asks for all the rows of the block.
func (s *Spreader) RequestRows(senders *shuffle.Box, block int, side csr.Side, weighted bool) int64 {
	var wanted *csr.Selection
	if senders.Small(block, csr.MaxBlock/4) {
		wanted = s.Select(block, s.Gather(senders, block))
	}
	return s.graph.Rows(side).Request(block, wanted, csr.DepthFor(weighted))
}
