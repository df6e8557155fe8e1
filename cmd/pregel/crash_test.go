//go:build unix

package main

import (
	"bufio"
	"bytes"
	"encoding/json"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/pregel-go/pregel/internal/testing/testkit"
)

type process struct {
	*exec.Cmd
	out bytes.Buffer
	log *bufio.Reader
}

// launch starts pregel, and returns once it has read its graph.
func launch(t *testing.T, args ...string) *process {
	t.Helper()
	p := &process{Cmd: exec.CommandContext(t.Context(), "pregel", args...)}
	p.Stdout = &p.out
	log, err := p.StderrPipe()
	testkit.Check(t, err)
	testkit.Check(t, p.Start())
	p.log = bufio.NewReader(log)
	for line := ""; !strings.Contains(line, " vertices, "); {
		if line, err = p.log.ReadString('\n'); err != nil {
			t.Fatalf("pregel %s ended: %v, %v", args, line, p.Wait())
		}
	}
	return p
}

func (p *process) finish() (status int, log string) {
	rest, _ := io.ReadAll(p.log)
	return exitStatus(p.Wait()), string(rest)
}

func generated(t *testing.T, args string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "graph.store")
	_, err := pregel(t, strings.Fields("generate --undirected -o "+path+" "+args)...)
	testkit.Check(t, err)
	return path
}

// With a checkpoint after every superstep, nearly all of the time is spent
// writing them, so that is where most kills land.
func TestKilledRunsResumeToTheSameBytes(t *testing.T) {
	testkit.Slow(t)
	grid, r := generated(t, "grid --side 24 --weighted"), testkit.Rand(1)
	for kills, round := 0, 0; kills < 60; round++ {
		program := []string{"sssp --source 0", "pagerank --iterations 40", "wcc", "bfs --source 0"}[round%4]
		clean := launch(t, strings.Fields("run "+program+" "+grid)...)
		clean.finish()
		args := strings.Fields("run " + program + " " + grid + " --checkpoint-every 1 --resume --checkpoint " +
			t.TempDir())
		for attempt := 0; ; attempt++ {
			p := launch(t, append(args, "--workers", []string{"1", "2", "3"}[attempt%3])...)
			timer := time.AfterFunc(time.Duration(r.IntN(30+2*attempt))*time.Millisecond, func() {
				_ = p.Process.Kill()
			})
			status, log := p.finish()
			timer.Stop()
			if status == -1 {
				kills++
				continue
			}
			if status != 0 || p.out.String() != clean.out.String() || p.out.Len() == 0 {
				t.Fatalf("%s, after %d kills: status %d and other bytes: %s", program, attempt, status, log)
			}
			break
		}
	}
}

func TestASignalSavesAtTheNextBarrier(t *testing.T) {
	testkit.Slow(t)
	grid, dir, stats := generated(t, "grid --side 100"), t.TempDir(), filepath.Join(t.TempDir(), "stats.json")
	args := []string{"run", "pagerank", grid, "--iterations", "4000", "--checkpoint", dir, "--resume", "--stats", stats}
	p := launch(t, args...)
	if line, _ := p.log.ReadString('\n'); !strings.Contains(line, "starting from the beginning") {
		t.Errorf("without a checkpoint, --resume says %q", line)
	}
	testkit.Check(t, p.Process.Signal(syscall.SIGTERM))
	if status, log := p.finish(); status != 130 || p.out.Len() > 0 || !strings.Contains(log, "continue with --resume") {
		t.Fatalf("status %d: %s", status, log)
	}
	resumed, clean := launch(t, args...), launch(t, args[:5]...)
	resumed.finish()
	clean.finish()
	var got struct {
		Supersteps  int `json:"supersteps"`
		ResumedFrom int `json:"resumed_from"`
	}
	testkit.Check(t, json.Unmarshal([]byte(readFile(t, stats)), &got))
	if got.ResumedFrom == 0 || got.Supersteps != 4001 || resumed.out.String() != clean.out.String() {
		t.Errorf("%+v, or other bytes", got)
	}
}

func TestScratchSpaceDoesNotOutliveARun(t *testing.T) {
	text, scratch := filepath.Join(t.TempDir(), "graph.txt"), t.TempDir()
	_, err := pregel(t, "generate", "uniform", "--scale", "16", "-o", text)
	testkit.Check(t, err)
	left := func() int {
		entries, _ := os.ReadDir(scratch)
		return len(entries)
	}
	args := []string{"run", "pagerank", text, "--memory", "48MiB", "--spill-dir", scratch, "--iterations"}
	for signal, want := range map[syscall.Signal]int{syscall.SIGINT: 130, syscall.SIGKILL: -1} {
		p := launch(t, append(args, "1000000")...)
		if left() == 0 {
			t.Error("nothing was spilled")
		}
		testkit.Check(t, p.Process.Signal(signal))
		if status, log := p.finish(); status != want || (left() > 0) != (signal == syscall.SIGKILL) {
			t.Errorf("%v: status %d, %d directories left: %s", signal, status, left(), log)
		}
		if status, log := launch(t, append(args, "1")...).finish(); status != 0 || left() > 0 {
			t.Errorf("the run after %v: status %d, %d directories left: %s", signal, status, left(), log)
		}
	}
}
