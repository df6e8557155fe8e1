package testrun

import (
	"slices"
	"testing"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/engine/exchange"
	"github.com/pregel-go/pregel/internal/engine/kernel"
	"github.com/pregel-go/pregel/internal/engine/mail/best"
	"github.com/pregel-go/pregel/internal/engine/mail/boxes"
	"github.com/pregel-go/pregel/internal/engine/mail/dense"
	"github.com/pregel-go/pregel/internal/engine/mail/pull"
	"github.com/pregel-go/pregel/internal/engine/mail/push"
	"github.com/pregel-go/pregel/internal/engine/mail/remote"
	"github.com/pregel-go/pregel/internal/engine/schedule"
	"github.com/pregel-go/pregel/internal/storage/csr"
	"github.com/pregel-go/pregel/internal/storage/shuffle"
	"github.com/pregel-go/pregel/internal/testing/testkit"
)

// A Message is of the one type that these tests send.
type Message = kernel.Message[float64]

// Mail is the boxes of a run, and a naive record of what has been put in them.
type Mail struct {
	*Run
	Kernel *kernel.Kernel
	Boxes  *boxes.Boxes
	// Best has each vertex's best message so far, if the combiner is an improving one.
	Best *best.Array

	combine func(a, b float64) float64
	sent    [kernel.Streams][]Message
}

// Combiner returns one of the combiners, or none, by turns. None is an improving one.
func Combiner(seed int) kernel.Combiner[float64] {
	ordered := kernel.Func(func(a, b float64) float64 { return a/3 + b })
	all := []kernel.Combiner[float64]{
		{}, kernel.Sum[float64](), kernel.First[float64](), kernel.Min[float64](), ordered,
	}
	return all[seed%len(all)]
}

// NewMail returns empty boxes for a run. Bucket may be nil.
func NewMail(t *testing.T, r *Run, c kernel.Combiner[float64], bucket func(float64) int) *Mail {
	t.Helper()
	m := &Mail{Run: r, Kernel: kernel.New(c, bucket, r.Graph.Weights), combine: c.Combine}
	m.Best = best.New(r.Run, m.Kernel, r.Schedule, r.Share())
	var ports []*boxes.Port
	for range r.Workers {
		outbox, rows := m.Kernel.NewOutbox(nil), csr.NewCursor(r.Graph)
		ports = append(ports, &boxes.Port{Outbox: &outbox, Rows: &rows})
	}
	m.Boxes = boxes.New(r.Run, m.Kernel, r.Schedule, m.Pool(), ports)
	t.Cleanup(m.Boxes.Close)
	return m
}

// Pool returns the configuration of a pool that has a lane to spare, and whatever memory the budget has free.
func (m *Mail) Pool() shuffle.Config {
	return shuffle.Config{
		Budget: m.Budget, Scratch: m.Scratch, Workers: m.Workers + 1, Bins: m.Graph.Blocks,
		Memory: m.Budget.Available(), MaxChunk: 4 << 10,
	}
}

// Untyped returns messages in the form that the engine's parts take.
func (m *Mail) Untyped(messages ...Message) kernel.Messages {
	return mem.Untyped(m.Kernel.Kind.Type, messages)
}

// Broadcast has some vertices broadcast on a channel. The function says whether a vertex does, and its value.
// Only this rank's broadcasts go into the boxes, but all count for [Mail.Want].
func (m *Mail) Broadcast(c kernel.Channel, valueOf func(v uint32) (value float64, sends bool)) {
	m.expect(c, func(v uint32) (float64, bool) {
		value, sends := valueOf(v)
		arcs, block := m.Public.Degree(graph.ID(v), 1<<c.Side()), m.Graph.Layout.Block(v)
		if sends && arcs > 0 && m.Owns(block) {
			m.Boxes.Broadcasts[c].Lane(m.Schedule.Owner(block)).Append(block, m.Untyped(Message{Value: value, From: v}))
		}
		return value, sends
	})
	m.Boxes.Arcs[c] = int64(len(m.sent[c]))
	m.Boxes.Broadcasts[c].Settle()
}

// expect records the messages that some broadcasts stand for.
func (m *Mail) expect(c kernel.Channel, valueOf func(v uint32) (value float64, sends bool)) {
	m.sent[c] = nil
	for v := range uint32(m.Graph.Vertices) {
		value, sends := valueOf(v)
		if !sends {
			continue
		}
		for to, weight := range m.Public.EdgesOf(graph.ID(v), 1<<c.Side()) {
			weighed := [...]float64{kernel.Plain: value, kernel.Plus: value + weight, kernel.Times: value * weight}
			m.sent[c] = append(m.sent[c], Message{Value: weighed[c.Weighing()], To: uint32(to), From: v})
		}
	}
}

// Send puts direct messages in flight. Their senders must ascend.
func (m *Mail) Send(messages ...Message) {
	for _, message := range messages {
		if m.Owns(m.Graph.Layout.Block(message.From)) {
			m.Boxes.Post(m.Boxes.Direct, 0, m.Untyped(message))
			m.Boxes.Count++
		}
	}
	m.Boxes.Direct.Settle()
	m.sent[kernel.DirectStream] = append(m.sent[kernel.DirectStream], messages...)
}

