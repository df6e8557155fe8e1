package cli_test

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/cli"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/graph/format"
	"github.com/pregel-go/pregel/internal/testing/testgraph"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/spill"
	"github.com/pregel-go/pregel/vertex"
)

// gossip sends each vertex's own ID in every way, so that a message shows its true sender.
func gossip(v *intVertex, _ []int) {
	random, own := v.Rand(), int(v.ID())
	switch {
	case v.Superstep() == 5:
		v.VoteToHalt()
		return
	case v.Superstep() < 2: // All vertices send, so that the next broadcasts are laid out early.
		v.Broadcast(own)
		return
	case random.IntN(20) == 0:
		v.Retire()
	}
	for range random.IntN(3) {
		v.BroadcastAlong([]graph.Direction{graph.Out, graph.In, graph.Both}[random.IntN(3)], own)
		v.Send(vertex.ID(random.IntN(v.Graph().Vertices())), own)
	}
}

// vandal gossips while it removes and restores vertices, and adds edges.
type vandal struct{ editor *vertex.Editor }

func (p *vandal) Setup(s *vertex.Setup) { p.editor = vertex.NewEditor(s, 0) }

func (p *vandal) Compute(v *intVertex, messages []int) {
	gossip(v, messages)
	random := v.Rand()
	other := vertex.ID(random.IntN(v.Graph().Vertices()))
	switch choice := random.IntN(10); {
	case v.Superstep() > 3:
	case choice == 0:
		p.editor.RemoveVertex(v, other)
	case choice < 5:
		p.editor.AddVertex(v, other)
	default:
		p.editor.AddEdge(v, v.ID(), other, 1)
	}
}

func TestATraceKnowsTheSenderOfEachMessage(t *testing.T) {
	var text strings.Builder
	for random := testkit.Rand(1); text.Len() < 8000; {
		fmt.Fprintln(&text, random.IntN(400), random.IntN(1+random.IntN(400)))
	}
	file, store := testkit.File(t, "g.txt", text.String()), filepath.Join(t.TempDir(), "g.store")
	var reading format.Options
	reading.Store = store
	g, err := format.Read(t.Context(), file, reading)
	testkit.Check(t, err)
	testkit.Check(t, g.Close())

	var messages atomic.Int64
	trace := bsp.Trace(func(call bsp.Call) {
		messages.Add(int64(len(call.Received)))
		if !slices.EqualFunc(call.Received, call.Senders, func(m any, from vertex.ID) bool { return m == int(from) }) {
			t.Errorf("superstep %d: received %v from %v", call.Superstep, call.Received, call.Senders)
		}
	})
	check := func(ranks int, program vertex.Program[int, int], option bsp.Option, args ...string) {
		t.Helper()
		testkit.Check(t, onRanks(t.Context(), ranks, program, append(args, "--workers", "2"), trace, option))
		if messages.Swap(0) < 20 {
			t.Errorf("the trace of %v on %d ranks has too few messages", args, ranks)
		}
	}
	for _, ranks := range []int{1, 3} {
		check(ranks, script(gossip), bsp.Options(bsp.Start(7, 7), bsp.Start(300, 300)), file)
		check(ranks, script(gossip), bsp.Deliver(bsp.Push), file, "--duplicates", "keep")
		check(ranks, script(gossip), bsp.Deliver(bsp.Pull), file, "--duplicates", "keep")
		check(ranks, new(vandal), bsp.Option{}, file)
	}
	check(1, script(gossip), bsp.Memory(spill.Always(t.TempDir())), store)
	saving := []string{store, "--checkpoint", t.TempDir(), "--checkpoint-every", "4", "--resume"}
	testkit.Fails(t, onRanks(t.Context(), 1, script(gossip), append(saving, "--max-supersteps", "4")), "still active")
	check(2, script(gossip), bsp.Option{}, saving...)
}

// combined is a script with a combiner.
type combined struct {
	script
	combiner vertex.Combiner[int]
}

func (c combined) Combiner() vertex.Combiner[int] { return c.combiner }

func TestATraceShowsSendersUnderEveryCombiner(t *testing.T) {
	file := testkit.File(t, "g.txt", "a hub\nb hub\nhub a\n")
	once := script(func(v *intVertex, _ []int) {
		if v.Superstep() == 0 {
			v.Broadcast(int('z' - named(v)[0]))
		}
		v.VoteToHalt()
	})
	for want, combiner := range map[string]vertex.Combiner[int]{
		"[25 from a, 24 from b];": {},
		"[49] merged from a, b;":  vertex.Sum[int](),
		"[25 from a];":            vertex.First[int](),
		"[24 from b];":            vertex.Improving[int](),
	} {
		_, log, err := runOn(t, cli.Program("p", combined{once, combiner}), file, "--trace", "hub")
		testkit.Check(t, err)
		if !strings.Contains(log, "superstep 1, vertex hub: received "+want) {
			t.Errorf("%q is not in\n%s", want, log)
		}
	}
}

type hoard struct {
	Seen []int
	Note string
}

// hoarder keeps its messages, answers each neighbour, and emits its edges.
type hoarder struct{ rows *vertex.Rows[graph.Arc] }

func (p *hoarder) Setup(s *vertex.Setup) { p.rows = vertex.NewRows[graph.Arc](s) }

func (p *hoarder) Compute(v *vertex.Vertex[hoard, int], messages []int) {
	if v.Superstep() == 0 {
		v.Broadcast(7)
	} else if v.Superstep() == 1 {
		*v.Value() = hoard{slices.Clone(messages), strings.Repeat("é", 100)}
		for i, u := range v.Neighbors(graph.In) {
			v.Send(u, 1)
			p.rows.Emit(v, v.Arc(graph.In, i))
		}
	}
	v.VoteToHalt()
}

func TestATraceShortensLongListsAndShowsRows(t *testing.T) {
	var star strings.Builder
	for v := 1; v <= 100; v++ {
		fmt.Fprintln(&star, v, 0)
	}
	_, log, err := runOn(t, cli.Program("p", new(hoarder)), testkit.File(t, "star.txt", star.String()), "--trace", "0")
	testkit.Check(t, err)
	for _, want := range []string{
		"received [7 from 1, 7 from 2, ", "7 from 8, (92 more)]; held", "now {Seen:[7 7 7 7 7 7 7 7 (92 more)] Note:",
		`"` + strings.Repeat("é", 80) + `" (20 more)}`, "1 to 8, (92 more); emitted 1->0, ", "8->0, (92 more); halted",
	} {
		if !strings.Contains(log, want) {
			t.Errorf("%q is not in\n%s", want, log)
		}
	}
}

func TestDescribeLeavesNothingOut(t *testing.T) {
	g := testgraph.Path(2).Build(t)
	before := make([]int, 50)
	after := append(make([]int, 49), 1)
	call := bsp.Call{Before: before, After: after, Received: slices.Repeat([]any{3}, 20)}
	want := fmt.Sprintf("received %v; held %v, now %v; sent nothing; stays awake", call.Received, before, after)
	if got := call.Describe(g); got != want {
		t.Errorf("the description is %s", got)
	}
	if got := call.Summarize(g); !strings.Contains(got, "(42 more)], now [") {
		t.Errorf("the summary hides that the value has changed: %s", got)
	}
}
