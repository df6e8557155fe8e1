package inbox_test

import (
	"slices"
	"testing"

	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/engine/kernel"
	"github.com/pregel-go/pregel/internal/engine/mail/inbox"
	"github.com/pregel-go/pregel/internal/testing/testgraph"
	"github.com/pregel-go/pregel/internal/testing/testrun"
)

func newInbox(t *testing.T, c kernel.Combiner[float64]) (*testrun.Mail, *inbox.Inbox) {
	t.Helper()
	m := testrun.NewMail(t, testrun.New(t, testgraph.Path(60).Build(t)), c, nil)
	in := inbox.New(&m.Graph.Layout, m.Kernel, m.Vertices, m.Best, 0)
	in.Enter(0)
	return m, in
}

func TestVerticesWithMailOrAwakeGetCallsUnlessRetired(t *testing.T) {
	for _, keepRetired := range []bool{false, true} {
		m, in := newInbox(t, kernel.Sum[float64]())
		m.Vertices.Wake(2)
		m.Vertices.Wake(5)
		m.Vertices.Remove(9)
		m.Send(testrun.Message{Value: 1, To: 7}, testrun.Message{Value: 2, To: 5}, testrun.Message{Value: 4, To: 7})
		m.Send(testrun.Message{Value: 8, To: 9})
		in.KeepRetired = keepRetired
		in.TakeAwake()
		in.Fold(m.Boxes.Direct, kernel.DirectStream)
		want := []kernel.Call{{ID: 2, At: 2}, {ID: 5, At: 5, Count: 1}, {ID: 7, At: 7, Count: 1, Vote: kernel.Halt}}
		if keepRetired {
			want = append(want, kernel.Call{ID: 9, At: 9, Count: 1, Vote: kernel.Halt})
		}
		var batch kernel.Batch
		if !in.Next(&batch) || !slices.Equal(batch.Calls, want) || mem.Typed[float64](batch.Values)[7] != 5 {
			t.Errorf("the calls are %v", batch.Calls)
		}
		if !in.Empty() || in.Next(&batch) {
			t.Error("the inbox is not empty")
		}
	}
}

func TestAReleasedMessageIsDeliveredThoughItEqualsTheBest(t *testing.T) {
	m, in := newInbox(t, kernel.Improve[float64]())
	mem.Typed[float64](m.Best.Slice)[3] = 5
	m.Send(testrun.Message{Value: 5, To: 3})
	in.Fold(m.Boxes.Direct, kernel.DirectStream)
	if !in.Empty() {
		t.Error("a new message that only equals the best was accepted")
	}
	in.FoldReleased(m.Boxes.Direct)
	if in.Empty() {
		t.Error("the released message was refused")
	}
}

func TestListsAreSortedInPartsAndAHubAsksForMemory(t *testing.T) {
	m, in := newInbox(t, kernel.Combiner[float64]{})
	const hub, hubMessages = 31, 200
	for i := range uint32(hubMessages) {
		m.Send(testrun.Message{Value: float64(i), To: i * 7 % 30, From: i / 4})
		m.Send(testrun.Message{Value: float64(i), To: hub, From: i / 4})
	}
	var asked []int64
	lists := inbox.NewLists(in, 160, func(bytes int64) { asked = append(asked, bytes) })
	lists.Open(m.Boxes.AppendInbound(nil), nil)
	got, batches := make([][]float64, m.Graph.Vertices), 0
	for batch := new(kernel.Batch); lists.Next(batch); batches++ {
		testrun.Record(got, batch)
	}
	testrun.Compare(t, got, m.Want())
	if batches < 10 || !slices.Contains(asked, 8*hubMessages) {
		t.Errorf("there were %d batches, and memory was asked for %v", batches, asked)
	}
}
