package main

import (
	"encoding/json"
	"flag"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/pregel-go/pregel/cmd/pregel/internal/catalog"
	"github.com/pregel-go/pregel/graph/format"
	"github.com/pregel-go/pregel/internal/testing/testkit"
)

var routeCases = flag.Int("routes", 16, "how many seeded `tables` to take through random routes")

// A question is a table of edges and one of vertices, with the flags that say how to read them.
type question struct {
	dir        string
	labeled    bool
	direction  string // the flag --directed or --undirected
	duplicates string // the flag --duplicates, or nothing
	filter     string // the flags --where and --where-vertex, or nothing
}

func pick[T any](r *rand.Rand, choices ...T) T { return choices[r.IntN(len(choices))] }

func (q question) name(v int) string {
	if q.labeled {
		return "v" + strconv.Itoa(v)
	}
	return strconv.Itoa(v)
}

func (q question) path(name string) string { return "'" + filepath.Join(q.dir, name) + "'" }

// randomQuestion writes tables with loops, opposite edges, gaps and perhaps repeats. The edges are in CSV and in
// JSON lines. No filter removes the vertices 1 and 2.
func randomQuestion(t *testing.T, r *rand.Rand) question {
	q := question{
		dir: t.TempDir(), labeled: r.IntN(3) == 0, direction: pick(r, "--directed", "--directed", "--undirected"),
		duplicates: pick(r, "", "", "--duplicates min", "--duplicates sum", "--duplicates keep"),
		filter: pick(r, "", "", `--where 'mode == "rail"'`, "--where '(km ?? 0) < 7'", "--where 'weight > 2'",
			"--where-vertex 'age < 50'", "--where 'km > 1' --where-vertex 'age != 60'"),
	}
	n, repeats, seen := 4+r.IntN(9), r.IntN(3) > 0, map[[2]int]bool{}
	vertices, csv, jsonl := "id,age\n", "source,target,weight,mode,km\n", ""
	for v := 1; v <= n; v++ {
		vertices += fmt.Sprintf("%s,%d\n", q.name(v), 10*r.IntN(min(2*v, 7)))
	}
	for i := range 4 * n {
		from, to := 1+r.IntN(n), 1+r.IntN(n)
		if !repeats && (seen[[2]int{from, to}] || q.direction == "--undirected" && seen[[2]int{to, from}]) {
			continue
		}
		seen[[2]int{from, to}] = true
		weight, mode, km := 1+r.IntN(9), pick(r, "rail", "rail", "bus"), strconv.Itoa(r.IntN(10))
		member := `,"km":` + km
		if i > 0 && r.IntN(5) == 0 {
			km, member = "", ""
		}
		csv += fmt.Sprintf("%s,%s,%d,%s,%s\n", q.name(from), q.name(to), weight, mode, km)
		jsonl += fmt.Sprintf(`{"source":%q,"target":%q,"weight":%d,"mode":%q%s}`+"\n",
			q.name(from), q.name(to), weight, mode, member)
	}
	for name, text := range map[string]string{"vertices.csv": vertices, "edges.csv": csv, "edges.jsonl": jsonl} {
		testkit.Check(t, os.WriteFile(filepath.Join(q.dir, name), []byte(text), 0o600))
	}
	return q
}

// file returns the arguments that name a table of the question's edges, and its vertices.
func (q question) file(name string) string {
	return q.path(name) + " --vertices " + q.path("vertices.csv") + " " + q.direction
}

// A route is some commands that prepare a graph, and the arguments with which a program then reads it.
type route struct {
	steps     []string
	arguments string
	reordered bool // The vertices are in another order, which may break ties another way.
}

// throughStores returns a route through one to three stores, of which one step or the run itself filters.
func (q question) throughStores(r *rand.Rand, serial int) route {
	stores := 1 + r.IntN(3)
	filterAt, way := r.IntN(stores+1), route{arguments: q.file(pick(r, "edges.csv", "edges.jsonl"))}
	for i := range stores {
		store := q.path(fmt.Sprint("store-", serial, "-", i))
		step := "import " + way.arguments + " " + store + " --keep all " + q.duplicates
		if q.duplicates != "" && r.IntN(2) == 0 { // Without the flag, a run would follow the store's choice.
			step += " --duplicates keep"
		}
		if i == filterAt {
			step += " " + q.filter
		}
		if r.IntN(3) == 0 {
			step += " --order locality"
			way.reordered = true
		}
		way.steps, way.arguments = append(way.steps, step), store
	}
	if filterAt == stores {
		way.arguments += " " + q.filter
	}
	return way
}

// throughFormat returns a route through a file in another format, which holds only what the filter keeps.
func (q question) throughFormat(name string) route {
	file, kept := q.path("graph-"+name), q.path("kept-"+name)
	convert := "convert " + q.file("edges.csv") + " --duplicates keep " + q.filter
	return route{
		steps: []string{
			convert + " " + file + " --output-format " + name,
			convert + " " + kept + " --output-format vertices",
		},
		arguments: file + " --format " + name + " " + q.direction + " --vertices " + kept,
	}
}

