package main

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"io"
	"math"
	"math/bits"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/pregel-go/pregel/internal/testing/testkit"
)

func routing(t *testing.T, args ...string) (string, error) {
	t.Helper()
	s, err := parseFlags(args, io.Discard)
	if err != nil {
		return "", err
	}
	var out bytes.Buffer
	err = run(t.Context(), s, &out, &out)
	return out.String(), err
}

func costOf(t *testing.T, solution string) float64 {
	t.Helper()
	_, after, _ := strings.Cut(solution, "Cost ")
	cost, err := strconv.ParseFloat(strings.TrimSpace(after), 64)
	testkit.Check(t, err)
	return cost
}

// randomFile writes n stops in far clusters, many of them at the same point.
func randomFile(t *testing.T, seed, n int, kind string) string {
	t.Helper()
	r, spread := testkit.Rand(seed), []int{1, 4, 300}[seed%3]
	var coordinates, demands strings.Builder
	for id := 1; id <= n; id++ {
		fmt.Fprintln(&coordinates, id, r.IntN(3)*1000+r.IntN(spread), r.IntN(spread))
		fmt.Fprintln(&demands, id, r.IntN(11))
	}
	return testkit.File(t, "random", fmt.Sprintf(
		"TYPE: %s\nDIMENSION: %d\nEDGE_WEIGHT_TYPE: EUC_2D\nCAPACITY: %d\nNODE_COORD_SECTION\n%sDEMAND_SECTION\n"+
			"%sDEPOT_SECTION\n1\n-1\nEOF\n",
		kind, n, 10+r.IntN(60), &coordinates, &demands))
}

func TestPlansAreValidAndRepeatOnAnyNumberOfCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	testkit.Seeds(t, 24, func(t *testing.T, seed int) {
		file := randomFile(t, seed, 1+seed/2*(seed/2)*(seed/2)/2, []string{"CVRP", "TSP"}[seed%2])
		svg := filepath.Join(t.TempDir(), "routes.svg")
		var plans [2]string
		for i := range plans {
			var err error
			runtime.GOMAXPROCS(1 + 2*i)
			plans[i], err = routing(t, "--iterations", "2000", file, "--svg", svg)
			testkit.Check(t, err)
		}
		checked, err := routing(t, "--check", testkit.File(t, "plan.sol", plans[0]), file)
		if err != nil || plans[0] != plans[1] || costOf(t, checked) != costOf(t, plans[0]) ||
			!strings.HasPrefix(checked, "Valid") {
			t.Errorf("%v: %s%s%s", err, checked, plans[0], plans[1])
		}
		drawing, _ := os.ReadFile(svg)
		testkit.Check(t, xml.Unmarshal(drawing, new(struct{})))
	})
}

func TestSplitIsOptimal(t *testing.T) {
	testkit.Seeds(t, 30, func(t *testing.T, seed int) {
		in, err := readInstance(randomFile(t, seed, 11, "CVRP"), true)
		testkit.Check(t, err)
		order, want := allStops(11)[1:], math.Inf(1)
		for cuts := range 1 << 9 {
			p := plan{nil}
			for i, c := range order {
				p[len(p)-1] = append(p[len(p)-1], c)
				if cuts>>i&1 != 0 {
					p = append(p, nil)
				}
			}
			if in.validate(p) == nil {
				want = min(want, in.cost(p))
			}
		}
		if p := in.split(order); in.validate(p) != nil || in.cost(p) != want {
			t.Errorf("%v costs %v, want %v", p, in.cost(p), want)
		}
	})
}

func TestNearestMatchesSorting(t *testing.T) {
	testkit.Seeds(t, 6, func(t *testing.T, seed int) {
		in, err := readInstance(randomFile(t, seed, 200, "TSP"), false)
		testkit.Check(t, err)
		space := newKDTree(in.points, allStops(200))
		for from := range stop(200) {
			var want []float64
			for to := range stop(200) {
				want = append(want, in.distance(from, to))
			}
			slices.Sort(want)
			for i, to := range space.nearest(from, 7)[:7] {
				if in.distance(from, to) != want[i+1] {
					t.Fatalf("neighbour %d of %d is at %v, want %v", i, from, in.distance(from, to), want[i+1])
				}
			}
		}
	})
}

func TestTheTourOfAGridIsNearlyPerfect(t *testing.T) {
	text := "TYPE : TSP\nDIMENSION : 400\nEDGE_WEIGHT_TYPE : EUC_2D\nNODE_COORD_SECTION\n"
	for i, cell := range testkit.Rand(1).Perm(400) {
		text += fmt.Sprintln(i+1, cell/20*10, cell%20*10)
	}
	tour, err := routing(t, "--iterations", "30000", testkit.File(t, "grid.tsp", text))
	testkit.Check(t, err)
	if costOf(t, tour) > 4000*1.02 {
		t.Errorf("cost %v, and the least is 4000", costOf(t, tour))
	}
}

