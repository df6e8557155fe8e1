package boxes_test

import (
	"math"
	"slices"
	"testing"

	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/engine/kernel"
	"github.com/pregel-go/pregel/internal/engine/mail/boxes"
	"github.com/pregel-go/pregel/internal/engine/schedule"
	"github.com/pregel-go/pregel/internal/storage/csr"
	"github.com/pregel-go/pregel/internal/testing/testgraph"
	"github.com/pregel-go/pregel/internal/testing/testrun"
)

func TestRoutingVisitsTheSendersBlocksAndUsesTheBroadcastsUp(t *testing.T) {
	m := testrun.NewMail(t, testrun.New(t, testgraph.Path(5000).Build(t)), kernel.Sum[float64](), nil)
	const channel, sender = 2, 4000
	m.Broadcast(channel, func(v uint32) (float64, bool) { return 7, v == sender })
	if arcs := m.Boxes.Begin(); arcs != 2 || !slices.Equal(m.Boxes.Active, []kernel.Channel{channel}) {
		t.Fatalf("there are %d arcs on the channels %v", arcs, m.Boxes.Active)
	}
	var seen []testrun.Message
	m.Boxes.Route(schedule.Phase{Run: func(worker, block int) {
		list := boxes.Gather(m.Untyped(), m.Boxes.Broadcasts[channel], worker, block)
		seen = append(seen, mem.Typed[testrun.Message](list)...)
	}})
	if !slices.Equal(seen, []testrun.Message{{Value: 7, From: sender}}) || m.Boxes.Count != 2 {
		t.Errorf("the phase saw %v, and %d messages are counted", seen, m.Boxes.Count)
	}
	inbound := m.Boxes.AppendInbound(nil)
	if len(inbound) != 2 || inbound[0].Stream != channel || inbound[1].Stream != kernel.DirectStream {
		t.Errorf("the inbound boxes are %v", inbound)
	}
	if m.Boxes.Begin() != 0 || m.Boxes.Broadcasts[channel].Holds(m.Graph.Layout.Block(sender)) {
		t.Error("the broadcast is still there")
	}
}

func TestWhatIsSentBecomesTheNextSuperstepsMail(t *testing.T) {
	m := testrun.NewMail(t, testrun.New(t, testgraph.Path(10).Build(t)), kernel.Sum[float64](), nil)
	m.Boxes.Post(m.Boxes.Later, 1, m.Untyped(testrun.Message{Value: 1, To: 3}))
	m.Boxes.Ports[1].Tally.CountDirect(1)
	m.Boxes.Ports[2].Tally.CountBroadcasts(m.Kernel, 0, m.Untyped(testrun.Message{}), 5)
	var total boxes.Tally
	m.Boxes.Collect(&total)
	m.Boxes.Commit(&total)
	if total.Messages != 6 || total.Quiet() || m.Boxes.Count != 1 || m.Boxes.Arcs[0] != 5 {
		t.Errorf("the total is %+v", total)
	}
	if m.Boxes.Direct.Len(0) != 1 || m.Boxes.Later.Len(0) != 0 || m.Boxes.Ports[1].Tally.Messages != 0 {
		t.Error("the message has not moved, or is still counted at its port")
	}
}

func TestBroadcastsAreAlikeOnlyIfAllAreEqualAndUnweighted(t *testing.T) {
	k := kernel.New(kernel.Min[float64](), nil, csr.WeightStats{})
	for _, c := range []struct {
		first, second float64
		channel       kernel.Channel
		alike         bool
	}{
		{3, 3, 0, true},
		{3, 4, 0, false},
		{3, 3, kernel.ChannelOf(csr.Out, kernel.Plus), false},
		{0, math.Copysign(0, -1), 0, false},
	} {
		var total boxes.Tally
		for _, value := range []float64{c.first, c.second} {
			var own boxes.Tally
			own.CountBroadcasts(k, c.channel, mem.SliceOf([]testrun.Message{{Value: value}}), 1)
			total.Add(&own)
			total.Add(new(boxes.Tally))
		}
		if total.Alike() != c.alike {
			t.Errorf("%+v is judged wrongly", c)
		}
	}
}
