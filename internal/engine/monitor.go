package engine

import (
	"context"
	"slices"
	"sync"
	"time"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/base/opaque"
	"github.com/pregel-go/pregel/internal/engine/schedule"
)

// A Monitor lets another goroutine see what the runs of a job are doing at this moment. The zero Monitor is ready.
//
// The runs do nothing for a monitor, so that it cannot slow them. It reads single words that they write anyway, without
// any synchronisation, and so may see a value that is out of date. The functions that do so are marked norace.
type Monitor struct {
	mu   sync.Mutex
	runs []*engine // the runs that are under way, in the order in which they began
}

type monitorKey struct{}

// Attach returns a context whose runs the monitor sees.
func (m *Monitor) Attach(ctx context.Context) context.Context {
	return context.WithValue(ctx, monitorKey{}, m)
}

// showToMonitor adds a run that has been set up to the monitor of its context, if there is one, until hide is called.
func (e *engine) showToMonitor(ctx context.Context) (hide func()) {
	m, found := ctx.Value(monitorKey{}).(*Monitor)
	if !found {
		return func() {}
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	m.runs = append(m.runs, e)
	return func() {
		m.mu.Lock()
		defer m.mu.Unlock()
		m.runs = slices.DeleteFunc(m.runs, func(other *engine) bool { return other == e })
	}
}

// Progress says how far a superstep has come on this rank.
type Progress struct {
	schedule.Progress               // the phase that is under way
	Elapsed           time.Duration // the time since the superstep began
}

// Progress returns the progress of the run that began last, or the zero Progress if no run is under way.
//
//go:norace
func (m *Monitor) Progress() Progress {
	m.mu.Lock()
	defer m.mu.Unlock()
	if len(m.runs) == 0 {
		return Progress{}
	}
	e := m.runs[len(m.runs)-1]
	p := Progress{e.schedule.Progress(), time.Since(e.stats.began) - e.stats.reported}
	if p.Due == 0 {
		p.Progress = e.sweepProgress()
	}
	return p
}

// sweepProgress is the progress of a listed superstep, which has no blocks. It counts the IDs that the workers have
// passed in their regions. The result is zero if no worker is computing.
//
//go:norace
func (e *engine) sweepProgress() schedule.Progress {
	vertices, ahead := opaque.Open(e.run.Loaded).Vertices, 0
	for _, w := range e.workers {
		if w.calling {
			ahead += e.mail.Ahead(w.index, w.context.ID)
		}
	}
	if ahead == 0 {
		return schedule.Progress{}
	}
	return schedule.Progress{Done: max(vertices-ahead, 0), Due: vertices, Computes: true}
}

// A Computing is a call of Compute that has not returned.
type Computing struct {
	Vertex    string
	Superstep int
}

// Computing returns the calls of Compute that are under way. A run that has been cancelled makes no new calls, so the
// calls that remain some time later are stuck.
//
//go:norace
func (m *Monitor) Computing() (calls []Computing) {
	m.mu.Lock()
	defer m.mu.Unlock()
	for _, e := range m.runs {
		for _, w := range e.workers {
			if w.calling {
				calls = append(calls, Computing{e.nameOf(graph.ID(w.context.ID)), e.run.Superstep})
			}
		}
	}
	return calls
}
