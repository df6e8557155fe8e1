// Package report describes a job after it has run: as JSON for --stats, and as a page of charts for --report.
// A [Watch] collects the figures of each superstep while the job runs, and also supplies the progress line.
package report

import (
	"errors"
	"slices"
	"syscall"
	"time"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/command/console"
)

// A Run is what is known about a job that has ended, with or without an answer.
type Run struct {
	Program string
	Graph   *graph.Graph // nil if the job failed before the graph was loaded
	Err     error        // why the job has failed or was cut short; nil if it is done
	Watch   *Watch
	Figures map[string]float64 // the numbers that sum up the answer

	LoadTime, WriteTime time.Duration
	ComputeTimes        []time.Duration // the time of each repeat

	Ranks        int
	Cut, Balance float64         // the quality of the partition among the ranks
	PeakMemory   int64           // the highest peak of any rank, in bytes
	Traffic      console.Traffic // the disk traffic of all ranks together
}

// status says in a word how the job has ended.
func (r *Run) status() string {
	switch {
	case r.Err == nil:
		return "done"
	case errors.Is(r.Err, bsp.ErrSuspended):
		return "suspended"
	case errors.Is(r.Err, console.ErrInterrupted), errors.Is(r.Err, syscall.EPIPE):
		return "interrupted"
	}
	return "failed"
}

// reason returns the text of the job's error, or "" if it has none.
func (r *Run) reason() string {
	if r.Err == nil {
		return ""
	}
	return console.Printable(r.Err.Error(), "\n\t")
}

// ComputeTime returns the median of the times that the repeats took, or 0 if none has begun.
func (r *Run) ComputeTime() time.Duration {
	if len(r.ComputeTimes) == 0 {
		return 0
	}
	sorted := slices.Sorted(slices.Values(r.ComputeTimes))
	return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
}
