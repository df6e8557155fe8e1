// Package kernel holds the loops that run once per edge or message. They are the only part
// of the mail that is generic, and so is compiled again for each type of message.
//
// None of the built-in combiners makes a call per edge. The rest of the engine calls the
// loops a tile or a chunk of messages at a time, on slices whose type it does not know.
package kernel

import (
	"reflect"

	"github.com/pregel-go/pregel/internal/base/bitset"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/storage/csr"
	"github.com/pregel-go/pregel/internal/storage/shuffle"
)

// A Message is in flight, or is a broadcast waiting at the vertex From.
type Message[M any] = shuffle.Record[M]

// Messages is a slice of [Message].
type Messages = shuffle.Records

// A Kernel is all that the engine knows of a program's messages.
type Kernel struct {
	Loops
	Folding
	Type        *mem.Type    // the type M of the program's messages
	Kind        shuffle.Kind // the records that carry them
	Prioritized bool
	Unweighable [weighings]error // for each weighing that the messages do not allow, the reason
}

// Loops moves messages of one type, whatever the combiner.
type Loops interface {
	// Spread turns broadcasts into a message along each of their arcs in a tile. It leaves out the messages to retired
	// vertices, unless retired is nil.
	Spread(out *Outlet, t *csr.Tile, senders Messages, retired bitset.Set, w Weighing)
	// SpreadOnce is Spread without weights, to only the vertices that are not in served. It adds them to that set.
	SpreadOnce(out *Outlet, t *csr.Tile, senders Messages, served bitset.Set)
	// Scatter is Spread for a sparse superstep, along the rows that s has found.
	Scatter(s *Split, senders Messages, retired bitset.Set, w Weighing)
	// Divide appends to inside the messages for the size vertices from first on. It appends the other messages to
	// outside, unless that is nil.
	Divide(messages Messages, first, size uint32, inside, outside *Messages)

	// Place lays out some broadcasts to be pulled. Their senders' words of Sent must be the caller's alone.
	Place(s *Senders, broadcasts Messages)
	// Recall is the inverse of Place, for as many vertices from first on as room has entries.
	Recall(room Messages, s *Senders, first uint32) Messages
	// Pick fills values with the broadcasts of some vertices of a block. The table at gives the index of each vertex's
	// broadcast.
	Pick(values mem.Slice, broadcasts Messages, vertices bitset.Set, at *[csr.MaxBlock]uint16)
	// Lay is Place for the values that Pick has made, given the first vertex of their block.
	Lay(s *Senders, first uint32, vertices bitset.Set, values mem.Slice)
	// Gather makes the messages that the vertices of a tile would have been pushed.
	Gather(out *Outlet, t *csr.Tile, from *Senders)
	// Combine merges those messages into an inbox, with the combiner's function.
	Combine(in *Inbox, t *csr.Tile, from *Senders)
	// Collect appends to a list the values that some calls would have been pushed along some tiles. Values that a call
	// already has must be at the list's end. Collect stops once the list has enough values, and returns how many calls
	// it has served.
	Collect(values *mem.Slice, enough int, calls []Call, tiles []csr.Tile, from *Senders) int

	// Distribute is a pass of a radix sort by receiver. The places must be zero.
	Distribute(to, from Messages, places *Places, d Digit)
	// Insert sorts a few messages by receiver, and keeps the order of the messages to each receiver.
	Insert(messages Messages)
	// Reduce combines, in place, messages that are sorted by receiver and then by origin.
	Reduce(sorted Messages) Messages
	// Arrange copies the value of each message for the vertices from first on to the place that its receiver has in
	// places, and advances that place.
	Arrange(values mem.Slice, messages Messages, first uint32, places []uint32)
	// Unwrap copies the values out of some messages, and Wrap makes messages of calls that have one each.
	Unwrap(values mem.Slice, messages Messages)
	Wrap(messages Messages, b *Batch)

	// Bucket returns the bucket of the first of some values.
	Bucket(values mem.Slice) int
	// HoldBack takes a batch whose calls have one message at most. It moves the messages whose bucket is above the open
	// one to later, with their At as the sender, and writes their buckets to buckets. It drops the calls of halted
	// vertices that are left without a message, and returns how many messages it has moved.
	HoldBack(b *Batch, open int, later Messages, buckets []int) int
}

type loops[M any] struct {
	combine    func(a, b M) M
	into       func(merged, m *M)
	stopsEarly bool
	weigh      [weighings]func(m M, weight float64) M // nil for Plain
	bucket     func(M) int
}

// New returns the kernel of a program on a graph with the given weights. Bucket is nil unless the program is
// prioritized.
func New[M any](c Combiner[M], bucket func(M) int, weights csr.WeightStats) *Kernel {
	l := &loops[M]{combine: c.Combine, into: c.Into, stopsEarly: c.Folding.StopsEarly, bucket: bucket}
	k := &Kernel{
		Loops: l, Folding: c.Folding, Type: mem.TypeFor[M](), Kind: shuffle.KindOf[M](), Prioritized: bucket != nil,
	}
	for w := Plus; w < weighings; w++ {
		k.Unweighable[w] = findOperation(reflect.ValueOf(&l.weigh[w]).Elem(), w, weights)
	}
	return k
}

// Combined reports whether a vertex gets one message at most.
func (k *Kernel) Combined() bool { return k.Fold != nil }

// TellsSender reports whether Compute may ask who sent its message.
func (k *Kernel) TellsSender() bool { return k.Improving != nil || k.KnowsSender && !k.Prioritized }

func oneIf(b bool) int {
	if b {
		return 1
	}
	return 0
}
