package inspect_test

import (
	"reflect"
	"testing"
	"time"

	"github.com/pregel-go/pregel/internal/engine/inspect"
	"github.com/pregel-go/pregel/internal/testing/testgraph"
	"github.com/pregel-go/pregel/internal/testing/testkit"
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

type bucketed interface{ Bucket(int) int }

type (
	correct   struct{}
	onPointer struct{}
	wrongType struct{}
	plural    struct{}
	unrelated struct{}
)

func (correct) Bucket(int) int     { return 0 }
func (*onPointer) Bucket(int) int  { return 0 }
func (wrongType) Bucket(int) int64 { return 0 }
func (plural) Buckets(int) int     { return 0 }
func (unrelated) Buckets() string  { return "" }

func TestCheckMethodFindsMethodsThatWouldBeIgnored(t *testing.T) {
	check := func(program any) error {
		return inspect.CheckMethod(program, reflect.TypeFor[bucketed](), inspect.SimilarName)
	}
	for _, program := range []any{correct{}, new(onPointer), unrelated{}} {
		testkit.Check(t, check(program))
	}
	testkit.Fails(t, check(onPointer{}), "has a pointer receiver")
	testkit.Fails(t, check(wrongType{}), "must be a func(int) int")
	testkit.Fails(t, check(plural{}), "Buckets of inspect_test.plural would never be called")
}

func TestFreshCopiesAPointer(t *testing.T) {
	original := &link{Weight: 1}
	fresh := inspect.Fresh(original)
	fresh.Weight++
	if original.Weight != 1 || fresh.Weight != 2 {
		t.Errorf("the original weighs %v, and its copy %v", original.Weight, fresh.Weight)
	}
}
