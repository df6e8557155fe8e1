package dense_test

import (
	"slices"
	"sync"
	"testing"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/engine/kernel"
	"github.com/pregel-go/pregel/internal/engine/mail/boxes"
	"github.com/pregel-go/pregel/internal/engine/schedule"
	"github.com/pregel-go/pregel/internal/testing/testgraph"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/internal/testing/testrun"
)

func TestOnlyBlocksWithWorkAreVisited(t *testing.T) {
	m := testrun.NewMail(t, testrun.New(t, testgraph.Path(5000).Build(t)), kernel.Sum[float64](), nil)
	m.Vertices.Wake(10)
	m.Send(testrun.Message{Value: 1, To: 4990})
	var mu sync.Mutex
	var visited []int
	m.NewDense(m.NewPuller(m.NewRanks())).Deliver(schedule.Phase{Run: func(_, block int) {
		mu.Lock()
		defer mu.Unlock()
		visited = append(visited, block)
	}}, false)
	slices.Sort(visited)
	last := m.Graph.Layout.Block(4990)
	if !slices.Equal(visited, []int{0, last}) || m.Boxes.Direct.Holds(last) {
		t.Errorf("of %d blocks, it visited %v, or it has left the message", m.Graph.Blocks, visited)
	}
}

func TestBroadcastsAreCountedAndKeptForTheNextSuperstep(t *testing.T) {
	testkit.Seeds(t, 60, func(t *testing.T, seed int) {
		m := testrun.NewMail(t, testrun.New(t, testrun.Graph(t, seed)), testrun.Combiner(seed), nil)
		delivery, every := m.NewDense(m.NewPuller(m.NewRanks())), uint32(1+seed%3)
		m.Vertices.WakeAll()
		m.Receive(delivery, func(port *boxes.Port, v uint32) {
			if v%every == 0 {
				testrun.AddBroadcast(port, 0, v, float64(v))
			}
		})
		m.Barrier(0, func(v uint32) (float64, bool) { return float64(v), v%every == 0 })
		var arcs int64
		for v := uint32(0); int(v) < m.Graph.Vertices; v += every {
			arcs += int64(m.Public.Degree(graph.ID(v), graph.Out))
		}
		if m.Boxes.Arcs[0] != arcs {
			t.Errorf("%d arcs were counted, want %d", m.Boxes.Arcs[0], arcs)
		}
		m.NewPusher().Push()
		testrun.Compare(t, m.Receive(delivery, nil), m.Want())
	})
}

func TestNothingIsReadAheadForABlockThatHasRetired(t *testing.T) {
	m := testrun.NewMail(t, testrun.New(t, testgraph.Path(5000).Build(t)), kernel.Sum[float64](), nil)
	for v := range m.Graph.Layout.Starts[1] {
		m.Vertices.Remove(v)
	}
	delivery := m.NewDense(m.NewPuller(m.NewRanks()))
	for block := range 2 {
		if _, live := delivery.Request(0, block); live != (block == 1) {
			t.Errorf("block %d is live: %v", block, live)
		}
	}
}
