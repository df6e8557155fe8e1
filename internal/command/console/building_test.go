package console

import (
	"strings"
	"testing"
	"time"

	"github.com/pregel-go/pregel/internal/base/progress"
	"github.com/pregel-go/pregel/spill"
)

func TestProgressNamesThePhaseAndTheTimeLeftOfAll(t *testing.T) {
	_, tracker := progress.With(t.Context())
	expect := func(seconds int, want string) {
		t.Helper()
		if got := describe(tracker.State(), time.Duration(seconds)*time.Second); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
	expect(2, "opening, 2s")
	tracker.Begin(progress.Reading, 4<<30)
	tracker.Add(2 << 30)
	expect(12, "reading 2.0 GiB, 171 MiB/s, 12%, about 1m28s left")
	tracker.Begin(progress.Numbering, 0)
	expect(24, "numbering the vertices, 24%, about 1m16s left")
	tracker.Begin(progress.Dealing, 13)
	tracker.Add(2)
	expect(30, "sorting the edges, 30%, about 1m10s left")
	tracker.AddInput(progress.Input{Columns: 2})
	for _, phase := range []progress.Phase{
		progress.Merging, progress.Turning, progress.Writing, progress.Placing(true), progress.Placing(true),
	} {
		tracker.Begin(phase, 0)
	}
	expect(114, "sorting the columns, 89%, about 14s left")
}

func TestAnImportSaysEarlyHowMuchDiskItNeeds(t *testing.T) {
	var said strings.Builder
	in, log := new(Input), &Log{out: &said}
	in.Store, in.Budget = t.TempDir(), spill.NewBudget(0, t.TempDir())
	state := progress.State{
		Done: forecastFrom - 1, Total: 100 * forecastFrom, Input: progress.Input{Edges: 2e6, WeightBytes: 1},
	}
	if in.forecast(log, state) || said.Len() > 0 {
		t.Errorf("after too little, it said %q", &said)
	}
	state.Done++
	if !in.forecast(log, state) ||
		!strings.Contains(said.String(), "about 200 million edges: the import needs up to about 3.") {
		t.Errorf("it said %q", &said)
	}
	said.Reset()
	state.Columns, state.CellBytes = 1, 8
	if !in.forecast(log, state) || !strings.Contains(said.String(), "the store keeps about 5.") {
		t.Errorf("with a column of 3 GiB, it said %q", &said)
	}
}