// Fill retires a few vertices, puts random broadcasts and direct messages in flight, and begins the superstep.
// The values are whole numbers, so that their sums are exact in any order.
func (m *Mail) Fill(seed int) {
	random, n := testkit.Rand(seed), m.Graph.Vertices
	for range n / 10 * random.IntN(2) {
		m.Vertices.Remove(uint32(random.IntN(n)))
	}
	for c := range kernel.Channel(kernel.Channels) {
		if share := random.IntN(4); share > 0 && int(c.Side()) < m.Graph.Sides() {
			m.Broadcast(c, func(uint32) (float64, bool) { return float64(random.IntN(99)), random.IntN(share) == 0 })
		}
	}
	for from := 0; from < n; from += 1 + random.IntN(9) {
		m.Send(Message{Value: float64(random.IntN(99)), To: uint32(random.IntN(n)), From: uint32(from)})
	}
	m.Boxes.Begin()
}

// Want returns what each vertex of this rank should receive, in order, and combined if there is a combiner.
func (m *Mail) Want() [][]float64 {
	want := make([][]float64, m.Graph.Vertices)
	for _, message := range slices.Concat(m.sent[:]...) {
		switch list := want[message.To]; {
		case m.Vertices.Retired.Has(message.To) || !m.Owns(m.Graph.Layout.Block(message.To)):
		case m.combine != nil && len(list) > 0:
			list[0] = m.combine(list[0], message.Value)
		default:
			want[message.To] = append(list, message.Value)
		}
	}
	return want
}

// A Delivery is the dense or the sparse one.
type Delivery interface {
	Deliver(p schedule.Phase, released bool)
	Open(worker, part int)
	Next(worker int) bool
	Close(worker int)
}

// Receive runs a delivery, and returns what each vertex receives. Compute, unless it is nil, is shown each call.
func (m *Mail) Receive(d Delivery, compute func(port *boxes.Port, v uint32)) [][]float64 {
	got := make([][]float64, m.Graph.Vertices)
	d.Deliver(schedule.Phase{Run: func(worker, part int) {
		port := m.Boxes.Ports[worker]
		port.Rows.Reset()
		d.Open(worker, part)
		for d.Next(worker) {
			Record(got, &port.Batch)
			for i := 0; compute != nil && i < len(port.Batch.Calls); i++ {
				compute(port, port.Batch.Calls[i].ID)
			}
		}
		d.Close(worker)
	}}, false)
	return got
}

// Record appends the messages of each call in a batch to the list of its vertex.
func Record(lists [][]float64, b *kernel.Batch) {
	for _, call := range b.Calls {
		if call.Count > 0 {
			lists[call.ID] = append(lists[call.ID], mem.Typed[float64](b.Values)[call.At:][:call.Count]...)
		}
	}
}

// Compare fails a test unless each vertex has got what it should.
func Compare(t *testing.T, got, want [][]float64) {
	t.Helper()
	for v := range want {
		if !slices.Equal(got[v], want[v]) {
			t.Errorf("vertex %d got %v, want %v", v, got[v], want[v])
			return
		}
	}
}

// NewPuller returns a puller that has room for two arrays of every channel, and that shows its broadcasts to ranks.
func (m *Mail) NewPuller(ranks remote.Ranks) *pull.Puller {
	return pull.New(pull.Config{
		Run: m.Run.Run, Kernel: m.Kernel, Schedule: m.Schedule, Boxes: m.Boxes, Retired: m.Vertices.Retired,
		Relay: ranks, Arrays: kernel.Channels, EarlyArrays: kernel.Channels, Share: m.Share(),
	})
}

// NewRanks returns the other ranks of the run, if it has any.
func (m *Mail) NewRanks() remote.Ranks {
	return remote.New(remote.Config{
		Run: m.Run.Run, Kernel: m.Kernel, Schedule: m.Schedule, Vertices: m.Vertices, Boxes: m.Boxes, Best: m.Best,
		Cluster: m.Cluster, EarlyBuffers: kernel.Channels,
	})
}

// NewPusher returns a pusher for the boxes.
func (m *Mail) NewPusher() *push.Pusher {
	return push.New(m.Run.Run, m.Kernel, m.Boxes, m.Vertices.Retired, m.Best)
}

// NewDense returns a dense delivery that has the least memory for sorting.
func (m *Mail) NewDense(puller *pull.Puller) *dense.Delivery {
	return dense.New(dense.Config{
		Run: m.Run.Run, Kernel: m.Kernel, Schedule: m.Schedule, Vertices: m.Vertices, Boxes: m.Boxes, Best: m.Best,
		Puller: puller,
	})
}

// ReceiveFromBoxes returns what each vertex receives from the messages that are in its bins.
func (m *Mail) ReceiveFromBoxes() [][]float64 {
	return m.Receive(m.NewDense(m.NewPuller(m.NewRanks())), nil)
}

// AddBroadcast has a vertex broadcast from within [Mail.Receive], as Compute would.
func AddBroadcast(port *boxes.Port, c kernel.Channel, v uint32, value float64) {
	list := mem.Ref[Message](&port.Outbox.Broadcasts[c])
	*list = append(*list, Message{Value: value, From: v})
}

// Barrier ends a superstep in which each vertex that AddBroadcast was called for has broadcast on a channel, and
// begins the next. The function is as for [Mail.Broadcast].
func (m *Mail) Barrier(c kernel.Channel, valueOf func(v uint32) (value float64, sends bool)) {
	var own, all boxes.Tally
	m.Boxes.Collect(&own)
	for _, tally := range exchange.Gather(m.Cluster, exchange.Tallies, own) {
		all.Add(&tally)
	}
	m.Boxes.Commit(&all)
	m.Boxes.Begin()
	clear(m.sent[:])
	m.expect(c, valueOf)
}
