// Package report describes a job after it has run: as JSON for --stats, and as a page of charts for --report.
// A [Watch] collects the figures of each superstep while the job runs, and also supplies the progress line.
package report

import (
	"slices"
	"time"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/command/console"
)

// A Run is what is known about a job that has finished.
type Run struct {
	Program string
	Graph   *graph.Graph
	Watch   *Watch
	Figures map[string]float64 // the numbers that sum up the answer

	LoadTime, WriteTime time.Duration
	ComputeTimes        []time.Duration // the time of each repeat; there must be at least one

	Ranks        int
	Cut, Balance float64         // the quality of the partition among the ranks
	PeakMemory   int64           // the highest peak of any rank, in bytes
	Traffic      console.Traffic // the disk traffic of all ranks together
}

// ComputeTime returns the median of the times that the repeats took.
func (r *Run) ComputeTime() time.Duration {
	sorted := slices.Sorted(slices.Values(r.ComputeTimes))
	return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
}
