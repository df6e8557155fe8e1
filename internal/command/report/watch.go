package report

import (
	"encoding/binary"
	"fmt"
	"iter"
	"sync/atomic"
	"time"

	"github.com/dustin/go-humanize"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/internal/command/console"
)

// A Watch follows the supersteps of a job, over all the runs that the job makes. The zero Watch is ready to use.
type Watch struct {
	ResumedFrom int           // the superstep at which the job was resumed, or 0
	KeepSteps   bool          // each superstep's figures are kept, for the statistics and the page
	Elapsed     time.Duration // the time spent in supersteps, over all repeats

	steps []byte          // the kept figures, as varints because a long path takes millions of supersteps
	busy  []time.Duration // the time that each worker was busy

	// These counters are atomic because the progress line reads them from another goroutine.
	supersteps, active, messages, expected atomic.Int64
}

// Expect sets how many supersteps the job will take, so that Status can estimate the time remaining.
func (w *Watch) Expect(supersteps int) { w.expected.Store(int64(supersteps)) }

// Restart forgets the supersteps so far, before the job is repeated.
func (w *Watch) Restart() {
	w.steps, w.busy = w.steps[:0], nil
	w.supersteps.Store(0)
	w.messages.Store(0)
}

// Observe records a superstep that has ended. Pass it to [bsp.Observe].
func (w *Watch) Observe(s bsp.Step) {
	w.supersteps.Add(1)
	w.messages.Add(s.Messages)
	w.active.Store(s.Active)
	w.Elapsed += s.Duration
	if !w.KeepSteps {
		return
	}
	pulled := int64(0)
	if s.Pulled {
		pulled = 1
	}
	for _, n := range [...]int64{s.Active, s.Messages, pulled, s.Spilled, s.Exchanged, int64(s.Duration)} {
		w.steps = binary.AppendVarint(w.steps, n)
	}
	for i, busy := range s.Busy {
		if i == len(w.busy) {
			w.busy = append(w.busy, 0)
		}
		w.busy[i] += busy
	}
}

// Total returns the number of the job's supersteps, including any from before the job was resumed.
func (w *Watch) Total() int { return w.ResumedFrom + int(w.supersteps.Load()) }

// all yields the supersteps that were kept, numbered through the whole job.
func (w *Watch) all() iter.Seq[bsp.Step] {
	return func(yield func(bsp.Step) bool) {
		rest := w.steps
		next := func() int64 {
			n, width := binary.Varint(rest)
			rest = rest[width:]
			return n
		}
		for i := w.ResumedFrom; len(rest) > 0; i++ {
			step := bsp.Step{
				Superstep: i, Active: next(), Messages: next(), Pulled: next() != 0, Spilled: next(),
				Exchanged: next(), Duration: time.Duration(next()),
			}
			if !yield(step) {
				return
			}
		}
	}
}

// Status returns the progress line for a job that has run for the given time. Status may be called while the job is
// running.
func (w *Watch) Status(elapsed time.Duration) string {
	rate := humanize.SIWithDigits(float64(w.messages.Load())/elapsed.Seconds(), 1, "")
	return fmt.Sprintf("superstep %d, %d vertices active, %s messages/s%s", w.Total(), w.active.Load(), rate,
		console.Remaining(float64(w.supersteps.Load()), float64(w.expected.Load()-int64(w.ResumedFrom)), elapsed))
}
