package engine

import "time"

// Step is bsp.Step.
type Step struct {
	Superstep int
	Active    int64
	Messages  int64
	Pulled    bool
	Spilled   int64
	Exchanged int64
	Duration  time.Duration
	Busy      []time.Duration
}

// stats is the superstep under way, and the totals before it.
type stats struct {
	step               Step
	began              time.Time
	reported           time.Duration // since began
	messages           int64
	spilled, exchanged int64 // as the budget and the cluster count
}

// report hands the superstep's statistics to the observers, and starts the next's.
func (e *engine) report() {
	s, now := &e.stats, time.Since(e.stats.began)
	s.step.Superstep, s.step.Duration, s.step.Busy = e.run.Superstep, now-s.reported, e.schedule.Busy()
	s.step.Spilled = e.run.Budget.Spilled() - s.spilled
	if c := e.config.Cluster; c != nil {
		s.step.Exchanged, s.exchanged = c.Sent-s.exchanged, c.Sent
	}
	e.checkpoints.Count()
	wanted := !e.checkpoints.Replaying()
	if e.tracer != nil {
		e.tracer.report(wanted)
	}
	for i := 0; wanted && i < len(e.config.Observers); i++ {
		e.run.Account.SetBusy(false) // it may make a run of its own
		e.config.Observers[i](s.step)
		e.run.Account.SetBusy(true)
	}
	e.schedule.Last, e.schedule.LastCalls = s.step.Duration, s.step.Active
	clear(s.step.Busy)
	s.reported, s.spilled, s.messages, s.step = now, s.spilled+s.step.Spilled, s.messages+s.step.Messages, Step{}
}
