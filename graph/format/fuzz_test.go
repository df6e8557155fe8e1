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
func fuzz(f *testing.F, name string, samples [][]byte, sets ...map[string]sample) {
	f.Helper()
	for _, set := range sets {
		for _, key := range slices.Sorted(maps.Keys(set)) {
			samples = append(samples, []byte(set[key].text))
		}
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

func FuzzDetected(f *testing.F)     { fuzz(f, "", nil, readable, tables, documents) }
func FuzzTable(f *testing.F)        { fuzz(f, "edgelist", nil, readable, tables) }
func FuzzDIMACS(f *testing.F)       { fuzz(f, "dimacs", nil, readable) }
func FuzzMatrixMarket(f *testing.F) { fuzz(f, "mtx", nil, readable) }
func FuzzMETIS(f *testing.F)        { fuzz(f, "metis", nil, readable) }
func FuzzKONECT(f *testing.F)       { fuzz(f, "konect", nil, readable) }
func FuzzSteinLib(f *testing.F)     { fuzz(f, "stp", nil, readable) }
func FuzzAdjacency(f *testing.F)    { fuzz(f, "adjacency", nil, readable) }
func FuzzMatrix(f *testing.F)       { fuzz(f, "matrix", nil, readable, tables) }
func FuzzXML(f *testing.F)          { fuzz(f, "graphml", nil, documents) }
func FuzzGML(f *testing.F)          { fuzz(f, "gml", nil, documents) }
func FuzzDOT(f *testing.F)          { fuzz(f, "dot", nil, documents) }
func FuzzPajek(f *testing.F)        { fuzz(f, "pajek", nil, documents) }
func FuzzNodeLink(f *testing.F)     { fuzz(f, "json", nil, documents) }
func FuzzJSONLines(f *testing.F)    { fuzz(f, "jsonl", nil, documents) }
func FuzzJSONRecords(f *testing.F)  { fuzz(f, "records", nil, documents) }
func FuzzGiraph(f *testing.F)       { fuzz(f, "giraph", nil, documents) }
func FuzzTuples(f *testing.F)       { fuzz(f, "tuples", nil, documents) }

func FuzzParquet(f *testing.F) {
	var file bytes.Buffer
	_, err := format.Write(f.Context(), &file, testgraph.Random(3, 20).Build(f), "parquet")
	testkit.Check(f, err)
	fuzz(f, "parquet", slices.Repeat([][]byte{file.Bytes()}, 50))
}

func FuzzVertices(f *testing.F) {
	for _, text := range []string{"Id,Label\n1,a\n", "sep=;\nx\n;\n\"a\";b\n", ",id\n0,1\n", "1 2\n"} {
		f.Add([]byte(text))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		path := testkit.File(t, "nodes", string(data))
		g, err := decode(t, "1 2\n", format.Options{Vertices: path, Options: graph.Options{Workers: 1}})
		if err == nil {
			g.Close()
		} else if !strings.HasPrefix(err.Error(), path) {
			t.Errorf("the error names no file: %v", err)
		}
	})
}
