package values_test

import (
	"strings"
	"testing"

	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/engine/values"
	"github.com/pregel-go/pregel/internal/testing/testgraph"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/internal/testing/testrun"
)

// A note is a value that counts how often notes are decoded.
type note struct{ text string }

var notesDecoded int

func (n *note) MarshalBinary() ([]byte, error) { return []byte(n.text), nil }

func (n *note) UnmarshalBinary(data []byte) error {
	n.text = string(data)
	notesDecoded++
	return nil
}

func TestAFewValuesAreReadAndWrittenWithoutTheirBlock(t *testing.T) {
	const n, steps, size = 40_000, 400, 200
	r, random := testrun.New(t, testgraph.Path(n).Build(t)), testkit.Rand(1)
	store, want, starts := values.New(r.Run, mem.TypeFor[note](), 0), make([]note, n), r.Graph.Layout.Starts
	defer store.Free()
	const blocks = 3 // The other blocks stay zero.
	for block := range blocks {
		open := store.Open(0, block)
		for i := range open.Len() {
			want[int(starts[block])+i].text = strings.Repeat("a", size)
		}
		copy(mem.Typed[note](open), want[starts[block]:])
		store.Close(0, block, open, open.Len())
	}
	store.Flush()
	blockBytes := r.Budget.Spilled() / blocks

	// step visits one vertex of a block, and returns how many bytes that has written.
	step := func(change bool) int64 {
		before, block, worker := r.Budget.Spilled(), random.IntN(blocks), random.IntN(r.Workers)
		open := store.OpenLazily(worker, block)
		place := random.Uint32N(uint32(open.Len()))
		store.Fetch(worker, place)
		value, wanted := &mem.Typed[note](open)[place], &want[starts[block]+place]
		if *value != *wanted {
			t.Fatalf("vertex %d has %q, want %q", starts[block]+place, value.text, wanted.text)
		}
		if change {
			wanted.text = strings.Repeat(string(rune('b'+random.IntN(20))), random.IntN(2*size))
			*value = *wanted
		}
		store.Close(worker, block, open, 1)
		store.Flush()
		return r.Budget.Spilled() - before
	}
	var written, most int64
	notesDecoded = 0
	for range steps {
		bytes := step(true)
		written, most = written+bytes, max(most, bytes)
		if step(false) > 0 {
			t.Fatal("a value that had not changed was written")
		}
	}
	if notesDecoded != 2*steps || written > steps*blockBytes/20 {
		t.Errorf("%d steps decoded %d values and wrote %d bytes, in blocks of %d bytes",
			2*steps, notesDecoded, written, blockBytes)
	}
	store.Freeze()
	for v := range uint32(n) {
		if got := mem.Typed[note](store.At(v))[0]; got != want[v] {
			t.Fatalf("vertex %d has %q, want %q", v, got.text, want[v].text)
		}
	}
	if written > 2*blockBytes && most < blockBytes/2 {
		t.Error("no patched block was written whole again, so the pages of replaced segments are never freed")
	}
}
