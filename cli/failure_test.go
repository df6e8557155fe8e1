package cli_test

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"html"
	"io"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/cli"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/command/console"
	"github.com/pregel-go/pregel/internal/engine/exchange"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/vertex"
)

type intVertex = vertex.Vertex[int, int]

// script is a program that is only its Compute function.
type script func(v *intVertex, messages []int)

func (s script) Compute(v *intVertex, messages []int) { s(v, messages) }

func named(v *intVertex) string { return v.Graph().Name(v.ID()) }

// ring returns the file of a cycle through the vertices from 0 to n-1.
func ring(t *testing.T, n int) string {
	t.Helper()
	var text strings.Builder
	for v := range n {
		fmt.Fprintln(&text, v, (v+1)%n)
	}
	return testkit.File(t, "ring.txt", text.String())
}

// onRanks runs a program on each of some ranks, and returns the error of rank 0. Each rank gets the options.
func onRanks(
	ctx context.Context, ranks int, program vertex.Program[int, int], args []string, options ...bsp.Option,
) error {
	errs := make([]error, ranks)
	var all sync.WaitGroup
	for rank, x := range exchange.Local(ranks) {
		command := cli.Program("p", program)
		plain := command.Run
		command.Run = func(ctx context.Context, job *cli.Job) (*cli.Answer, error) {
			job.Options = append(job.Options, options...)
			return plain(ctx, job)
		}
		cmd := command.Cobra()
		cmd.SetArgs(args)
		cmd.SetOut(io.Discard)
		cmd.SetErr(io.Discard)
		if ranks == 1 {
			return cmd.ExecuteContext(ctx)
		}
		all.Go(func() { _, errs[rank] = console.Spread(ctx, cmd, x) })
	}
	all.Wait()
	return errs[0]
}

// A record is the files of --stats and --report.
type record struct{ stats, report string }

type statistics struct {
	Status, Error        string
	Vertices, Supersteps int
	Steps                []struct{ Aggregators map[string]*float64 }
}

func newRecord(t *testing.T) record {
	t.Helper()
	dir := t.TempDir()
	return record{filepath.Join(dir, "stats.json"), filepath.Join(dir, "report.html")}
}

func (r record) flags(more ...string) []string {
	return append([]string{"--stats", r.stats, "--report", r.report}, more...)
}

func (r record) read(t *testing.T) (s statistics, page string) {
	t.Helper()
	text, err := os.ReadFile(r.stats)
	testkit.Check(t, err)
	testkit.Check(t, json.Unmarshal(text, &s))
	text, err = os.ReadFile(r.report)
	testkit.Check(t, err)
	return s, string(text)
}

// expect checks that both files give a status and a reason, and that they have so many supersteps.
func (r record) expect(t *testing.T, status, reason string, supersteps int) {
	t.Helper()
	s, page := r.read(t)
	if s.Status != status || !strings.Contains(s.Error, reason) || len(s.Steps) != supersteps {
		t.Errorf("the statistics are %+v, want %s after %d supersteps, with %q", s, status, supersteps, reason)
	}
	if !strings.Contains(page, "Not done: "+status) || !strings.Contains(page, html.EscapeString(reason)) {
		t.Errorf("the report lacks %s or %q", status, reason)
	}
}

func TestAFailedRunWritesItsStatisticsAndItsReport(t *testing.T) {
	file := ring(t, 1000)
	for _, c := range []struct {
		reason     string
		supersteps int
		mishap     func(v *intVertex)
	}{
		{"panic at vertex 700 in superstep 2: <oops>", 2, func(*intVertex) { panic("<oops>") }},
		{"superstep 2: no luck", 2, func(v *intVertex) { v.Fail(errors.New("no luck")) }},
		{"--max-supersteps 4", 4, func(*intVertex) {}},
	} {
		for _, ranks := range []int{1, 3} {
			r := newRecord(t)
			err := onRanks(t.Context(), ranks, script(func(v *intVertex, _ []int) {
				if v.Superstep() == 2 && named(v) == "700" {
					c.mishap(v)
				}
			}), r.flags(file, "--max-supersteps", "4"))
			testkit.Fails(t, err, c.reason)
			r.expect(t, "failed", c.reason, c.supersteps)
		}
	}
}

