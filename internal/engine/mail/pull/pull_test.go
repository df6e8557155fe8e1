package pull_test

import (
	"testing"

	"github.com/pregel-go/pregel/internal/engine/kernel"
	"github.com/pregel-go/pregel/internal/engine/mail/boxes"
	"github.com/pregel-go/pregel/internal/engine/mail/pull"
	"github.com/pregel-go/pregel/internal/testing/testgraph"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/internal/testing/testrun"
)

func TestVerticesPullWhatTheyWouldBePushed(t *testing.T) {
	testkit.Seeds(t, 60, func(t *testing.T, seed int) {
		m := testrun.NewMail(t, testrun.New(t, testrun.Graph(t, seed)), testrun.Combiner(seed), nil)
		m.Fill(seed)
		puller := m.NewPuller(m.NewRanks())
		puller.Begin(false)
		puller.LayOut()
		testrun.Compare(t, m.Receive(m.NewDense(puller), nil), m.Want())
		if puller.Pulling() {
			t.Error("the delivery has not ended the pulling")
		}
	})
}

func TestBroadcastsThatAreLaidOutEarlyCanBePulledOrRecalled(t *testing.T) {
	for _, recall := range []bool{false, true} {
		m := testrun.NewMail(t, testrun.New(t, testgraph.Path(5000).Build(t)), kernel.Sum[float64](), nil)
		puller := m.NewPuller(m.NewRanks())
		delivery := m.NewDense(puller)
		m.Broadcast(0, func(uint32) (float64, bool) { return 1, true })
		m.Boxes.Begin()
		puller.Begin(false)
		puller.LayOut()
		puller.Anticipate()
		m.Receive(delivery, func(port *boxes.Port, v uint32) {
			if v%3 == 0 {
				testrun.AddBroadcast(port, 0, v, float64(v))
			}
		})
		if m.Boxes.Broadcasts[0].Holds(0) {
			t.Error("the broadcasts were not laid out early")
		}
		m.Barrier(0, func(v uint32) (float64, bool) { return float64(v), v%3 == 0 })
		if recall {
			puller.Recall()
			m.NewPusher().Push()
		} else {
			puller.Begin(false)
			puller.LayOut()
		}
		testrun.Compare(t, m.Receive(delivery, nil), m.Want())
	}
}

func TestAPullerWithoutAnArrayIsNotReady(t *testing.T) {
	m := testrun.NewMail(t, testrun.New(t, testgraph.Path(100).Build(t)), kernel.Sum[float64](), nil)
	m.Broadcast(0, func(uint32) (float64, bool) { return 1, true })
	m.Boxes.Begin()
	for arrays := range 2 {
		puller := pull.New(pull.Config{Run: m.Run.Run, Kernel: m.Kernel, Boxes: m.Boxes, Arrays: arrays})
		if puller.Ready() != (arrays > 0) {
			t.Errorf("with %d arrays, ready is %v", arrays, puller.Ready())
		}
	}
}
