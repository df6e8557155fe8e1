package push_test

import (
	"testing"

	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/engine/kernel"
	"github.com/pregel-go/pregel/internal/storage/csr"
	"github.com/pregel-go/pregel/internal/testing/testgraph"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/internal/testing/testrun"
)

func TestEachArcGetsAMessage(t *testing.T) {
	testkit.Seeds(t, 60, func(t *testing.T, seed int) {
		m := testrun.NewMail(t, testrun.New(t, testrun.Graph(t, seed)), testrun.Combiner(seed), nil)
		m.Fill(seed)
		m.NewPusher().Push()
		testrun.Compare(t, m.ReceiveFromBoxes(), m.Want())
	})
}

// pushed returns how many messages the boxes have on a channel.
func pushed(m *testrun.Mail, c kernel.Channel) (n int64) {
	for block := range m.Graph.Blocks {
		n += m.Boxes.Pushed[c].Len(block)
	}
	return n
}

func TestPushingOnceLeavesOutOnlyMessagesThatLose(t *testing.T) {
	testkit.Seeds(t, 48, func(t *testing.T, seed int) {
		m := testrun.NewMail(t, testrun.New(t, testrun.Graph(t, seed)), kernel.First[float64](), nil)
		pusher := m.NewPusher()
		for superstep := range uint32(2) {
			m.Broadcast(0, func(v uint32) (float64, bool) { return float64(v), v%3 != superstep })
			if m.Boxes.Begin() == 0 {
				return
			}
			pusher.PushOnce()
			if most := int64(m.Graph.Vertices * m.Graph.Blocks); pushed(m, 0) > most {
				t.Errorf("%d messages were made, which is more than one from each block to each vertex", pushed(m, 0))
			}
			testrun.Compare(t, m.ReceiveFromBoxes(), m.Want())
		}
	})
}

func TestAnOfferThatImprovesNothingIsNotMade(t *testing.T) {
	m := testrun.NewMail(t, testrun.New(t, testgraph.Path(3).Build(t)), kernel.Improve[float64](), nil)
	c := kernel.ChannelOf(csr.Out, kernel.Plus)
	copy(mem.Typed[float64](m.Best.Slice), []float64{6, 5, 7})
	m.Broadcast(c, func(v uint32) (float64, bool) { return 5, v == 1 })
	m.Boxes.Begin()
	m.NewPusher().Push()
	if n := pushed(m, c); n != 1 {
		t.Errorf("%d offers were made, want only that to vertex 2", n)
	}
}
