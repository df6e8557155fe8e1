package main

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/pregel-go/pregel/graph/format"
	"github.com/pregel-go/pregel/internal/testing/testkit"
)

// table reads a tab-separated file with a header.
func table(t *testing.T, path string) (rows []map[string]string) {
	t.Helper()
	lines := strings.Split(strings.TrimSpace(readFile(t, path)), "\n")
	for _, line := range lines[1:] {
		row, fields := map[string]string{}, strings.Split(line, "\t")
		for i, name := range strings.Split(lines[0], "\t") {
			row[name] = fields[i]
		}
		rows = append(rows, row)
	}
	return rows
}

// fold sums the finite numbers of a column, and finds their count and greatest.
func fold(t *testing.T, rows [][]string, column int) (sum, count, most float64) {
	t.Helper()
	for _, row := range rows {
		if x := number(t, row[column]); !math.IsInf(x, 0) {
			sum, count, most = sum+x, count+1, max(most, x)
		}
	}
	return sum, count, most
}

func TestRealGraphs(t *testing.T) {
	for _, want := range table(t, testkit.Data(t, "graphs", "expected.tsv")) {
		t.Run(want["file"], func(t *testing.T) {
			path := testkit.Data(t, "graphs", want["file"])
			expect := func(column string, got float64) {
				t.Helper()
				if x := number(t, want[column]); math.Abs(got-x) > 1e-9*math.Abs(x) || x == math.Trunc(x) && got != x {
					t.Errorf("%s is %v, want %v", column, got, x)
				}
			}
			lines, err := pregel(t, "info", "--json", path)
			testkit.Check(t, err)
			var text strings.Builder
			for _, line := range lines {
				text.WriteString(line[0])
			}
			var info graphInfo
			testkit.Check(t, json.Unmarshal([]byte(text.String()), &info))
			if info.Directed != (want["directed"] == "yes") {
				t.Errorf("directed is %t", info.Directed)
			}
			expect("vertices", float64(info.Vertices))
			expect("edges", float64(info.Edges))

			depths, reached, _ := fold(t, answer(t, "bfs", path, "--source", want["source"]), 1)
			expect("depth_sum", depths)
			expect("reached", reached)
			if want["distance_sum"] == "-" {
				_, err := pregel(t, "run", "sssp", path, "--source", want["source"])
				testkit.Fails(t, err, "negative cycle")
			} else {
				distances, _, _ := fold(t, answer(t, "sssp", path, "--source", want["source"]), 1)
				expect("distance_sum", distances)
			}
			_, _, top := fold(t, answer(t, "pagerank", path), 1)
			expect("top_pagerank", top)
			forest, _, _ := fold(t, answer(t, "mst", path), 2)
			expect("forest_weight", forest)
			corners, _, _ := fold(t, answer(t, "triangles", path), 1)
			expect("triangles", corners/3)
			labels := map[string]bool{}
			for _, row := range answer(t, "wcc", path) {
				labels[row[1]] = true
			}
			expect("components", float64(len(labels)))
		})
	}
}

func TestSteinerInstances(t *testing.T) {
	for _, instance := range table(t, testkit.Data(t, "steiner", "best.tsv")) {
		path, known := testkit.Data(t, "steiner", instance["file"]), number(t, instance["best_known"])
		if info, err := os.Stat(path); err != nil || info.Size() > 150<<10 {
			continue // the large ones are for the benchmark
		}
		weigh := func(method string) float64 {
			weight, _, _ := fold(t, answer(t, "steiner", path, "--method", method), 2)
			return weight
		}
		best, plain := weigh("best"), weigh("mehlhorn")
		if best < known || best > 1.1*known || best > plain || max(plain, weigh("grow")) > 2*known {
			t.Errorf("%s: best %v and mehlhorn %v, where %v is known", instance["file"], best, plain, known)
		}
	}
}

func TestMaximumFlows(t *testing.T) {
	for file, want := range map[string]float64{"ak-4102.max": 8207, "max_flow7.dat": 124} {
		if got, _, _ := fold(t, answer(t, "maxflow", testkit.Data(t, "graphs", file), "--cut"), 2); got != want {
			t.Errorf("%s: the cut weighs %v, want %v", file, got, want)
		}
	}
}

func TestGraphalytics(t *testing.T) {
	const adjacency = " --format adjacency"
	for _, c := range []struct{ args, input, output string }{
		{"bfs --source 1" + adjacency, "bfs/dir-input", "bfs/dir-output"},
		{"bfs --source 1 --undirected" + adjacency, "bfs/undir-input", "bfs/undir-output"},
		{"wcc" + adjacency, "wcc/dir-input", "wcc/dir-output"},
		{"wcc --undirected" + adjacency, "wcc/undir-input", "wcc/undir-output"},
		{"pagerank --iterations 14" + adjacency, "pr/dir-input", "pr/dir-output"},
		{"pagerank --iterations 26 --undirected" + adjacency, "pr/undir-input", "pr/undir-output"},
		{"cdlp --iterations 5" + adjacency, "cdlp/dir-input", "cdlp/dir-output"},
		{"cdlp --iterations 5 --undirected" + adjacency, "cdlp/undir-input", "cdlp/undir-output"},
		{"lcc" + adjacency, "lcc/dir-input", "lcc/dir-output"},
		{"lcc --undirected" + adjacency, "lcc/undir-input", "lcc/undir-output"},
		{"sssp --source 1", "sssp/dir-input.e", "sssp/dir-output"},
		{"sssp --source 1 --undirected", "sssp/undir-input.v", "sssp/undir-output"},
	} {
		compareGraphalytics(t, c.args, c.input, c.output)
	}
	for example, flags := range map[string]struct {
		direction, source string
	}{"directed": {"", "1"}, "undirected": {" --undirected", "2"}} {
		for name, args := range map[string]string{
			"BFS": "bfs --source " + flags.source, "SSSP": "sssp --source " + flags.source,
			"PR": "pagerank --iterations 2", "WCC": "wcc",
			"CDLP": "cdlp --iterations 2", "LCC": "lcc",
		} {
			compareGraphalytics(t, args+flags.direction, "example/example-"+example+".e",
				"example/example-"+example+"-"+name)
		}
	}
}

