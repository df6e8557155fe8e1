package mail

import (
	"slices"
	"time"
)

// A pace chooses whether sparse supersteps are shared among workers. What that costs depends on
// how far apart their cores are and on what else runs there, so now and then it times the other way.
type pace struct {
	single   bool
	costs    [4]float64    // of a vertex, in the last reviews before the trial
	wait     int           // sweeps since the last trial
	settled  time.Duration // in this one
	setbacks int           // trials lost in a row
	stage    stage
}

type stage uint8

const (
	steady   stage = iota
	settling       // the caches, and a worker that has slept
	timing
)

const (
	firstWait = 512 // sweeps; it doubles after each trial that is lost, up to five times
	// A sweep that takes this long is always worth sharing.
	longSweep = 400 * time.Microsecond
	// A worker that has slept may be woken on the core of another, until the system moves it.
	wakeTime = 10 * time.Millisecond
)

// alone takes how the last sweeps went, and reports whether one worker should do the next.
func (p *pace) alone(sweeps, work int, took time.Duration) bool {
	cost := float64(took) / float64(work)
	switch p.stage {
	case steady:
		p.wait, p.costs = p.wait+sweeps, [4]float64{cost, p.costs[0], p.costs[1], p.costs[2]}
		if p.wait >= firstWait<<p.setbacks && (p.single || took/time.Duration(sweeps) < longSweep) {
			p.single, p.settled, p.stage = !p.single, 0, settling
		}
	case settling:
		p.settled += took
		if p.single || p.settled >= wakeTime {
			p.stage = timing
		}
	case timing:
		// Sharing gets the benefit of the doubt: one stall is not held against it, and sweeps that grow will favour it.
		if won := cost < 0.9*slices.Min(p.costs[:]) || !p.single && cost < 1.1*slices.Max(p.costs[:]); won {
			p.setbacks = 0
		} else {
			p.single, p.setbacks = !p.single, min(p.setbacks+1, 5)
		}
		p.wait, p.stage = 0, steady
	}
	return p.single
}

// trying reports whether one worker is alone only for a trial.
func (p *pace) trying() bool { return p.single && p.stage != steady }

// heavyCalls reports whether a superstep's calls were too heavy for fixed regions, which can leave a worker idle.
// A call must take longer than bins could make it, or a superstep that was slow for being dense would make the next dense too.
func heavyCalls(took time.Duration, calls int64, workers int) bool {
	return took > 2*time.Millisecond && took*time.Duration(workers) > time.Duration(calls)*10*time.Microsecond
}
