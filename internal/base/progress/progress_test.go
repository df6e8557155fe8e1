package progress_test

import (
	"math"
	"slices"
	"testing"

	"github.com/pregel-go/pregel/internal/base/progress"
)

func TestAContextWithoutATrackerIgnoresReports(t *testing.T) {
	tracker := progress.Of(t.Context())
	if tracker != nil {
		t.Fatal("a plain context has a tracker")
	}
	tracker.Begin(progress.Reading, 1)
	tracker.Add(1)
	tracker.AddInput(progress.Input{Edges: 1})
}

func TestThePhasesOfABuildAddUpToOne(t *testing.T) {
	for columns := range 3 {
		ctx, tracker := progress.With(t.Context())
		progress.Of(ctx).AddInput(progress.Input{Columns: columns})
		phases := slices.Concat(
			[]progress.Phase{progress.Reading, progress.Numbering, progress.Dealing, progress.Merging},
			slices.Repeat([]progress.Phase{progress.Turning.Part(2), progress.Writing.Part(2)}, 2),
			slices.Repeat([]progress.Phase{progress.Placing(true)}, columns),
		)
		share := 0.0
		for _, phase := range phases {
			tracker.Begin(phase, 10)
			for _, units := range []int64{4, 20} { // The second report overshoots the total.
				tracker.Add(units)
				state := tracker.State()
				if state.Phase != phase || state.Share <= share {
					t.Fatalf("after the share %v, the state in %v is %+v", share, phase, state)
				}
				share = state.Share
			}
		}
		if math.Abs(share-1) > 1e-9 {
			t.Errorf("with %d columns, the build ends at the share %v", columns, share)
		}
	}
}

func TestTheInputAddsCountsAndKeepsTheWidestSizes(t *testing.T) {
	_, tracker := progress.With(t.Context())
	tracker.AddInput(progress.Input{Edges: 5, WeightBytes: 4, LabelBytes: 10, Columns: 1, CellBytes: 2})
	tracker.AddInput(progress.Input{Edges: 6, WeightBytes: 1, LabelBytes: 20, Columns: 2, CellBytes: 9})
	want := progress.Input{Edges: 11, WeightBytes: 4, LabelBytes: 30, Columns: 2, CellBytes: 9}
	if got := tracker.State().Input; got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
}
