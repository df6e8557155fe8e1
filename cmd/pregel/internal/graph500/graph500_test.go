package graph500

import (
	"bytes"
	"math"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/spf13/cobra"

	"github.com/pregel-go/pregel/graph/generate"
	"github.com/pregel-go/pregel/internal/command/console"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/spill"
)

// valid returns a right search of a square 0 1 3 2 with the diagonal 1 2, a tail
// 3 4, and an edge 6 7 apart. With weights, 3 4 weighs nothing and 5 hangs on 4.
func valid(weighted bool) *validator {
	edges := []generate.Edge{
		{From: 0, To: 1, Weight: 0.5}, {From: 2, To: 0, Weight: 0.5}, {From: 1, To: 2, Weight: 0.25},
		{From: 1, To: 3, Weight: 0.25},
		{From: 3, To: 1, Weight: 0.75}, {From: 2, To: 3, Weight: 0.5}, {From: 3, To: 4}, {From: 4, To: 5, Weight: 0.5},
		{From: 2, To: 2, Weight: 0.5}, {From: 6, To: 7, Weight: 0.5},
	}
	v := &validator{
		workers: 2, weighted: weighted, marks: make([]atomic.Uint64, 1),
		edges:     edgeList{len(edges), func(i int, _ *[]generate.Edge) []generate.Edge { return edges[i : i+1] }},
		parents:   []uint32{0, 0, 0, 1, 3, 4, 0, 0},
		distances: []float64{0, 1, 1, 2, 3, 4, unreached, unreached},
	}
	if weighted {
		v.distances = []float64{0, 0.5, 0.5, 0.75, 0.75, 1.25, unreached, unreached}
	}
	return v
}

func TestEachRuleCatchesATreeThatBreaksOnlyIt(t *testing.T) {
	for _, c := range []struct {
		rule     int
		weighted bool
		corrupt  func(v *validator)
	}{
		{0, false, func(*validator) {}},
		{0, true, func(*validator) {}},
		{1, false, func(v *validator) { v.parents[0] = 1 }},
		{1, true, func(v *validator) { v.parents[3] = 4 }}, // a cycle on the edge of no weight
		{2, false, func(v *validator) { v.parents[2] = 1 }},
		{2, true, func(v *validator) { v.distances[5] = 1 }},
		{3, false, func(v *validator) { v.parents[2], v.distances[2] = 1, 2 }},
		{3, true, func(v *validator) { v.parents[2], v.distances[2] = 1, 0.75 }},
		{4, false, func(v *validator) { v.distances[5] = unreached }},
		{4, true, func(v *validator) { v.distances[5] = unreached }},
		{5, false, func(v *validator) { v.parents[4] = 2 }},
		{5, true, func(v *validator) { v.parents[6], v.distances[6], v.parents[7], v.distances[7] = 0, 0.5, 6, 1 }},
	} {
		v := valid(c.weighted)
		c.corrupt(v)
		edges, err := v.validate(t.Context())
		for rule, broken := range v.broken[1:] {
			if (broken != nil) != (rule+1 == c.rule) || (err != nil) != (c.rule > 0) {
				t.Errorf("rule %d, weighted %t: %v", c.rule, c.weighted, err)
			}
		}
		if counted, _ := v.count(t.Context()); c.rule == 0 && (edges != 8 || counted != 8) {
			t.Errorf("%d and %d edges, want the repeat but not the self-loop", edges, counted)
		}
	}
}

func TestStatisticsFollowTheFormulas(t *testing.T) {
	oneTo64 := make([]float64, 64)
	for i, x := range testkit.Rand(1).Perm(64) {
		oneTo64[i] = float64(x + 1)
	}
	for _, c := range []struct{ got, want summary }{
		{summarize(oneTo64), summary{1, 16.5, 32.5, 48.5, 64, 32.5, math.Sqrt(64 * 65 / 12.0)}},
		{summarize([]float64{9, 1, 4, 2, 7}), summary{1, 2, 4, 7, 9, 4.6, math.Sqrt(11.3)}},
		{summarize([]float64{3}), summary{3, 3, 3, 3, 3, 3, 0}},
		// The seconds per edge are 1/2, 1/4 and 1/4.
		{
			summarizeRates([]float64{1, 1, 2}, []float64{2, 4, 8}),
			summary{2, 2, 4, 4, 4, 3, math.Sqrt(1/48.0) * 9 / math.Sqrt2},
		},
	} {
		if !slices.EqualFunc(c.got[:], c.want[:], func(a, b float64) bool { return math.Abs(a-b) < 1e-12 }) {
			t.Errorf("got %v, want %v", c.got, c.want)
		}
	}
}

func measure(t *testing.T, o Options) (*Report, []string) {
	t.Helper()
	o.EdgeFactor, o.Log = 16, console.NewLog(new(cobra.Command), true)
	defer o.Log.Close()
	report, err := Run(t.Context(), o)
	testkit.Check(t, err)
	var text bytes.Buffer
	testkit.Check(t, report.WriteText(&text))
	return report, strings.Split(strings.TrimSuffix(text.String(), "\n"), "\n")
}

func TestOutputIsThatOfTheReferenceCode(t *testing.T) {
	both, lines := measure(t, Options{
		Scale: 9, Roots: 64, Kernels: []string{"bfs", "sssp"}, Validate: true, Budget: spill.Default(),
	})
	for i, want := range map[int]string{
		0: "SCALE:                          9", 2: "NBFS:                           64",
		4: "num_mpi_processes:              1",
		7: "bfs  firstquartile_time:        ", 13: "sssp min_time:", 20: "min_nedge:                      ",
		32: "bfs  harmonic_mean_TEPS:     !  ", 40: "sssp harmonic_stddev_TEPS:      ", 54: "sssp stddev_validate:",
	} {
		if len(lines) != 55 || !strings.HasPrefix(lines[i], want) {
			t.Fatalf("line %d of %d is %q, want %q", i, len(lines), lines[i], want)
		}
	}
	spilled, lines := measure(t, Options{
		Scale: 9, Roots: 5, Kernels: []string{"bfs"}, Budget: spill.Always(t.TempDir()),
	})
	if len(lines) != 34 || lines[32] != "bfs  mean_validate:             -1" ||
		!slices.Equal(spilled.Edges, both.Edges[:5]) {
		t.Errorf("counted %v, want %v, in\n%s", spilled.Edges, both.Edges[:5], strings.Join(lines, "\n"))
	}
	tiny, _ := measure(t, Options{
		Scale: 2, Roots: 64, Kernels: []string{"sssp"}, Validate: true, Budget: spill.Default(),
	})
	if len(tiny.Edges) > 4 {
		t.Errorf("%d keys among 4 vertices", len(tiny.Edges))
	}
}
