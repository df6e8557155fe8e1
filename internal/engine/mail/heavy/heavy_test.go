package heavy_test

import (
	"slices"
	"testing"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/engine/buckets"
	"github.com/pregel-go/pregel/internal/engine/kernel"
	"github.com/pregel-go/pregel/internal/engine/mail/boxes"
	"github.com/pregel-go/pregel/internal/engine/mail/heavy"
	"github.com/pregel-go/pregel/internal/storage/csr"
	"github.com/pregel-go/pregel/internal/testing/testgraph"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/internal/testing/testrun"
	"github.com/pregel-go/pregel/spill"
)

const width = 16 // of a bucket

// An offer is what a vertex is offered by a sender.
type offer struct {
	value  float64
	sender uint32
}

// winners has three supersteps of broadcasts pushed, with or without a backlog. It returns the best offer that each
// vertex has had in the end, and whether any broadcast was put off.
func winners(t *testing.T, g *graph.Graph, putOff bool) (best []offer, waited bool) {
	t.Helper()
	bucket := func(x float64) int { return int(x / width) }
	m := testrun.NewMail(t, testrun.New(t, g), kernel.Improve[float64](), bucket)
	held := buckets.New(m.Run.Run, m.Kernel, m.Pool())
	defer held.Close()
	m.Bucket = 0
	backlog := heavy.New(heavy.Config{
		Run: m.Run.Run, Kernel: m.Kernel, Schedule: m.Schedule, Vertices: m.Vertices, Boxes: m.Boxes, Best: m.Best,
		Buckets: held,
	})
	best = make([]offer, g.Vertices())
	delivery := m.NewDense(m.NewPuller(m.NewRanks()))
	for superstep := range uint32(3) {
		for side := range csr.Side(m.Graph.Sides()) {
			m.Broadcast(kernel.ChannelOf(side, kernel.Plus), func(v uint32) (float64, bool) {
				return float64(v % 2), v%3 == 2-superstep
			})
		}
		m.Boxes.Begin()
		if !putOff || !backlog.PushLight() {
			m.NewPusher().Push()
		}
		waited = waited || backlog.Pending()
		m.Receive(delivery, func(port *boxes.Port, v uint32) {
			at := v - m.Graph.Layout.Starts[m.Graph.Layout.Block(v)]
			best[v] = offer{mem.Typed[float64](port.Batch.Values)[at], port.Batch.Sender(at)}
		})
	}
	backlog.CatchUp()
	held.EachHeld(func(_ int, messages kernel.Messages) {
		for _, late := range mem.Typed[testrun.Message](messages) {
			best[late.To] = offer{late.Value, late.From}
		}
	})
	return best, waited
}

func TestTheSameOffersWinThoughTheHeavyOnesAreMadeLate(t *testing.T) {
	testkit.Seeds(t, 16, func(t *testing.T, seed int) {
		random := testkit.Rand(seed)
		spec := testgraph.Spec{N: 400, Undirected: seed%2 == 0}
		for range 3 * spec.N {
			weight := float64(50 * (1 + random.IntN(20))) // There are many ties.
			spec.Edges = append(spec.Edges, testgraph.Edge{
				From: random.IntN(spec.N), To: random.IntN(spec.N), Weight: weight,
			})
		}
		g := spec.BuildWith(t, graph.Options{Budget: spill.Always(t.TempDir())})
		want, _ := winners(t, g, false)
		got, waited := winners(t, g, true)
		if !waited || !slices.Equal(got, want) {
			t.Errorf("waited is %v, and the winners are\n%v, want\n%v", waited, got, want)
		}
	})
}
