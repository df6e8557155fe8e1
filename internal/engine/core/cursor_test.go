package core_test

import (
	"slices"
	"testing"

	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/engine/core"
	"github.com/pregel-go/pregel/internal/engine/kernel"
	"github.com/pregel-go/pregel/internal/storage/csr"
	"github.com/pregel-go/pregel/internal/testing/testgraph"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/internal/testing/testrun"
)

func newContext(t *testing.T, sent *[]testrun.Message) *core.Context {
	t.Helper()
	r := testrun.New(t, testgraph.Path(5).Build(t))
	k, c := kernel.New(kernel.Sum[float64](), nil, r.Graph.Weights), new(core.Context)
	c.Init(r.Run, 0, k)
	c.Outbox = k.NewOutbox(func(m kernel.Messages) { *sent = append(*sent, mem.Typed[testrun.Message](m)...) })
	return c
}

func TestASecondBroadcastOnAChannelBecomesDirectMessages(t *testing.T) {
	var sent []testrun.Message
	c := newContext(t, &sent)
	c.ID = 2
	core.BroadcastAlong(c, 1, kernel.Plus, 10.0)
	core.BroadcastAlong(c, 1, kernel.Plus, 20.0)
	c.Outbox.Sends.Flush()
	kept := mem.Typed[testrun.Message](c.Outbox.Broadcasts[kernel.ChannelOf(csr.Out, kernel.Plus)])
	want := []testrun.Message{{Value: 21, To: 1, From: 2}, {Value: 21, To: 3, From: 2}}
	if !slices.Equal(kept, []testrun.Message{{Value: 10, From: 2}}) || !slices.Equal(sent, want) {
		t.Errorf("it kept %v, and sent %v", kept, sent)
	}
}

func TestMisuseIsThrown(t *testing.T) {
	c := newContext(t, nil)
	testkit.Fails(t, testrun.Caught(func() { core.Send(c, 5, 1.0) }), "sent to ID 5")
	testkit.Fails(t, testrun.Caught(func() { c.Sender() }), "Sender is known only")
}

func TestRandomNumbersDependOnlyOnSeedVertexAndSuperstep(t *testing.T) {
	c, seen := newContext(t, nil), map[uint64]bool{}
	draw := func(v uint32, superstep int) uint64 {
		c.ID, c.Run.Superstep = v, superstep
		return c.Random().Uint64()
	}
	first := draw(1, 0)
	for _, x := range []uint64{first, draw(1, 0), draw(2, 0), draw(1, 1)} {
		seen[x] = true
	}
	if len(seen) != 4 || draw(1, 0) != first {
		t.Errorf("of four draws %d differ, or the first cannot be repeated", len(seen))
	}
}
