//go:build mpi && linux

package main

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/pregel-go/pregel/internal/testing/testkit"
)

const (
	networkRanks = 4
	linkTimeout  = 3 // seconds
	// endsWithin is how long after a fault a job may take to end, beside the timeout of a link.
	endsWithin = 10 * time.Second
)

// A network is where the ranks of a job run, and talk by TCP.
type network struct {
	launcher string
	// cut takes a rank off some of the nets, "data" for the ranks and "control" for mpirun. It is nil if there are
	// none.
	cut func(rank int, nets ...string) (repair func())
}

// namespaces puts each rank in a network namespace of its own. One more has their bridges and mpirun. None has a
// route out.
func namespaces(t *testing.T) network {
	t.Helper()
	space := func(i int) string { return fmt.Sprintf("pregel-%d-%d", os.Getpid(), i) }
	ip := func(format string, args ...any) {
		t.Helper()
		out, err := exec.Command("ip", strings.Fields(fmt.Sprintf(format, args...))...).CombinedOutput()
		if err != nil {
			t.Fatalf("ip %s: %v: %s", fmt.Sprintf(format, args...), err, out)
		}
	}
	if os.Getenv("PREGEL_NAMESPACES") == "" {
		t.Skip("set PREGEL_NAMESPACES=1, as root, to have network namespaces made")
	}
	hub := space(254)
	for _, i := range []int{254, 1, 2, 3, 4} {
		ip("netns add %s", space(i))
		t.Cleanup(func() { ip("netns delete %s", space(i)) })
		ip("-n %s link set lo up", space(i))
		for net, prefix := range map[string]string{"control": "192.0.2.", "data": "198.51.100."} {
			if space(i) == hub {
				ip("-n %s link add %s type bridge", hub, net)
			} else {
				ip("-n %s link add %s%d type veth peer name %[2]s netns %[4]s", hub, net, i, space(i))
				ip("-n %s link set %s%d master %[2]s up", hub, net, i)
			}
			ip("-n %s address add %s%d/24 dev %s", space(i), prefix, i, net)
			ip("-n %s link set %s up", space(i), net)
		}
	}
	// It stands in for ssh.
	agent := testkit.File(t, "agent", fmt.Sprintf(`#!/bin/sh
host=${1##*.}; shift
exec ip netns exec pregel-%d-$host unshare --uts sh -c "hostname host$host; $*"
`, os.Getpid()))
	testkit.Check(t, os.Chmod(agent, 0o755))
	return network{
		launcher: fmt.Sprint("ip netns exec ", hub, " mpirun --mca plm_rsh_agent ", agent,
			" --mca plm_rsh_no_tree_spawn 1 --mca routed direct ",
			"--mca btl self,tcp --mca btl_tcp_if_include data --mca oob_tcp_if_include control --mca rtc ^hwloc "+
				"--host 192.0.2.1,192.0.2.2,192.0.2.3,192.0.2.4"),
		cut: func(rank int, nets ...string) func() {
			for _, net := range nets {
				ip("-n %s link set %s%d nomaster", hub, net, rank+1)
			}
			return func() {
				for _, net := range nets {
					ip("-n %s link set %s%d master %[2]s", hub, net, rank+1)
				}
			}
		},
	}
}

// A longJob is a search of many supersteps that saves checkpoints.
type longJob struct {
	network
	command, want string
}

func (j longJob) prepare(t *testing.T, ranks int, dir, every string) (cmd *exec.Cmd, out, log *bytes.Buffer) {
	t.Helper()
	return mpiJob(t, fmt.Sprint(j.launcher, " -x PREGEL_MPI_TIMEOUT=", linkTimeout), ranks,
		j.command+" --resume --checkpoint "+dir+" --checkpoint-every "+every)
}

func await(t *testing.T, what string, done func() bool) {
	t.Helper()
	for began := time.Now(); !done(); time.Sleep(5 * time.Millisecond) {
		if time.Since(began) > time.Minute {
			t.Fatalf("waited in vain for %s", what)
		}
	}
}

// ranksOf returns the processes that save their checkpoints in a directory.
func ranksOf(dir string) (pids []int) {
	files, _ := filepath.Glob("/proc/[0-9]*/cmdline")
	for _, file := range files {
		text, _ := os.ReadFile(file) // it may have ended
		words := strings.Split(string(text), "\x00")
		if filepath.Base(words[0]) == "pregel" && slices.Contains(words, dir) {
			pid, _ := strconv.Atoi(filepath.Base(filepath.Dir(file)))
			pids = append(pids, pid)
		}
	}
	return pids
}

func saved(dir string) bool {
	_, err := os.Stat(filepath.Join(dir, "pregel.json"))
	return err == nil
}

