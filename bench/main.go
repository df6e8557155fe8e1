// Bench measures the pregel command beside its peers, and prints the tables of
// docs/performance.md. Run it from the repository's root, on an idle machine:
//
//	go run ./bench -gap DIR -gbbs DIR -graph500 DIR [-only speed,shapes]
//
// A peer is given as the directory of its built programs. Without one, its
// rows compare with the serial verifiers instead, and say so.
package main

import (
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"

	"github.com/pregel-go/pregel/cli"
	"github.com/pregel-go/pregel/internal/base/fault"
)

// A bench holds the settings and the state of one run of the benchmark.
type bench struct {
	dir                  string // the directory for graphs and the binary
	gap, gbbs, reference string // directories of the peers
	python               string // a Python interpreter that has igraph and SciPy
	scale                int
	repeat, rounds       int
	rows                 *regexp.Regexp // selects the contests to measure, by their titles
	round                round
}

type section struct {
	name string
	run  func(*bench)
}

func sections() []section {
	return []section{
		{"speed", (*bench).speed},
		{"users", (*bench).users},
		{"stored", (*bench).stored},
		{"growth", (*bench).growth},
		{"shapes", (*bench).shapes},
		{"formats", (*bench).formats},
		{"extremes", (*bench).extremes},
		{"gonum", (*bench).gonum},
		{"budget", (*bench).budget},
		{"peaks", (*bench).peaks},
		{"columns", (*bench).columns},
		{"ranks", (*bench).ranks},
		{"igraph", (*bench).igraph},
		{"similar", (*bench).similar},
		{"triangles", (*bench).triangles},
		{"steiner", (*bench).steiner},
		{"halting", (*bench).halting},
		{"scales", (*bench).scales},
		{"disk", (*bench).disk},
		{"labels", (*bench).labels},
		{"sparse", (*bench).sparse},
		{"billion", (*bench).billion},
	}
}

func main() {
	if len(os.Args) > 1 && userProgram(os.Args[1]) != nil {
		command := userProgram(os.Args[1])
		os.Args = os.Args[1:]
		cli.Main(command)
	}
	if len(os.Args) == 3 && os.Args[1] == holdCommand {
		exitOn(hold(os.Args[2]))
		return
	}
	b := bench{rows: regexp.MustCompile("")}
	var names []string
	for _, s := range sections() {
		names = append(names, s.name)
	}
	only := flag.String("only", "speed,shapes,users,growth", "the tables to measure, of "+strings.Join(names, ","))
	flag.StringVar(&b.dir, "dir", "", "keep the generated graphs in this directory (default: a temporary one)")
	flag.StringVar(&b.gap, "gap", "", "directory of the GAP benchmark suite's programs")
	flag.StringVar(&b.gbbs, "gbbs", "", "directory of GBBS's Borůvka program, MinimumSpanningForest")
	flag.StringVar(&b.reference, "graph500", "",
		"directory of the Graph500 reference program, graph500_reference_bfs_sssp")
	flag.StringVar(&b.python, "python", "", "a Python that has the packages igraph and scipy")
	flag.IntVar(&b.scale, "scale", 22, "of the Kronecker graph")
	flag.IntVar(&b.repeat, "repeat", 5, "runs to take the median of")
	flag.IntVar(&b.rounds, "rounds", 5, "processes to take the median of a ratio from")
	flag.TextVar(b.rows, "rows", b.rows,
		"measure only the rows of speed, shapes, users, columns and igraph, or the tables of ranks and sparse, "+
			"that match this expression")
	flag.Parse()
	exitOn(b.run(strings.Split(*only, ",")))
}

func exitOn(err error) {
	if err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func (b *bench) run(only []string) (err error) {
	defer fault.Catch(&err)
	if b.dir == "" {
		b.dir, err = os.MkdirTemp("", "pregel-bench-")
		fault.Check(err)
		defer os.RemoveAll(b.dir) //nolint:errcheck // scratch
	}
	fault.Check(os.MkdirAll(b.dir, 0o777))
	execute(exec.Command("go", "build", "-o", b.path("pregel"), "./cmd/pregel"))
	fmt.Printf("%s, %s/%s, %d CPUs; medians of %d\n",
		runtime.Version(), runtime.GOOS, runtime.GOARCH, runtime.NumCPU(), b.repeat)
	for _, name := range only {
		i := slices.IndexFunc(sections(), func(s section) bool { return s.name == name })
		if i < 0 {
			return fmt.Errorf("there is no table %q", name)
		}
		sections()[i].run(b)
	}
	return nil
}

func (b *bench) path(name string) string { return filepath.Join(b.dir, name) }

func heading(columns ...string) {
	fmt.Println()
	row(columns...)
	row(slices.Repeat([]string{"---"}, len(columns))...)
}

func row(cells ...string) { fmt.Println("| " + strings.Join(cells, " | ") + " |") }

func seconds(s float64) string { return rounded(s) + " s" }

func ratio(a, b float64) string { return fmt.Sprintf("%.2f", a/b) }

func mebibytes(n int64) string { return fmt.Sprintf("%d MiB", (n+1<<20-1)>>20) }

func gibibytes(n float64) string { return fmt.Sprintf("%.1f", n/(1<<30)) }
