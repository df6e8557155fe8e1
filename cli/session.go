package cli

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"runtime"
	"runtime/debug"
	"runtime/pprof"
	"slices"
	"sync/atomic"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/graph/format"
	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/parallel"
	"github.com/pregel-go/pregel/internal/command/console"
	"github.com/pregel-go/pregel/internal/command/report"
)

// A session is one invocation of a command.
type session struct {
	command *Command
	cmd     *cobra.Command
	own     *flag.FlagSet  // the program's own flags
	builtIn *pflag.FlagSet // the built-in flags, under their usual names
	settings
	input console.Input

	log         *console.Log
	place       console.Place
	warned      map[string]bool // the warnings that have been printed
	checkpoints *bsp.Checkpoints
	extra       extraColumns // the columns that --with adds
	vertices    int
	cutShort    atomic.Bool    // an interrupt has asked for the best answer so far
	closers     []func() error // the functions to call at the end, last first

	watch  report.Watch
	memory *console.MemoryWatch // nil unless --stats or --report needs the peak
	record report.Run
	// unfinished is what a failure would record. It is nil before the flags are accepted and after the summary.
	unfinished atomic.Pointer[unfinished]
}

// run carries out the command, from checking its flags to writing its output.
func (s *session) run(ctx context.Context, path string) (err error) {
	s.log = console.NewLog(s.cmd, s.input.Quiet)
	s.place = console.PlaceOf(ctx)
	defer func() {
		s.log.Close()
		for _, release := range slices.Backward(s.closers) {
			err = errors.Join(err, release())
		}
	}()
	defer func() {
		cause := recover()
		console.BeforeForcedExit(ctx, nil)
		if cause != nil && fault.Explain(cause) == nil {
			s.recordFailure(fmt.Errorf("panic: %v", cause))
		}
		fault.Store(cause, &err) // A panic that carries no error goes on from here.
		if err != nil {
			err = s.blameInterrupt(ctx, err)
			fault.Foresee(err, int64(s.vertices), int64(s.command.VertexBytes))
			s.recordFailure(err)
		}
	}()
	return s.work(s.watch.Monitor.Attach(ctx), path)
}

// blameInterrupt makes an error count as an interrupt if this rank has been interrupted. Another rank may have stopped
// for the same interrupt first, and only the text of its error arrives here.
func (s *session) blameInterrupt(ctx context.Context, err error) error {
	interrupted := errors.Is(context.Cause(ctx), console.ErrInterrupted)
	if interrupted && s.place.Ranks > 1 && !errors.Is(err, console.ErrInterrupted) {
		return fmt.Errorf("%w (%w)", console.ErrInterrupted, err)
	}
	return err
}

// work goes through the stages of a session.
func (s *session) work(ctx context.Context, path string) error {
	if err := s.prepare(ctx, path); err != nil {
		return err
	}
	g, err := s.load(ctx, path)
	if err != nil {
		return err
	}
	answer, err := s.compute(ctx, g)
	if err != nil {
		return s.advise(err)
	}
	s.enter(stageVerify)
	if err := s.check(answer); err != nil {
		return err
	}
	s.log.Show(nil)
	s.enter(stageWrite)
	began := time.Now()
	before := s.watch.Elapsed
	if err := s.writeAnswer(ctx, g, answer); err != nil {
		return s.advise(err)
	}
	streaming := s.watch.Elapsed - before // an answer that streams is computed while it is written
	if answer.Computing != nil {
		streaming = answer.Computing()
	}
	s.record.WriteTime = time.Since(began) - streaming
	for i := range s.record.ComputeTimes {
		s.record.ComputeTimes[i] += streaming
	}
	if s.verify && answer.Streams {
		s.log.Printf("verified, row by row")
	}
	return s.conclude(g, answer)
}

// prepare checks the flags, and sets up the budget, checkpoints and profiling before the graph is read.
func (s *session) prepare(ctx context.Context, path string) (err error) {
	if err := s.checkFlags(path); err != nil {
		return err
	}
	if s.stats != "" || s.report != "" {
		s.memory = console.WatchMemory()
		s.watch.KeepSteps = true
		s.closers = append(s.closers, func() error {
			s.memory.Stop()
			return nil
		})
	}
	s.record = report.Run{Program: s.command.Name, Watch: &s.watch, Ranks: s.place.Ranks}
	s.enter(stageLoad)
	console.BeforeForcedExit(ctx, s.lastWords)
	s.input.Prefer, s.input.NeedsDuplicates = s.command.Prefer, s.command.NeedsDuplicates
	if _, err := s.input.Prepare(ctx, s.log); err != nil {
		return err
	}
	s.chooseColumns(ctx)
	if s.checkpoints, err = s.openCheckpoints(); err != nil {
		return err
	}
	if c := s.checkpoints; c != nil {
		s.closers = append(s.closers, c.Close, console.OnUserSignal(func() {
			s.log.Alwaysf("saving a checkpoint at the next barrier")
			c.SaveSoon()
		}))
	}
	if s.cpuProfile == "" || !s.place.Talk.Leads() {
		return nil
	}
	file, err := os.Create(s.cpuProfile)
	if err != nil {
		return err
	}
	s.closers = append(s.closers, func() error {
		pprof.StopCPUProfile()
		return file.Close()
	})
	return pprof.StartCPUProfile(file)
}

