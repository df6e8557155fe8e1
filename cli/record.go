package cli

import (
	"bufio"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/graph/format"
	"github.com/pregel-go/pregel/internal/base/opaque"
	"github.com/pregel-go/pregel/internal/command/console"
	"github.com/pregel-go/pregel/internal/command/report"
	"github.com/pregel-go/pregel/internal/engine/exchange"
	"github.com/pregel-go/pregel/internal/storage/csr"
)

// This file writes the summary of a session and the files of --stats and --report, however the session ends.

// A stage is a part of a session. A session that fails in a stage is charged the time that it has spent there.
type stage int

const (
	stageLoad stage = iota
	stageCompute
	stageVerify
	stageWrite
)

// An unfinished record is what a session knew when its current stage began. It never changes, so the goroutine that
// forces an exit may read it.
type unfinished struct {
	record report.Run
	stage  stage
	began  time.Time
}

// enter begins a stage.
func (s *session) enter(next stage) {
	record := s.record
	record.ComputeTimes = slices.Clone(record.ComputeTimes)
	s.unfinished.Store(&unfinished{record, next, time.Now()})
}

// conclude prints the summary of a session that has written its answer, and writes its files. The error that it
// returns says whether the answer was cut short.
func (s *session) conclude(g *graph.Graph, answer *Answer) error {
	r := &s.record
	r.Figures = answer.Figures
	if s.cutShort.Load() {
		r.Err = fmt.Errorf("%w; the answer is the best so far", console.ErrInterrupted)
	}
	if s.memory != nil {
		r.PeakMemory = slices.Max(exchange.Gather(s.place.Talk, exchange.Vote, s.memory.Peak()))
		for _, t := range exchange.Gather(s.place.Talk, exchange.Vote, console.TrafficSoFar()) {
			r.Traffic.Add(t)
		}
		r.Cut, r.Balance = s.place.Talk.Quality(opaque.Open((*csr.Opaque)(g)), partitioners[s.partitioner])
	}
	s.unfinished.Store(nil)
	if !s.place.Talk.Leads() {
		return r.Err
	}
	outcome := s.outcome(r)
	s.log.Printf("%s: %s", s.command.Name, outcome)
	s.input.WarnIfSpilledToRAM(s.log, g.Budget())
	if err := s.writeRecord(r, outcome, (*report.Picture)(&answer.Picture)); err != nil {
		return err
	}
	return r.Err
}

// outcome returns the summary of a record.
func (s *session) outcome(r *report.Run) string {
	parts := []string{console.Count(s.watch.Total(), "superstep", "supersteps")}
	for _, name := range slices.Sorted(maps.Keys(r.Figures)) {
		parts = append(parts, strings.ReplaceAll(name, "_", " ")+" "+string(format.AppendNumber(nil, r.Figures[name])))
	}
	if r.Graph != nil && r.Graph.Budget().Spilled() > 0 {
		parts = append(parts, console.Bytes(r.Graph.Budget().Spilled())+" spilled")
	}
	return fmt.Sprintf("%s (%s)", strings.Join(parts, ", "), console.Seconds(r.ComputeTime()))
}

// writeRecord writes the files of --report and --stats. It tries the second even if the first fails.
func (s *session) writeRecord(r *report.Run, outcome string, picture *report.Picture) (err error) {
	if s.report != "" {
		err = console.WriteOutput(s.report, s.cmd.OutOrStdout(), func(w *bufio.Writer) error {
			return r.WritePage(w, outcome, picture)
		})
	}
	if s.stats != "" {
		err = errors.Join(err, console.WriteOutput(s.stats, s.cmd.OutOrStdout(), r.WriteStats))
	}
	return err
}

// recordFailure writes the files of a session that has failed, unless the failure is wrong usage or the files have
// been written. The other ranks may be gone, so it asks them nothing, and the figures are those of this rank.
func (s *session) recordFailure(cause error) {
	u := s.unfinished.Swap(nil)
	if u == nil || s.memory == nil || !s.place.Talk.Leads() || errors.As(cause, new(console.UsageError)) {
		return
	}
	r := u.record
	spent := time.Since(u.began)
	switch u.stage {
	case stageLoad:
		r.LoadTime = spent
	case stageCompute:
		r.ComputeTimes = append(r.ComputeTimes, spent)
	case stageWrite:
		r.WriteTime = spent
	}
	r.Err, r.PeakMemory, r.Traffic = cause, s.memory.Peak(), console.TrafficSoFar()
	if r.Ranks == 1 {
		r.Balance = 1
	}
	if err := s.writeRecord(&r, s.outcome(&r), nil); err != nil && !errors.Is(err, syscall.EPIPE) {
		s.log.Warnf("%v", err)
	}
}

// lastWords is called from another goroutine, when the process must exit although the session is still running. It adds
// the calls of Compute that are stuck to the cause, and records the failure.
func (s *session) lastWords(cause error) error {
	s.log.Show(nil)
	var stuck []string
	for _, call := range s.watch.Monitor.Computing() {
		stuck = append(stuck, fmt.Sprintf("vertex %s in superstep %d", call.Vertex, call.Superstep))
	}
	if len(stuck) > 0 {
		where := strings.Join(stuck, ", and at ")
		if s.place.Ranks > 1 {
			where += fmt.Sprintf(", on rank %d", s.place.Rank())
		}
		cause = fmt.Errorf("%w: Compute is stuck at %s", cause, where)
	} else if !s.place.Talk.Leads() && errors.Is(cause, console.ErrInterrupted) {
		return nil // Rank 0 says the same.
	}
	s.recordFailure(cause)
	return cause
}
