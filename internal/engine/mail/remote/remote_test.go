package remote_test

import (
	"math"
	"testing"

	"github.com/pregel-go/pregel/internal/engine/kernel"
	"github.com/pregel-go/pregel/internal/engine/mail/boxes"
	"github.com/pregel-go/pregel/internal/engine/mail/remote"
	"github.com/pregel-go/pregel/internal/testing/testgraph"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/internal/testing/testrun"
)

func TestEachRankReceivesWhatOneProcessWould(t *testing.T) {
	testkit.Seeds(t, 60, func(t *testing.T, seed int) {
		combiner, pulled := testrun.Combiner(seed), seed/10%2 == 0
		if combiner.Folding.Custom { // Ranks may group the messages differently, so the function must be associative.
			combiner = kernel.Func(func(_, b float64) float64 { return b })
		}
		testrun.OnRanks(t, testrun.Graph(t, seed), 2+seed%3, func(r *testrun.Run) {
			m := testrun.NewMail(t, r, combiner, nil)
			ranks := m.NewRanks()
			defer ranks.Close()
			puller := m.NewPuller(ranks)
			m.Fill(seed)
			if pulled {
				ranks.BeginPull(puller.Begin(false))
				puller.LayOut()
				ranks.EndPull()
			} else {
				m.NewPusher().Push()
			}
			ranks.Ship(!pulled, true)
			testrun.Compare(t, m.Receive(m.NewDense(puller), nil), m.Want())
		})
	})
}

func TestBroadcastsThatLeaveEarlyArrive(t *testing.T) {
	testrun.OnRanks(t, testgraph.Path(5000).Build(t), 3, func(r *testrun.Run) {
		m := testrun.NewMail(t, r, kernel.Sum[float64](), nil)
		ranks := m.NewRanks()
		defer ranks.Close()
		puller := m.NewPuller(ranks)
		delivery := m.NewDense(puller)
		m.Broadcast(0, func(uint32) (float64, bool) { return 1, true })
		m.Boxes.Begin()
		for superstep := range uint32(3) {
			ranks.BeginPull(puller.Begin(false))
			puller.LayOut()
			ranks.EndPull()
			ranks.Anticipate()
			if !ranks.WantsEarly(0) {
				t.Error("every vertex has sent, but the next broadcasts do not leave early")
			}
			got := m.Receive(delivery, func(port *boxes.Port, v uint32) {
				testrun.AddBroadcast(port, 0, v, float64(v+superstep))
			})
			ranks.AwaitEarly()
			testrun.Compare(t, got, m.Want())
			m.Barrier(0, func(v uint32) (float64, bool) { return float64(v + superstep), true })
		}
	})
}

func TestTheRanksAgreeOnTheLowestBucket(t *testing.T) {
	standings := []remote.Standing{{Lowest: math.MaxInt}, {Found: true, Lowest: 7}, {Found: true, Lowest: 4}}
	testrun.OnRanks(t, testgraph.Path(500).Build(t), len(standings), func(r *testrun.Run) {
		ranks := testrun.NewMail(t, r, kernel.Sum[float64](), nil).NewRanks()
		if got := ranks.Agree(standings[r.Cluster.Rank]); got != standings[2] {
			t.Errorf("rank %d has %+v", r.Cluster.Rank, got)
		}
		if !ranks.Agree(remote.Standing{Busy: r.Cluster.Rank == 1}).Busy {
			t.Error("one busy rank does not count")
		}
	})
}
