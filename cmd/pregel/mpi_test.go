//go:build mpi && linux

package main

import (
	"bytes"
	"context"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/pregel-go/pregel/internal/testing/testgraph"
	"github.com/pregel-go/pregel/internal/testing/testkit"
)

// mpirun prepares a job on this machine, over shared memory and loopback alone.
func mpirun(t *testing.T, ranks int, command string) (cmd *exec.Cmd, out, log *bytes.Buffer) {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
	t.Cleanup(cancel)
	cmd = exec.CommandContext(ctx, "mpirun", strings.Fields(fmt.Sprint(
		"--allow-run-as-root --oversubscribe --bind-to none --mca pml ob1 --mca btl self,vader --mca oob_tcp_if_include lo ",
		"--mca btl_vader_single_copy_mechanism none -np ", ranks, " ", command))...)
	out, log = new(bytes.Buffer), new(bytes.Buffer)
	cmd.Stdout, cmd.Stderr = out, log
	return cmd, out, log
}

func onRanks(t *testing.T, ranks int, command string) string {
	t.Helper()
	cmd, out, log := mpirun(t, ranks, command)
	if err := cmd.Run(); err != nil {
		t.Fatalf("%s on %d ranks: %v\n%s", command, ranks, err, log)
	}
	return out.String()
}

func alone(t *testing.T, command string) string {
	t.Helper()
	words := strings.Fields(command)
	out, err := exec.CommandContext(t.Context(), words[0], words[1:]...).Output()
	if testkit.Check(t, err); len(out) == 0 {
		t.Fatalf("%s printed nothing", command)
	}
	return string(out)
}

func TestRanksGiveTheBytesOfOneProcess(t *testing.T) {
	store := generated(t, "kronecker --scale 12 --weighted")
	hubs := strings.Fields(alone(t, "pregel run pagerank --top 3 "+store))
	source, terminals := " --source "+hubs[0], " --terminals "+hubs[0]+","+hubs[2]+","+hubs[4]
	for _, program := range []string{
		"bfs" + source, "sssp" + source, "pagerank", "wcc", "mst", "steiner --method kmb" + terminals, "steiner --method mehlhorn" + terminals,
	} {
		command := "pregel run " + program + " " + store
		want := strings.Fields(alone(t, command))
		for ranks := 1; ranks <= 4; ranks++ {
			got := strings.Fields(onRanks(t, ranks, command))
			if len(got) != len(want) {
				t.Fatalf("%s on %d ranks: %d cells, want %d", program, ranks, len(got), len(want))
			}
			for i := range want {
				if got[i] != want[i] && (program != "pagerank" || math.Abs(number(t, got[i])/number(t, want[i])-1) > 1e-12) {
					t.Fatalf("%s on %d ranks: %s, want %s", program, ranks, got[i], want[i])
				}
			}
		}
	}
}

func TestAUsersProgramAndGraph500OnRanks(t *testing.T) {
	program, scratch := filepath.Join(t.TempDir(), "maximum"), t.TempDir()
	if out, err := exec.Command("go", "build", "-tags", "mpi", "-o", program, "../../examples/maximum").CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	values := testkit.File(t, "values.txt", "3 9\n200 12\n")
	command := program + " --spill-dir " + scratch + " --values " + values + " " + testkit.File(t, "path.txt", testgraph.Path(300).Text())
	if got, want := onRanks(t, 3, command), alone(t, command); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	report := onRanks(t, 2, "pregel graph500 --scale 10 --roots 4 --spill-dir "+scratch)
	if fields := strings.Join(strings.Fields(report), " "); strings.Count(fields, "num_mpi_processes: 2") != 1 {
		t.Errorf("the report is %s", report)
	}
	if left, _ := os.ReadDir(scratch); len(left) > 0 {
		t.Errorf("%v is left", left)
	}
}

func TestFailuresEndEveryRank(t *testing.T) {
	cycle := testkit.File(t, "cycle.txt", "1 2 1\n2 3 -2\n3 2 1\n")
	for _, c := range []struct {
		command, want string
		status        int
	}{
		{"run sssp --source 1 " + cycle, "negative cycle", 1},
		{"run wcc " + testkit.File(t, "bad.txt", "1 2 3\n2 3 nan\n"), "bad.txt:2", 1},
		{"run steiner --terminals 1,2 --time-limit 1s " + cycle, "--time-limit cannot run on several ranks", 2},
		{"info " + cycle, "info cannot run on several ranks", 2},
		{"scale wcc " + cycle, "cannot run on several ranks", 2},
	} {
		cmd, out, log := mpirun(t, 3, "pregel "+c.command)
		if status := exitStatus(cmd.Run()); status != c.status || out.Len() > 0 || strings.Count(log.String(), c.want) != 1 {
			t.Errorf("%s: status %d: %s%s", c.command, status, out, log)
		}
	}
}

func TestResumingAfterAKilledRank(t *testing.T) {
	dir := t.TempDir()
	command := "pregel run sssp --source 0 " + generated(t, "grid --side 100 --weighted")
	resuming := command + " --resume --checkpoint-every 2 --checkpoint " + dir
	cmd, _, log := mpirun(t, 3, resuming)
	testkit.Check(t, cmd.Start())
	for range 6000 {
		if found, _ := filepath.Glob(filepath.Join(dir, "pages-[4-9]")); found != nil {
			break
		}
		time.Sleep(5 * time.Millisecond)
	}
	lists, _ := filepath.Glob(fmt.Sprintf("/proc/%d/task/*/children", cmd.Process.Pid))
	var ranks []string
	for _, list := range lists {
		ranks = append(ranks, strings.Fields(readFile(t, list))...)
	}
	if len(ranks) != 3 {
		t.Fatalf("mpirun has the children %v: %v", ranks, cmd.Wait())
	}
	victim, _ := strconv.Atoi(ranks[1])
	if testkit.Check(t, syscall.Kill(victim, syscall.SIGKILL)); cmd.Wait() == nil {
		t.Fatalf("the job outlived a rank: %s", log)
	}
	cmd, out, log := mpirun(t, 2, resuming+" --checkpoint-every 1h")
	if err := cmd.Run(); err != nil || !strings.Contains(log.String(), "resuming from superstep") || out.String() != alone(t, command) {
		t.Errorf("%v, or other bytes: %s", err, log)
	}
}
