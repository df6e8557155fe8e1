package engine

import (
	"time"

	"github.com/pregel-go/pregel/internal/engine/shared"
)

// A Step is the statistics of one superstep. The type bsp.Step documents its fields.
type Step struct {
	Superstep int
	Active    int64
	Messages  int64
	Pulled    bool
	Spilled   int64
	Exchanged int64
	Duration  time.Duration
	Busy      []time.Duration

	Aggregators map[string]float64
}

// stats is the statistics of the superstep that is under way, and the totals of the earlier supersteps.
type stats struct {
	step               Step
	began              time.Time
	reported           time.Duration // when the last superstep was reported, counted from began
	messages           int64
	spilled, exchanged int64                // the counters of the budget and of the cluster at that time
	named              []*shared.Aggregator // the aggregators that have names
}

// setUpReports prepares what the observers, the traces and a monitor are told. Every rank must call it.
func (e *engine) setUpReports() {
	e.computing.Computes = true
	e.stats.named = e.state().NamedAggregators()
	e.senders = e.newSenders()
	if e.tracer != nil {
		e.tracer.senders = e.senders
		e.state().TapRows(e.tracer.noteRow)
	}
}

// report hands the superstep's statistics to the observers, and starts those of the next superstep.
func (e *engine) report() {
	s, now := &e.stats, time.Since(e.stats.began)
	s.step.Superstep, s.step.Duration, s.step.Busy = e.run.Superstep, now-s.reported, e.schedule.Busy()
	s.step.Spilled = e.run.Budget.Spilled() - s.spilled
	s.step.Exchanged = e.config.Cluster.Sent() - s.exchanged
	if s.named != nil {
		s.step.Aggregators = shared.Totals(s.named)
	}
	e.checkpoints.Count()
	wanted := !e.checkpoints.Replaying()
	if e.tracer != nil {
		e.tracer.report(wanted)
	}
	for i := 0; wanted && i < len(e.config.Observers); i++ {
		e.run.Account.SetBusy(false) // The observer may make a run of its own.
		e.config.Observers[i](s.step)
		e.run.Account.SetBusy(true)
	}
	e.schedule.Last, e.schedule.LastCalls = s.step.Duration, s.step.Active
	clear(s.step.Busy)
	s.reported = now
	s.spilled += s.step.Spilled
	s.exchanged += s.step.Exchanged
	s.messages += s.step.Messages
	s.step = Step{}
}