func (q question) routes(r *rand.Rand) []route {
	routes := []route{{arguments: q.file("edges.jsonl") + " " + q.filter}}
	for serial := range 4 {
		routes = append(routes, q.throughStores(r, serial))
	}
	formats := slices.DeleteFunc(format.Writable(), func(name string) bool {
		numbersAnew := slices.Contains([]string{"dimacs", "metis", "mtx", "stp", "matrix"}, name)
		doubles := name == "dimacs" && q.direction == "--undirected" // It has two arcs for each edge.
		return name == "vertices" || doubles ||
			numbersAnew && (q.labeled || strings.Contains(q.filter, "--where-vertex"))
	})
	return append(routes, q.throughFormat(pick(r, formats...)), q.throughFormat(pick(r, formats...)))
}

// A reply is the rows of a run and the figures of its summary, or its failure.
type reply struct {
	rows    [][]string
	Figures map[string]float64 `json:"result"`
	err     error
}

func (r reply) String() string { return fmt.Sprint(r.rows, r.Figures, r.err) }

func (q question) ask(t *testing.T, program, arguments string) (r reply) {
	t.Helper()
	flags := map[string]string{
		"bfs": "--source ONE", "sssp": "--source ONE", "steiner": "--terminals ONE,TWO", "pagerank": "--weighted",
		"maxflow": "--source ONE --sink TWO", "connectivity": "--source ONE --sink TWO", "betweenness": "--weighted",
		"cycles": "--max-length 4", "walks": "--length 4 --per-vertex 2 --q 2",
	}[program]
	flags = strings.NewReplacer("ONE", q.name(1), "TWO", q.name(2)).Replace(flags)
	line := []string{"run", program, arguments, flags, q.duplicates, "--verify --stats", q.path("stats.json")}
	r.rows, r.err = pregel(t, words(strings.Join(line, " "))...)
	if r.err == nil {
		testkit.Check(t, json.Unmarshal([]byte(readFile(t, q.dir, "stats.json")), &r))
	}
	return r
}

// agreesButForTies compares what does not depend on the order of the vertices. The rest has passed --verify.
func (r reply) agreesButForTies(program string, want reply) bool {
	switch program {
	case "leiden", "independent-set", "dominating-set", "vertex-cover", "matching", "coloring", "walks":
		return true // These give one of many right answers.
	case "cycles":
		sorted := func(rows [][]string) [][]string { return slices.SortedFunc(slices.Values(rows), slices.Compare) }
		return slices.EqualFunc(sorted(r.rows), sorted(want.rows), slices.Equal)
	case "mst", "steiner", "mincut", "maxflow", "connectivity":
		return !slices.ContainsFunc([]string{"weight", "flow", "paths"}, func(name string) bool {
			return r.Figures[name] != want.Figures[name]
		})
	}
	return slices.EqualFunc(r.rows, want.rows, func(got, want []string) bool {
		x, _ := strconv.ParseFloat(got[1], 64)
		y, _ := strconv.ParseFloat(want[1], 64)
		return got[0] == want[0] && (got[1] == want[1] || x != y && math.Abs(x-y) < 1e-9)
	})
}

func (r reply) agrees(program string, want reply, reordered bool) bool {
	switch {
	case r.err != nil || want.err != nil:
		return r.err != nil && want.err != nil
	case reordered:
		return r.agreesButForTies(program, want)
	}
	return slices.EqualFunc(r.rows, want.rows, slices.Equal) && maps.Equal(r.Figures, want.Figures)
}

// isRefusal reports whether an error says that a route has lost the repeats, or that its format cannot hold the graph.
func isRefusal(err error) bool {
	said := fmt.Sprint(err)
	return strings.Contains(said, "import it again with --duplicates") || strings.Contains(said, "cannot be written as")
}

func TestEveryRouteGivesTheAnswerOfTheFileOrIsRefused(t *testing.T) {
	agreed, refused := 0, 0
	for seed := range testkit.Rounds(*routeCases) {
		r := testkit.Rand(seed)
		q, want := randomQuestion(t, r), map[string]reply{}
		for _, program := range catalog.All() {
			want[program.Name] = q.ask(t, program.Name, q.file("edges.csv")+" "+q.filter)
		}
		for _, way := range q.routes(r) {
			var failure error
			for _, step := range way.steps {
				if failure == nil {
					_, failure = pregel(t, words(step)...)
				}
			}
			for _, program := range catalog.All() {
				got := reply{err: failure}
				if failure == nil {
					got = q.ask(t, program.Name, way.arguments)
				}
				if isRefusal(got.err) {
					refused++
					continue
				}
				if !got.agrees(program.Name, want[program.Name], way.reordered) {
					t.Errorf("seed %d, %s %s after %q:\n got %v\nwant %v",
						seed, program.Name, way.arguments+" "+q.duplicates, way.steps, got, want[program.Name])
					break
				}
				agreed++
			}
		}
	}
	t.Logf("%d answers agreed, and %d were refused", agreed, refused)
	if agreed < refused {
		t.Error("too few routes gave an answer")
	}
}
