package main

import (
	"math"
	"testing"

	"github.com/pregel-go/pregel/vertex/vertextest"
)

// With these links the scores are those of the matrix [[2 1] [1 1]]: the golden section.
func TestScoresConvergeToTheGoldenSection(t *testing.T) {
	got, golden := vertextest.Check(t, vertextest.Directed(t, "a x, a y, b x"), &hits{Rounds: 15}), (math.Sqrt(5)-1)/2
	for name, want := range map[string]score{
		"a": {0, golden}, "b": {0, 1 - golden}, "x": {golden, 0}, "y": {1 - golden, 0},
	} {
		if math.Abs(got[name].Authority-want.Authority)+math.Abs(got[name].Hub-want.Hub) > 1e-9 {
			t.Errorf("%s has %+v, want %+v", name, got[name], want)
		}
	}
}