func (s *session) load(ctx context.Context, path string) (*graph.Graph, error) {
	began := time.Now()
	g, err := s.input.Load(ctx, s.log, path)
	if err != nil {
		return nil, err
	}
	s.closers = append(s.closers, g.Close)
	if s.extra, err = findExtra(g, s.with); err != nil {
		return nil, err
	}
	if g.Edges() > 100_000 {
		debug.FreeOSMemory() // the reader's garbage would otherwise be collected during the run
	}
	s.vertices = g.Vertices()
	s.record.Graph, s.record.LoadTime = g, time.Since(began)
	s.enter(stageCompute)
	if s.command.Weighted && !g.Info().Weighted && format.Describe(g).Weights == "" && g.Edges() > 0 {
		s.log.Printf("the graph is unweighted, so %s gives every edge the weight 1", s.command.Name)
	}
	return g, nil
}

func (s *session) newJob(ctx context.Context, g *graph.Graph) *Job {
	workers := s.workers(g)
	job := &Job{Graph: g, Seed: s.seed, Workers: workers, Verify: s.verify, session: s, Options: []bsp.Option{
		bsp.Workers(workers), bsp.Partition(partitioners[s.partitioner]), bsp.Seed(s.seed),
		bsp.MaxSupersteps(s.maxSupersteps), bsp.Observe(s.watch.Observe), bsp.Across(s.place.Cluster),
	}}
	if g.Info().Stored && !s.input.Localize {
		job.Options = append(job.Options, bsp.Observe(console.WatchLocality(s.log, g, s.cmd.Flags().Arg(0))))
	}
	job.InParts = bsp.InParts(!s.verify && s.report == "")
	if c := s.checkpoints; c != nil {
		job.Options = append(job.Options, bsp.Checkpoint(c))
		console.OnInterrupt(ctx, func() {
			s.log.Alwaysf("saving a checkpoint at the next barrier; interrupt again to stop at once")
			c.Suspend()
		})
		s.watch.ResumedFrom = c.ResumedFrom()
		if c.ResumedFrom() > 0 {
			s.log.Printf("resuming from superstep %d", c.ResumedFrom())
		} else if s.resume {
			s.log.Alwaysf("there is no checkpoint in %s yet, so starting from the beginning", s.checkpoint)
		}
	}
	job.Options = slices.Clip(job.Options)
	return job
}

// compute calls the command's Run function as often as --repeat says, and returns the last answer.
func (s *session) compute(ctx context.Context, g *graph.Graph) (answer *Answer, err error) {
	job := s.newJob(ctx, g)
	defer console.OnInterrupt(ctx, nil)
	traced, err := job.Vertices("trace", s.trace)
	if err != nil {
		return nil, err
	} else if traced != nil {
		job.Options = slices.Clip(append(job.Options, bsp.Trace(func(call bsp.Call) {
			line := fmt.Sprintf("superstep %d, vertex %s: %s", call.Superstep, g.Name(call.Vertex), call.Summarize(g))
			line = console.Printable(line, "")
			s.log.Alwaysf("%s", line)
			if !s.place.Talk.Leads() { // only the vertex's own rank sees the call
				s.cmd.PrintErrln(line)
			}
		}, traced...)))
	}
	for i := 0; i < s.repeat && !s.cutShort.Load(); i++ {
		if i > 0 {
			if err := answer.close(); err != nil {
				return nil, err
			}
			runtime.GC()
		}
		s.watch.Restart()
		s.enter(stageCompute)
		s.log.Show(s.watch.Status)
		began := time.Now()
		if answer, err = s.command.Run(ctx, job); err != nil {
			return nil, err
		}
		s.record.ComputeTimes = append(s.record.ComputeTimes, time.Since(began))
	}
	s.closers = append(s.closers, answer.close)
	return answer, nil
}

func (a *Answer) close() error {
	if a.Close == nil {
		return nil
	}
	return a.Close()
}

// advise adds to an error of the engine the flag that the user should change or give.
func (s *session) advise(err error) error {
	switch {
	case errors.Is(err, bsp.ErrSuspended):
		return fmt.Errorf("%w in %s; continue with --resume", err, s.checkpoint)
	case errors.Is(err, bsp.ErrMaxSupersteps):
		return fmt.Errorf("--max-supersteps %d: %w", s.maxSupersteps, err)
	}
	return err
}

// check runs the answer's verifier on rank 0, if --verify was given.
func (s *session) check(answer *Answer) error {
	if !s.verify || answer.Streams {
		return nil
	}
	if answer.Verify == nil {
		return console.Usagef("%s has no verifier", s.command.Name)
	}
	if !s.place.Talk.Leads() {
		return nil
	}
	s.log.Doing("verifying")
	began := time.Now()
	if err := answer.Verify(); err != nil {
		return fmt.Errorf("verification failed: %w", err)
	}
	s.log.Printf("verified (%s)", console.Seconds(time.Since(began)))
	return nil
}

func (s *session) workers(g *graph.Graph) int {
	return parallel.Within(g.Budget().Limit(), s.input.Workers)
}
