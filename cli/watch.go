package cli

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

// A watch follows the supersteps of a job, over all its runs.
type watch struct {
	memory      *console.MemoryWatch
	peak        int64           // of memory, on any rank
	traffic     console.Traffic // of all ranks
	resumedFrom int
	keepSteps   bool
	elapsed     time.Duration   // in supersteps
	steps       []byte          // as varints, since a long path takes millions
	busy        []time.Duration // by worker

	// These are read by the progress line.
	supersteps, active, messages, expected atomic.Int64
}

func (w *watch) restart() {
	w.steps, w.busy = w.steps[:0], nil
	w.supersteps.Store(0)
	w.messages.Store(0)
}

func (w *watch) observe(s bsp.Step) {
	w.supersteps.Add(1)
	w.messages.Add(s.Messages)
	w.active.Store(s.Active)
	w.elapsed += s.Duration
	if !w.keepSteps {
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

// total returns the supersteps of the job, including those before it was resumed.
func (w *watch) total() int { return w.resumedFrom + int(w.supersteps.Load()) }

// all yields the supersteps that were kept, numbered through the whole job.
func (w *watch) all() iter.Seq[bsp.Step] {
	return func(yield func(bsp.Step) bool) {
		rest := w.steps
		next := func() int64 {
			n, width := binary.Varint(rest)
			rest = rest[width:]
			return n
		}
		for i := w.resumedFrom; len(rest) > 0; i++ {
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

func (w *watch) status(elapsed time.Duration) string {
	rate := humanize.SIWithDigits(float64(w.messages.Load())/elapsed.Seconds(), 1, "")
	return fmt.Sprintf("superstep %d, %d vertices active, %s messages/s%s", w.total(), w.active.Load(), rate,
		console.Remaining(float64(w.supersteps.Load()), float64(w.expected.Load()-int64(w.resumedFrom)), elapsed))
}
