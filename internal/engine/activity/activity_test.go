package activity_test

import (
	"slices"
	"testing"

	"github.com/pregel-go/pregel/internal/base/bitset"
	"github.com/pregel-go/pregel/internal/engine/activity"
	"github.com/pregel-go/pregel/internal/engine/kernel"
	"github.com/pregel-go/pregel/internal/testing/testgraph"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/internal/testing/testrun"
)

// takeAwake returns the awake vertices, and leaves none.
func takeAwake(r *testrun.Run) (awake []uint32) {
	for block := range r.Vertices.AwakeBlocks().All() {
		for word := range (bitset.Set{r.Vertices.TakeWords(int(block))}).All() {
			word += r.Graph.Layout.Starts[block] / 64
			for bit := range (bitset.Set{r.Vertices.Take(word)}).All() {
				awake = append(awake, 64*word+bit)
			}
		}
	}
	return awake
}

func TestVotesAreRecordedHoweverFarApartTheCallsAre(t *testing.T) {
	testkit.Seeds(t, 48, func(t *testing.T, seed int) {
		r, random := testrun.New(t, testgraph.Path(5000).Build(t)), testkit.Rand(seed)
		votes := []kernel.Vote{kernel.Retire, kernel.StayAwake, kernel.Halt}[seed/3%3:]
		var calls []kernel.Call
		var ran []uint32
		voters := map[kernel.Vote][]uint32{}
		for v := uint32(0); v < 5000; v += 1 + random.Uint32N([]uint32{1, 4, 90}[seed%3]) {
			vote := votes[random.IntN(len(votes))]
			calls = append(calls, kernel.Call{ID: v, Vote: vote})
			ran = append(ran, v)
			voters[vote] = append(voters[vote], v)
		}
		r.Vertices.Record(1, calls)
		busy := r.Vertices.Busy()
		var tally activity.Tally
		r.Vertices.Collect(&tally)
		r.Vertices.Commit(&tally)
		awake, retired := voters[kernel.StayAwake], voters[kernel.Retire]
		if !busy || r.Vertices.Busy() || int(tally.Computed) != len(calls) || int(r.Vertices.Awake()) != len(awake) {
			t.Errorf("the tally is %+v", tally)
		}
		if !slices.Equal(takeAwake(r), awake) || !slices.Equal(slices.Collect(r.Vertices.Retired.All()), retired) {
			t.Error("other vertices are awake or retired than have voted so")
		}
		if live := r.Vertices.Live(); int(live.Vertices) != 5000-len(retired) {
			t.Errorf("%d vertices are live after %d have retired", live.Vertices, len(retired))
		}
		if !slices.Equal(slices.Collect(r.Vertices.Visited(nil).All()), ran) {
			t.Error("other vertices are visited than were computed")
		}
	})
}

func TestARemovedVertexWakesOnlyWhenItIsRestored(t *testing.T) {
	r := testrun.New(t, testgraph.Path(4).Build(t))
	r.Vertices.Wake(1)
	r.Vertices.Remove(1)
	r.Vertices.Remove(2)
	r.Vertices.WakeAll()
	r.Vertices.Restore(2)
	if awake := takeAwake(r); !slices.Equal(awake, []uint32{0, 2, 3}) {
		t.Errorf("%v are awake", awake)
	}
}
