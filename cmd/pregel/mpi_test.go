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
	"strings"
	"testing"
	"time"

	"github.com/pregel-go/pregel/internal/testing/testgraph"
	"github.com/pregel-go/pregel/internal/testing/testkit"
)

// The ways in which ranks on this machine talk.
const (
	sharedMemory = "--mca btl self,vader --mca btl_vader_single_copy_mechanism none --mca oob_tcp_if_include lo"
	loopback     = "--mca btl self,tcp --mca btl_tcp_if_include lo --mca oob_tcp_if_include lo"
)

// mpirun prepares a job over shared memory.
func mpirun(t *testing.T, ranks int, command string) (cmd *exec.Cmd, out, log *bytes.Buffer) {
	t.Helper()
	return mpiJob(t, "mpirun "+sharedMemory, ranks, command)
}

// mpiJob prepares a job, given mpirun and the options that name its network.
func mpiJob(t *testing.T, launcher string, ranks int, command string) (cmd *exec.Cmd, out, log *bytes.Buffer) {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
	t.Cleanup(cancel)
	words := strings.Fields(fmt.Sprint(launcher,
		" --allow-run-as-root --oversubscribe --bind-to none --mca pml ob1 -np ", ranks, " ", command))
	cmd, out, log = exec.CommandContext(ctx, words[0], words[1:]...), new(bytes.Buffer), new(bytes.Buffer)
	cmd.Stdout, cmd.Stderr, cmd.WaitDelay = out, log, time.Second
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
	testkit.Check(t, err)
	if len(out) == 0 {
		t.Fatalf("%s printed nothing", command)
	}
	return string(out)
}

func TestRanksGiveTheBytesOfOneProcess(t *testing.T) {
	store := generated(t, "kronecker --scale 12 --weighted")
	hubs := strings.Fields(alone(t, "pregel run pagerank --top 3 "+store))
	source, terminals := " --source "+hubs[0], " --terminals "+hubs[0]+","+hubs[2]+","+hubs[4]
	for _, program := range []string{
		"bfs" + source, "sssp" + source, "pagerank", "wcc", "mst", "steiner --method kmb" + terminals,
		"steiner --method mehlhorn" + terminals,
	} {
		command := "pregel run " + program + " " + store
		want := strings.Fields(alone(t, command))
		for ranks := 1; ranks <= 4; ranks++ {
			got := strings.Fields(onRanks(t, ranks, command))
			if len(got) != len(want) {
				t.Fatalf("%s on %d ranks: %d cells, want %d", program, ranks, len(got), len(want))
			}
			for i := range want {
				if got[i] != want[i] &&
					(program != "pagerank" || math.Abs(number(t, got[i])/number(t, want[i])-1) > 1e-12) {
					t.Fatalf("%s on %d ranks: %s, want %s", program, ranks, got[i], want[i])
				}
			}
		}
	}
}

func TestAUsersProgramAndGraph500OnRanks(t *testing.T) {
	program, scratch := filepath.Join(t.TempDir(), "maximum"), t.TempDir()
	out, err := exec.Command("go", "build", "-tags", "mpi", "-o", program, "../../examples/maximum").CombinedOutput()
	if err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	values := testkit.File(t, "values.txt", "3 9\n200 12\n")
	command := program + " --spill-dir " + scratch + " --values " + values + " " +
		testkit.File(t, "path.txt", testgraph.Path(300).Text())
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
		status := exitStatus(cmd.Run())
		if status != c.status || out.Len() > 0 || strings.Count(log.String(), c.want) != 1 {
			t.Errorf("%s: status %d: %s%s", c.command, status, out, log)
		}
	}
}
