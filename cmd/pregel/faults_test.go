//go:build unix

package main

import (
	"bytes"
	"flag"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/pregel-go/pregel/internal/testing/testkit"
)

var faultCases = flag.Int("faults", 0, "how many seeded `cases` of faults to try; a thorough run has 48")

// A scenario is a command that meets a mishap, and one that then gets the answer from
// whatever was left. Each runs in a directory of its own, which DIR stands for.
type scenario struct {
	name, command, then string
	kept                string // what the second command reads, if anything
}

var scenarios = []scenario{
	{"import", "import SMALL DIR/store --undirected", "run sssp DIR/store --source 1", "store"},
	{"spill", "run sssp LARGE --undirected --source 1 --memory 38MiB --spill-dir DIR/scratch -o DIR/out.tsv", "", ""},
	{"checkpoint", "run sssp SMALL --undirected --source 1 --checkpoint DIR/saved --checkpoint-every 9 -o DIR/out.tsv",
		"run sssp SMALL --undirected --source 1 --checkpoint DIR/saved --resume", "saved"},
	{"output", "run sssp SMALL --undirected --source 1 --stats DIR/stats.json -o DIR/out.tsv", "", ""},
}

type faultSuite struct {
	graphs *strings.Replacer
	mu     sync.Mutex
	want   map[string]string // by scenario
	steps  map[string]int    // by scenario and mishap
	ends   map[string]int
}

type ending struct {
	status   int
	out, log string
}

func (s *faultSuite) run(t *testing.T, dir, command, sabotage string) ending {
	t.Helper()
	var out, log bytes.Buffer
	cmd := exec.CommandContext(t.Context(), "pregel",
		strings.Fields(s.graphs.Replace(strings.ReplaceAll(command, "DIR", dir))+" -q")...)
	cmd.Stdout, cmd.Stderr, cmd.Env = &out, &log, append(os.Environ(), sabotageVariable+"="+sabotage)
	return ending{exitStatus(cmd.Run()), out.String(), log.String()}
}

// rehearse runs a scenario undisturbed, to learn its answer and its steps.
func (s *faultSuite) rehearse(t *testing.T, c scenario, mishap string) {
	t.Helper()
	dir := t.TempDir()
	e := s.run(t, dir, c.command, mishap+" 0 0")
	s.steps[c.name+mishap] = strings.Count(e.log, stepMark)
	if e.status != 0 {
		t.Fatalf("%s: %s", c.name, e.log)
	}
	if c.then != "" {
		s.want[c.name] = s.run(t, dir, c.then, "").out
	} else {
		s.want[c.name] = readFile(t, dir, "out.tsv")
	}
}

// Whatever happens, a command gives the right answer or an error that names the file, and
// an output is whole or missing. With -faults 1000, this is the full suite.
func TestFaultsEndInTheRightAnswerOrNameTheFile(t *testing.T) {
	if *faultCases == 0 {
		testkit.Slow(t)
		*faultCases = 48
	}
	small, large := filepath.Join(t.TempDir(), "small.txt"), filepath.Join(t.TempDir(), "large.txt")
	for path, args := range map[string]string{small: "grid --side 40", large: "uniform --scale 14"} {
		_, err := pregel(t, strings.Fields("generate --weighted -o "+path+" "+args)...)
		testkit.Check(t, err)
	}
	s := &faultSuite{
		graphs: strings.NewReplacer("SMALL", small, "LARGE", large), want: map[string]string{},
		steps: map[string]int{}, ends: map[string]int{},
	}
	type pairing struct {
		scenario
		mishap string
	}
	var possible []pairing
	for _, c := range scenarios {
		for _, mishap := range slices.Sorted(maps.Keys(mishaps)) {
			s.rehearse(t, c, mishap)
			if s.steps[c.name+mishap] > 0 {
				possible = append(possible, pairing{c, mishap})
			} else if c.name != "output" || mishap != "flip" && mishap != "truncate" { // nothing reads an output back
				t.Fatalf("%s has no step for %s", c.name, mishap)
			}
		}
	}
	t.Cleanup(func() { t.Log(s.ends) })
	for seed := range *faultCases {
		p := possible[seed%len(possible)]
		t.Run(fmt.Sprint(seed, "-", p.name, "-", p.mishap), func(t *testing.T) {
			t.Parallel()
			s.try(t, p.scenario, p.mishap, seed)
		})
	}
}

func (s *faultSuite) try(t *testing.T, c scenario, mishap string, seed int) {
	dir, r := t.TempDir(), testkit.Rand(seed)
	damages := mishap == "flip" || mishap == "truncate"
	atRest, sabotage := damages && c.kept != "" && r.IntN(2) == 0, ""
	if !atRest {
		sabotage = fmt.Sprint(mishap, " ", 1+r.IntN(s.steps[c.name+mishap]), " ", seed)
	}
	e := s.run(t, dir, c.command, sabotage)
	_, said, _ := strings.Cut(e.log, "pregel: ")
	switch struck := strings.Contains(e.log, mishapMark); {
	case !struck && !atRest:
		s.count("missed") // the steps vary a little from run to run
	case e.status == 0 && (damages || c.name == "spill" && mishap != "kill"):
		s.count("right answer")
	case e.status == -1 && mishap == "kill":
		s.count("killed")
	case e.status == 1 && strings.Contains(said, filepath.Dir(dir)):
		s.count("error")
	default:
		t.Fatalf("status %d: %s", e.status, e.log)
	}
	out, err := os.ReadFile(filepath.Join(dir, "out.tsv"))
	if (err == nil || e.status == 0 && c.name != "import") && string(out) != s.want[c.name] {
		t.Fatalf("status %d and another output (%v): %s", e.status, err, e.log)
	}
	if c.then == "" {
		return
	}
	if atRest {
		testkit.Check(t, damage(filepath.Join(dir, c.kept), mishap, r))
	}
	mayFail := damages || c.name == "import" && e.status != 0
	switch then := s.run(t, dir, c.then, ""); {
	case then.status == 0 && then.out == s.want[c.name]:
		s.count("then the right answer")
	case mayFail && then.status == 1 && then.out == "" && strings.Contains(then.log, filepath.Join(dir, c.kept)):
		s.count("then an error")
	default:
		t.Fatalf("after %q, status %d: %s", e.log, then.status, then.log)
	}
}

func (s *faultSuite) count(end string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.ends[end]++
}