func compareGraphalytics(t *testing.T, args, input, output string) {
	t.Helper()
	want := map[string]float64{}
	for line := range strings.Lines(strings.TrimSpace(readFile(t, testkit.Data(t, "graphalytics", output)))) {
		fields := strings.Fields(strings.Replace(line, "9223372036854775807", "Infinity", 1))
		want[fields[0]] = number(t, fields[1])
	}
	rows := answer(t, append(strings.Fields(args), testkit.Data(t, "graphalytics", input))...)
	if len(rows) != len(want) {
		t.Errorf("%s: %d rows, want %d", output, len(rows), len(want))
	}
	for _, row := range rows {
		x, known := want[row[0]]
		if got := number(t, row[1]); !known || got != x && (math.IsInf(x, 0) || math.Abs(got-x) > 1e-4*x) {
			t.Errorf("%s: vertex %s has %v, want %v", output, row[0], got, x)
		}
	}
}

func TestAwkwardInputs(t *testing.T) {
	for args, want := range map[string]string{
		"bfs huge-ids.txt --source 18446744073709551615": "[9007199254740992 2 9007199254740993] " +
			"[9007199254740993 1 18446744073709551615] [18446744073709551615 0 ",
		"sssp spreadsheet.csv --source Zürich":  "[São Paulo 12081.5 Oslo]",
		"sssp columns-reordered.csv --source a": "[c 7 b]",
		"wcc mixed-labels.txt":                  "[[007 007] [7 007] [x1 007]]",
		"sssp parallel-edges.txt --source 1":    "[3 5 2]",
		"sssp zero-cycle.txt --source 1":        "[[1 0 1] [2 0 1] [3 0 2] [4 5 3]]",
		"sssp negative-edge.txt --source 1":     "[4 3 2]",
		"mst tied-weights.txt":                  "[[1 2 1] [1 3 1] [1 4 1] [5 6 1]]",
		"bfs one-percent-banner.mtx --source 1": "[[1 0 1] [2 1 1] [3 2 2] [4 Infinity -]]",
		"steiner isolated-vertices.stp":         "[[1 2 3] [2 3 4]]",

		"sssp negative-edge.txt --source 1 --method delta": "use Bellman-Ford",
		"sssp negative-cycle.txt --source 1":               "negative cycle can be reached: 2, 3",
		"wcc id-out-of-range.gr": "id-out-of-range.gr:3: " +
			"vertex 0 is outside the declared range 1 to 3",
		"wcc cut-short.gr":   "3 arcs were declared and 2 found",
		"wcc nan-weight.txt": "nan-weight.txt:2: ",
	} {
		words := strings.Fields("run " + args + " --verify")
		words[2] = testkit.Data(t, "awkward", words[2])
		rows, err := pregel(t, words...)
		if !strings.Contains(fmt.Sprint(rows, err), want) || (err == nil) != (want[0] == '[') {
			t.Errorf("%s: got %v and %v, want %s", args, rows, err, want)
		}
	}
}

func TestTheFilesOfOtherTools(t *testing.T) {
	for args, want := range map[string]string{
		"exchange/got-network.graphml":                  "107 352",
		"exchange/got-edges.csv exchange/got-nodes.csv": "107 352",
		"exchange/dolphins.gml":                         "62 159",
		"exchange/miserables.json":                      "77 254",
		"exchange/pajek1.net":                           "10 9",
		"exchange/lp_afiro.mtx":                         "78 102",
		"exchange/hadoop_lz4_compressed.parquet":        "Hadoop's LZ4",
		"awkward/lakes/hive-src":                        "3 3 [{1 1 2 70} {2 1 3 80} {1 2 3 90}]",
		"awkward/lakes/hive-day":                        "3 2 [{1 1 2 1} {1 2 3 1}]",
		"awkward/lakes/delta":                           "2 1 [{1 1 2 1}]",
		"awkward/lakes/dec-ids.parquet":                 "3 2 [{1 1 2 1.5} {2 2 3 2.75}]",
		"awkward/lakes/dec0-weight.parquet":             " 70} {2 2 3 80}]",
		"awkward/lakes/binary-ids.parquet":              "4 2",
	} {
		var o format.Options
		file, vertices, listed := strings.Cut(args, " ")
		if listed {
			o.Vertices = testkit.Data(t, vertices)
		}
		g, err := format.Read(t.Context(), testkit.Data(t, file), o)
		if err != nil {
			testkit.Fails(t, err, want)
			continue
		}
		if got := fmt.Sprint(g.Vertices(), g.Edges(), format.Describe(g).FirstEdges); !strings.Contains(got, want) {
			t.Errorf("%s: got %s, want %s", args, got, want)
		}
		testkit.Check(t, g.Close())
	}
	if rows := answer(t, "mst", testkit.Data(t, "exchange", "got-network.graphml")); len(rows) != 106 {
		t.Errorf("the forest has %d edges", len(rows))
	} else if weight, _, _ := fold(t, rows, 2); weight != 587 {
		t.Errorf("the forest weighs %v", weight)
	}
}