func TestAnInterruptedRunWritesThemToo(t *testing.T) {
	for _, ranks := range []int{1, 2} {
		ctx, cancel := context.WithCancelCause(t.Context())
		r := newRecord(t)
		err := onRanks(ctx, ranks, script(func(v *intVertex, _ []int) {
			if v.Superstep() == 2 {
				cancel(console.ErrInterrupted)
			}
		}), r.flags(ring(t, 1000)))
		testkit.Fails(t, err, "interrupted")
		if s, _ := r.read(t); s.Status != "interrupted" || s.Supersteps < 2 || s.Vertices != 1000 {
			t.Errorf("on %d ranks, the statistics are %+v", ranks, s)
		}
	}
}

func TestAFailureOutsideTheRunIsRecordedUnlessItIsWrongUsage(t *testing.T) {
	r, halt := newRecord(t), script(func(v *intVertex, _ []int) { v.VoteToHalt() })
	testkit.Fails(t, onRanks(t.Context(), 1, halt, r.flags(ring(t, 3), "--repeat", "0")), "--repeat")
	if _, err := os.Stat(r.stats); err == nil {
		t.Error("wrong usage has written statistics")
	}
	testkit.Fails(t, onRanks(t.Context(), 1, halt, r.flags(filepath.Join(t.TempDir(), "none.txt"))), "none.txt")
	r.expect(t, "failed", "none.txt", 0)

	testkit.Check(t, onRanks(t.Context(), 1, halt, r.flags(ring(t, 3))))
	if s, page := r.read(t); s.Status != "done" || s.Error != "" || strings.Contains(page, "Not done") {
		t.Errorf("after a good run, the statistics are %+v", s)
	}

	defer func() {
		if recover() != "no answer" {
			t.Error("the panic of a command was swallowed")
		}
		r.expect(t, "failed", "panic: no answer", 0)
	}()
	command := &cli.Command{Name: "p", Run: func(context.Context, *cli.Job) (*cli.Answer, error) { panic("no answer") }}
	_, _, _ = run(t, command, r.flags()...)
}

func TestTheLimitOfSuperstepsNamesActiveVertices(t *testing.T) {
	file := ring(t, 1000)
	restless := script(func(v *intVertex, _ []int) {
		switch name := named(v); {
		case name == "5" || name == "900":
			v.Broadcast(1)
			return
		case name == "6":
			v.Retire() // It is sent messages, but is not active.
		case v.Superstep() == 2 && name == "901":
			far, _ := v.Graph().Lookup("333")
			v.Send(far, 1)
		}
		v.VoteToHalt()
	})
	flood := script(func(v *intVertex, _ []int) {
		v.BroadcastAlong(graph.Both, 1)
		v.VoteToHalt()
	})
	for want, program := range map[string]script{
		"after 3 (not halted: 5, 900; messages in flight to: 333, 901); raise": restless,
		"after 3 (messages in flight to: 0, 1, 2, 3, 4 and others); raise":     flood,
	} {
		for i, delivery := range []bsp.Delivery{bsp.Automatic, bsp.Push, bsp.Pull} {
			for _, ranks := range []int{1, 3} {
				args := []string{file, "--max-supersteps", "3", "--workers", fmt.Sprint(1 + i)}
				testkit.Fails(t, onRanks(t.Context(), ranks, program, args, bsp.Deliver(delivery)), want)
			}
		}
	}
}

//go:noinline
func thirdOf(list []int) int { return list[2] }

func TestAPanicShowsOnlyTheFramesOfTheProgram(t *testing.T) {
	for _, workers := range []string{"1", "3"} {
		err := onRanks(t.Context(), 1, script(func(v *intVertex, messages []int) {
			for range v.Edges(graph.Out) {
				*v.Value() = thirdOf(messages)
			}
		}), []string{ring(t, 5000), "--workers", workers})
		testkit.Fails(t, err, "index out of range", "cli_test.thirdOf\n", "cli_test.script.Compute\n")
		text := err.Error()
		if strings.Count(text, "\n\t") != 4 || strings.Count(text, "failure_test.go:") != 4 {
			t.Errorf("the error is %s", text)
		}
		if p, ok := errors.AsType[*bsp.PanicError](err); !ok || !strings.Contains(string(p.Stack), "internal/engine") {
			t.Error("the error has lost the whole stack")
		}
	}
}
