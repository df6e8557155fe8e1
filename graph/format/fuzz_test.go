package format_test

import (
	"bytes"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/graph/format"
	"github.com/pregel-go/pregel/internal/testing/testgraph"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/spill"
)

// fuzz demands that any bytes give an error that names the input or the budget,
// or else a graph that survives being written and read again. Without -fuzz it
// runs on the samples of the other tests, and on seeded mutations of them.
func fuzz(f *testing.F, name string, more ...[]byte) {
	f.Helper()
	samples := more
	for _, key := range slices.Sorted(maps.Keys(readable)) {
		samples = append(samples, []byte(readable[key].text))
	}
	r := testkit.Rand(len(name))
	for _, sample := range samples {
		f.Add(sample)
		for range 3 {
			mutant := bytes.Clone(sample)
			mutant[r.IntN(len(mutant))] = "09 \n\",;#-\xff"[r.IntN(10)]
			f.Add(mutant[:len(mutant)-r.IntN(3)])
		}
	}
	budget := spill.NewBudget(64<<20, f.TempDir())
	f.Fuzz(func(t *testing.T, data []byte) {
		g, err := decode(t, string(data), format.Options{Format: name, Options: graph.Options{Budget: budget, Workers: 1}})
		if err != nil {
			if !strings.HasPrefix(err.Error(), "in:") && !strings.Contains(err.Error(), "budget") {
				t.Errorf("the error names no file: %v", err)
			}
			return
		}
		defer g.Close()
		if g.Vertices() > 200 {
			return
		}
		var file strings.Builder
		_, err = format.Write(t.Context(), &file, g, "mtx")
		testkit.Check(t, err)
		back := testkit.Closing[*graph.Graph](t)(decode(t, file.String(), format.Options{Options: graph.Options{Workers: 1}}))
		if back.Vertices() != g.Vertices() || back.Edges() != g.Edges() || back.Info().MaxWeight != g.Info().MaxWeight {
			t.Errorf("%q came back as %q", sketch(g), sketch(back))
		}
	})
}

func FuzzDetected(f *testing.F)     { fuzz(f, "") }
func FuzzTable(f *testing.F)        { fuzz(f, "edgelist") }
func FuzzDIMACS(f *testing.F)       { fuzz(f, "dimacs") }
func FuzzMatrixMarket(f *testing.F) { fuzz(f, "mtx") }
func FuzzMETIS(f *testing.F)        { fuzz(f, "metis") }
func FuzzKONECT(f *testing.F)       { fuzz(f, "konect") }
func FuzzSteinLib(f *testing.F)     { fuzz(f, "stp") }
func FuzzAdjacency(f *testing.F)    { fuzz(f, "adjacency") }
func FuzzMatrix(f *testing.F)       { fuzz(f, "matrix") }

func FuzzParquet(f *testing.F) {
	var file bytes.Buffer
	_, err := format.Write(f.Context(), &file, testgraph.Random(3, 20).Build(f), "parquet")
	testkit.Check(f, err)
	fuzz(f, "parquet", slices.Repeat([][]byte{file.Bytes()}, 50)...)
}
