package inbox_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/engine/kernel"
	"github.com/pregel-go/pregel/internal/engine/mail/best"
	"github.com/pregel-go/pregel/internal/engine/mail/boxes"
	"github.com/pregel-go/pregel/internal/engine/mail/inbox"
	"github.com/pregel-go/pregel/internal/storage/shuffle"
	"github.com/pregel-go/pregel/internal/testing/testgraph"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/internal/testing/testrun"
	"github.com/pregel-go/pregel/spill"
)

// A note is a message that counts how often notes are decoded.
type note struct{ text string }

var notesDecoded int

func (n *note) MarshalBinary() ([]byte, error) { return []byte(n.text), nil }

func (n *note) UnmarshalBinary(data []byte) error {
	n.text = string(data)
	notesDecoded++
	return nil
}

// deliver sends messages to one block through two boxes, and checks the lists that its vertices get. The first box
// spills, and the second box stays on the heap. It returns how many messages were delivered, and how many bytes were
// spilled by sending and by sorting.
func deliver[M comparable](t *testing.T, seed int, memory int64, message func(int) M) (n int, sent, split int64) {
	t.Helper()
	const vertices, hub, retired = 64, 31, 40
	r, random := testrun.New(t, testgraph.Path(vertices).Build(t)), testkit.Rand(seed)
	r.Vertices.Remove(retired)
	k, budget := kernel.New(kernel.Combiner[M]{}, nil, r.Graph.Weights), spill.Always(t.TempDir())
	scratch := testkit.Closing[*spill.Scratch](t)(budget.NewScratch(), nil)
	var inbound []boxes.Inbound
	want := make([][]M, vertices)
	for _, room := range []int64{0, 1 << 30} {
		pool := shuffle.NewPool(k.Kind, shuffle.Config{
			Budget: budget, Scratch: scratch, Workers: 2, Bins: 1, Memory: room, MaxChunk: 200,
		})
		defer pool.Close()
		box := pool.NewBox(1, true)
		for i := range 2000 {
			m := kernel.Message[M]{Value: message(random.IntN(1000)), To: random.Uint32N(vertices), From: uint32(i / 7)}
			if i%5 == 0 {
				m.To = hub
			}
			box.Lane(int(m.From/10%2)).Append(0, mem.Untyped(k.Kind.Type, []kernel.Message[M]{m}))
			if m.To != retired {
				want[m.To] = append(want[m.To], m.Value)
				n++
			}
		}
		box.Settle()
		inbound = append(inbound, boxes.Inbound{Box: box})
	}
	sent, notesDecoded = budget.Spilled(), 0

	in := inbox.New(&r.Graph.Layout, k, r.Vertices, best.New(r.Run, k, r.Schedule, r.Share()), 0)
	in.Enter(0)
	lists := inbox.NewLists(in, memory, func(int64) {})
	lists.Open(inbound, nil)
	got := make([][]M, vertices)
	for batch := new(kernel.Batch); lists.Next(batch); {
		for _, call := range batch.Calls {
			got[call.ID] = append(got[call.ID], mem.Typed[M](batch.Values)[call.At:][:call.Count]...)
		}
	}
	for v := range want {
		if !slices.Equal(got[v], want[v]) {
			t.Fatalf("with %d bytes, vertex %d got %v, want %v", memory, v, got[v], want[v])
		}
	}
	return n, sent, budget.Spilled() - sent
}

func TestEachMessageIsDecodedOnce(t *testing.T) {
	for seed, memory := range []int64{100, 3000, 40_000, 1 << 20} {
		n, _, _ := deliver(t, seed, memory, func(i int) note { return note{fmt.Sprint(i, strings.Repeat("x", i%30))} })
		if notesDecoded != n {
			t.Errorf("with %d bytes, %d messages took %d decodings", memory, n, notesDecoded)
		}
	}
}

func TestOnlyABinOfManyStretchesIsSplitAndOnlyOnce(t *testing.T) {
	for seed, memory := range []int64{100, 3000, 1 << 20} {
		// The message is too wide to be narrowed, so that it takes the same bytes in any piece.
		_, sent, split := deliver(t, seed, memory, func(i int) [10]int32 { return [10]int32{9: int32(i)} })
		want := 2 * sent // Half of the messages were not spilled by their senders.
		if memory == 1<<20 {
			want = 0
		}
		if split != want {
			t.Errorf("with %d bytes, the split wrote %d bytes, want %d", memory, split, want)
		}
		deliver(t, seed, memory, func(i int) int { return i })
	}
}
