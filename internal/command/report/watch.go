package report

import (
	"encoding/binary"
	"fmt"
	"iter"
	"sync"
	"time"

	"github.com/dustin/go-humanize"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/internal/command/console"
	"github.com/pregel-go/pregel/internal/engine"
)

// longSuperstep is the time after which the progress line says how far a superstep has come.
const longSuperstep = time.Second

// A Watch follows the supersteps of a job, over all the runs that the job makes. The zero Watch is ready to use.
type Watch struct {
	ResumedFrom int            // the superstep at which the job was resumed, or 0
	KeepSteps   bool           // each superstep's figures are kept, for the statistics and the page
	Elapsed     time.Duration  // the time spent in supersteps, over all repeats
	Monitor     engine.Monitor // sees into the superstep that is under way, once it is attached to the job's context

	// The progress line and a forced exit read the fields below from other goroutines.
	mu     sync.Mutex
	steps  []byte          // the kept figures, as varints because a long path takes millions of supersteps
	busy   []time.Duration // the time that each worker was busy
	series []series        // the named aggregators

	supersteps, expected int
	active, messages     int64
}

// Expect sets how many supersteps the job will take, so that Status can estimate the time remaining.
func (w *Watch) Expect(supersteps int) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.expected = supersteps
}

// Restart forgets the supersteps so far, before the job is repeated.
func (w *Watch) Restart() {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.steps, w.busy, w.series = w.steps[:0], nil, nil
	w.supersteps, w.messages = 0, 0
}

// Observe records a superstep that has ended. Pass it to [bsp.Observe].
func (w *Watch) Observe(s bsp.Step) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if s.Aggregators != nil {
		w.addTotals(w.total(), s.Aggregators)
	}
	w.supersteps++
	w.messages += s.Messages
	w.active = s.Active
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
func (w *Watch) Total() int {
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.total()
}

func (w *Watch) total() int { return w.ResumedFrom + w.supersteps }

// all yields the supersteps that were kept, numbered through the whole job. The caller must hold the lock.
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
				Exchanged: next(), Duration: time.Duration(next()), Aggregators: w.totalsAt(i),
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
	share := shareDone(w.Monitor.Progress())
	w.mu.Lock()
	defer w.mu.Unlock()
	totals := ""
	for _, s := range w.series {
		totals += ", " + console.Printable(s.name, "") + " " + shortNumber(s.last)
	}
	rate := humanize.SIWithDigits(float64(w.messages)/elapsed.Seconds(), 1, "")
	return fmt.Sprintf("superstep %d%s%s, %d vertices active, %s messages/s%s", w.total(), share, totals, w.active,
		rate, console.Remaining(float64(w.supersteps), float64(w.expected-w.ResumedFrom), elapsed))
}

// shareDone says how far a long superstep has come. A superstep is being prepared while its messages are routed and
// its edits are applied.
func shareDone(p engine.Progress) string {
	if p.Due == 0 || p.Elapsed < longSuperstep {
		return ""
	}
	verb := "prepared"
	if p.Computes {
		verb = "computed"
	}
	return fmt.Sprintf(" (%d%% %s)", 100*int64(p.Done)/int64(p.Due), verb)
}
