package formattest

import (
	"bytes"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/graph/format"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/spill"
)

// Fuzz demands that any bytes, read as the named format and again with detection, give an error that names the
// input or the budget, or else a graph that survives being written and read again. Without -fuzz it runs on the
// samples, and on seeded mutations of them.
func Fuzz(f *testing.F, name string, sets ...map[string]Sample) {
	f.Helper()
	r := testkit.Rand(len(name))
	for _, set := range sets {
		for _, key := range slices.Sorted(maps.Keys(set)) {
			sample := []byte(set[key].Text)
			f.Add(sample)
			for range 3 {
				mutant := bytes.Clone(sample)
				mutant[r.IntN(len(mutant))] = "09 \n\",;#-\xff"[r.IntN(10)]
				f.Add(mutant[:len(mutant)-r.IntN(3)])
			}
		}
	}
	building := graph.Options{Budget: spill.NewBudget(64<<20, f.TempDir()), Workers: 1}
	f.Fuzz(func(t *testing.T, data []byte) {
		survives(t, string(data), format.Options{Format: name, Options: building})
		survives(t, string(data), format.Options{Options: building})
	})
}

func survives(t *testing.T, text string, o format.Options) {
	t.Helper()
	g, err := Decode(t, text, o)
	if err != nil {
		if !strings.HasPrefix(err.Error(), "in:") && !strings.Contains(err.Error(), "budget") {
			t.Errorf("the error names no file: %v", err)
		}
		return
	}
	defer func() { testkit.Check(t, g.Close()) }()
	if g.Vertices() > 200 {
		return
	}
	var file strings.Builder
	_, err = format.Write(t.Context(), &file, g, "mtx")
	testkit.Check(t, err)
	back := testkit.Closing[*graph.Graph](t)(Decode(t, file.String(),
		format.Options{Options: graph.Options{Workers: 1}}))
	if back.Vertices() != g.Vertices() || back.Edges() != g.Edges() || back.Info().MaxWeight != g.Info().MaxWeight {
		t.Errorf("%q came back as %q", Sketch(g), Sketch(back))
	}
}