// A mishap must end all ranks in time, with some words.
type mishap struct {
	name, words string
	within      time.Duration
	happen      func(ranks []int) (repair func())
	holdsMPIRun bool // until it is repaired
}

func (n network) mishaps(t *testing.T) []mishap {
	t.Helper()
	const silence, within = "has heard nothing from rank", linkTimeout*time.Second + endsWithin
	send := func(signal syscall.Signal) func([]int) func() {
		return func(ranks []int) func() {
			if err := syscall.Kill(ranks[1], signal); err != nil {
				t.Error(err)
			}
			return func() {}
		}
	}
	killed := mishap{"a killed rank", "signal 9", endsWithin, send(syscall.SIGKILL), false}
	if n.cut == nil {
		return []mishap{killed, {"a frozen rank", silence, within, send(syscall.SIGSTOP), false}}
	}
	return []mishap{
		killed,
		{"a cut link", silence, within, func([]int) func() { return n.cut(2, "data") }, false},
		{"a machine cut off", silence, within, func([]int) func() { return n.cut(2, "data", "control") }, true},
	}
}

// survive has a mishap end the job, and resumes it on fewer ranks.
func (j longJob) survive(t *testing.T, m mishap) {
	t.Helper()
	dir := t.TempDir()
	cmd, _, log := j.prepare(t, networkRanks, dir, "2")
	testkit.Check(t, cmd.Start())
	await(t, "a checkpoint", func() bool { return saved(dir) })
	repair, began := sync.OnceFunc(m.happen(ranksOf(dir))), time.Now()
	await(t, "all ranks to end", func() bool { return ranksOf(dir) == nil })
	took := time.Since(began)
	if m.holdsMPIRun {
		repair()
	}
	err := cmd.Wait()
	if !m.holdsMPIRun {
		took = time.Since(began)
	}
	t.Logf("it ended after %v", took)
	if err == nil || took > m.within || !strings.Contains(log.String(), m.words) {
		t.Errorf("want a failure within %v that says %q, and got %v: %s", m.within, m.words, err, log)
	}
	repair()
	j.finish(t, dir)
}

func (j longJob) finish(t *testing.T, dir string) {
	t.Helper()
	cmd, out, log := j.prepare(t, networkRanks-1, dir, "1h")
	err := cmd.Run()
	if err != nil || !strings.Contains(log.String(), "resuming from superstep") || out.String() != j.want {
		t.Errorf("%v, or other bytes: %s", err, log)
	}
}

func (n network) test(t *testing.T) {
	t.Helper()
	pregel, err := exec.LookPath("pregel")
	testkit.Check(t, err)
	store := generated(t, "kronecker --scale 16 --weighted")
	source := " --source " + strings.Fields(alone(t, "pregel run pagerank --top 1 "+store))[0]
	for _, program := range []string{"bfs" + source, "sssp" + source, "pagerank", "wcc", "mst"} {
		command := pregel + " run " + program + " " + store
		cmd, out, log := mpiJob(t, n.launcher, networkRanks, command)
		if cmd.Run() != nil || out.String() != alone(t, command) {
			t.Errorf("%s failed, or gave other bytes: %s", program, log)
		}
	}
	job := longJob{network: n, command: pregel + " run sssp --source 0 " + generated(t, "grid --side 200 --weighted")}
	job.want = alone(t, job.command)
	for _, m := range n.mishaps(t) {
		t.Run(m.name, func(t *testing.T) { job.survive(t, m) })
	}
}

func TestRanksOverLoopbackTCP(t *testing.T) { network{launcher: "mpirun " + loopback}.test(t) }

func TestRanksInNetworkNamespaces(t *testing.T) { namespaces(t).test(t) }

func TestRanksSaveOnSIGUSR1(t *testing.T) {
	dir, store := t.TempDir(), generated(t, "grid --side 100")
	command := "pregel run pagerank --iterations 1000000 --checkpoint " + dir + " " + store
	cmd, _, log := mpirun(t, 2, command)
	testkit.Check(t, cmd.Start())
	await(t, "the ranks", func() bool { return len(ranksOf(dir)) == 2 })
	await(t, "a checkpoint", func() bool {
		time.Sleep(200 * time.Millisecond)
		testkit.Check(t, cmd.Process.Signal(syscall.SIGUSR1))
		return saved(dir)
	})
	if len(ranksOf(dir)) != 2 {
		t.Errorf("the job has not gone on")
	}
	testkit.Check(t, cmd.Process.Signal(syscall.SIGTERM))
	exit := cmd.Wait()
	if !strings.Contains(log.String(), "saving a checkpoint at the next barrier\n") {
		t.Errorf("%v: %s", exit, log)
	}
}
