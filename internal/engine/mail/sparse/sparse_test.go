package sparse_test

import (
	"testing"

	"github.com/pregel-go/pregel/internal/engine/mail/boxes"
	"github.com/pregel-go/pregel/internal/engine/mail/sparse"
	"github.com/pregel-go/pregel/internal/testing/testgraph"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/internal/testing/testrun"
)

func newDelivery(m *testrun.Mail) *sparse.Delivery {
	return sparse.New(sparse.Config{
		Run: m.Run.Run, Kernel: m.Kernel, Schedule: m.Schedule, Vertices: m.Vertices, Boxes: m.Boxes, Best: m.Best,
		Limit: 1 << 20, TileMemory: 1 << 20,
	})
}

func TestTheListsDeliverWhatWasInTheBoxes(t *testing.T) {
	testkit.Seeds(t, 60, func(t *testing.T, seed int) {
		m := testrun.NewMail(t, testrun.New(t, testrun.Graph(t, seed)), testrun.Combiner(seed), nil)
		m.Fill(seed)
		delivery := newDelivery(m)
		delivery.Enter()
		testrun.Compare(t, m.Receive(delivery, nil), m.Want())
	})
}

// The supersteps are many and wide enough for the regions to be shared out and moved.
func TestMessagesCrossRegionsAndSurviveLeaving(t *testing.T) {
	for seed := range 5 {
		m := testrun.NewMail(t, testrun.New(t, testgraph.Path(3000).Build(t)), testrun.Combiner(seed), nil)
		delivery := newDelivery(m)
		m.Broadcast(0, func(v uint32) (float64, bool) { return float64(v), true })
		delivery.Enter()
		for superstep := range uint32(40) {
			sends := func(v uint32) (float64, bool) { return float64(v + superstep), v < 3000-60*superstep }
			want := m.Want()
			testrun.Compare(t, m.Receive(delivery, func(port *boxes.Port, v uint32) {
				if value, sending := sends(v); sending {
					testrun.AddBroadcast(port, 0, v, value)
				}
			}), want)
			m.Barrier(0, sends)
		}
		delivery.Leave()
		m.NewPusher().Push()
		testrun.Compare(t, m.ReceiveFromBoxes(), m.Want())
	}
}