func TestRefusalsNameTheirCause(t *testing.T) {
	const good = "TYPE : CVRP\nDIMENSION : 3\nEDGE_WEIGHT_TYPE : EUC_2D\nCAPACITY : 5\nNODE_COORD_SECTION\n1 0 0\n" +
		"2 3 4\n3 0 1\n" +
		"DEMAND_SECTION\n1 0\n2 4\n3 2\nDEPOT_SECTION\n1\n-1\n"
	for _, c := range [][3]string{
		{"2 4", "2 6", "node 2 has a demand of 6, above the capacity of 5"},
		{"EUC_2D", "EXPLICIT", ":3: the distance type EDGE_WEIGHT_TYPE EXPLICIT"},
		{"CAPACITY", "DISTANCE : 9\nCAPACITY", "DISTANCE 9 is a limit"},
		{"3 0 1\n", "", "DIMENSION is 3, and NODE_COORD_SECTION has 2 lines"},
		{"3 0 1", "2 0 1", "has a line for 2"},
		{"3 0 1", "3 0 nan", `:8: "nan" is not a number`},
		{"1\n-1", "2\n-1", "only node 1"},
		{"DEPOT_", "TIME_WINDOW_", "TIME_WINDOW_SECTION is not supported"},
	} {
		_, err := routing(t, testkit.File(t, "bad.vrp", strings.Replace(good, c[0], c[1], 1)))
		testkit.Fails(t, err, c[2])
	}
	for solution, want := range map[string]string{
		"Route #1: 1 2": "carries 6", "Route #1: 1": "customer 2 is not visited",
		"Route #1: 2 2": "twice", "Route #1: 3": "numbered 1 to 2",
	} {
		_, err := routing(t, "--check", testkit.File(t, "bad.sol", solution), testkit.File(t, "good.vrp", good))
		testkit.Fails(t, err, want)
	}
}

func TestPublishedSolutions(t *testing.T) {
	solutions, _ := filepath.Glob(testkit.Data(t, "cvrp", "*.sol"))
	for _, solution := range solutions {
		file := strings.TrimSuffix(solution, ".sol") + ".vrp"
		published, _ := os.ReadFile(solution)
		best := costOf(t, string(published))
		checked, err := routing(t, "--check", solution, file)
		testkit.Check(t, err)
		if costOf(t, checked) != best {
			t.Errorf("%s: %s, want %v", solution, checked, best)
		}
		if len(published) < 3000 {
			found, err := routing(t, "--iterations", "100000", file)
			testkit.Check(t, err)
			if costOf(t, found) > 1.07*best {
				t.Errorf("%s: %v, and the best is %v", file, costOf(t, found), best)
			}
		}
	}
}

func TestTheMatchingIsTheLeastOfAll(t *testing.T) {
	testkit.Seeds(t, 1200, func(t *testing.T, seed int) {
		r := testkit.Rand(seed)
		n, points := 2+2*r.IntN(7), make([]point, 14)
		for i := range points { // clusters of three make blossoms, and a small grid ties
			points[i] = point{float64(r.IntN(4) + i/3*(seed%9)), float64(r.IntN(4) + i/3%2*(seed%7))}
		}
		cost := func(u, v int) int64 {
			if seed%2 == 0 {
				return 4 * int64(testkit.Rand(seed*1000+min(u, v)*n+max(u, v)).IntN(seed%50+2))
			}
			return 4 * int64(100*math.Sqrt(squared(points[u], points[v])))
		}
		costs, least := make([]int64, n*n), make([]int64, 1<<n) // of matching each set
		for i := range costs {
			costs[i] = cost(i/n, i%n)
		}
		for set := 1; set < len(least); set++ {
			u := bits.TrailingZeros(uint(set))
			least[set] = math.MaxInt64 / 2
			for v := u + 1; v < n; v++ {
				if set>>v&1 == 1 {
					least[set] = min(least[set], costs[u*n+v]+least[set^1<<u^1<<v])
				}
			}
		}
		mate := leastMatching(n, func(u, v int) int64 { return costs[u*n+v] }, func() bool { return false })
		twice := int64(0)
		for u, v := range mate {
			twice += costs[u*n+v]
			if mate[v] != u || u == v {
				t.Fatalf("%v is no matching", mate)
			}
		}
		if twice != 2*least[len(least)-1] {
			t.Errorf("the matching costs %d, and the least %d", twice/2, least[len(least)-1])
		}
	})
}
