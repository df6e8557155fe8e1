package inspect_test

import (
	"reflect"
	"testing"
	"time"

	"github.com/pregel-go/pregel/internal/engine/inspect"
	"github.com/pregel-go/pregel/internal/testing/testgraph"
)

type link struct {
	Weight float64
	Next   *link
}

func ring(weight float64) *link {
	first := &link{Weight: weight}
	first.Next = &link{2, first}
	return first
}

func TestFormatShowsEveryFieldAndEnds(t *testing.T) {
	shared, g := new(3), testgraph.Path(2).Build(t)
	for want, value := range map[string]any{
		"{Weight:1 Next:{Weight:2 Next:...}}": ring(1),
		"[3 3 nil]":                           []*int{shared, shared, nil},
		`{"a":[] "b":[1]}`:                    map[string][]int{"b": {1}, "a": nil},
		"{Duration:1s Amount:7}": struct {
			time.Duration
			Amount int
		}{time.Second, 7},
	} {
		if got := inspect.Format(g, value); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestCloseComparesRings(t *testing.T) {
	near := func(a, b float64) bool { return inspect.Close(reflect.ValueOf(ring(a)), reflect.ValueOf(ring(b))) }
	if !near(1, 1+1e-9) || near(1, 1.1) {
		t.Error("rings are compared wrongly")
	}
}
