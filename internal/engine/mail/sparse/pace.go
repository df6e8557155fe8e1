package sparse

import (
	"slices"
	"time"
)

// A pace chooses whether sparse supersteps are shared among workers. What sharing costs depends on how far apart
// the cores are and on what else runs there, so now and then the pace makes a trial of the other choice.
type pace struct {
	single   bool          // One worker sweeps alone.
	costs    [4]float64    // the time for one vertex, at each of the last reviews before the trial
	wait     int           // the sweeps since the last trial
	settled  time.Duration // how long this trial has been settling
	setbacks int           // the trials that have been lost in a row
	stage    stage
}

type stage uint8

const (
	steady   stage = iota // No trial is under way.
	settling              // A trial has begun, and the caches and any worker that has slept are warming up.
	timing                // The next review decides the trial.
)

const (
	// The first trial comes after this many sweeps. The wait doubles after each lost trial, up to five times.
	firstWait = 512
	// A sweep that takes this long is always worth sharing.
	longSweep = 400 * time.Microsecond
	// A worker that has slept may be woken on the core of another, until the system moves it.
	wakeTime = 10 * time.Millisecond
)

// alone is told how many vertices the last sweeps had and how long they took. It reports whether one worker should
// do the next sweeps alone.
func (p *pace) alone(sweeps, work int, took time.Duration) bool {
	cost := float64(took) / float64(work)
	switch p.stage {
	case steady:
		p.wait += sweeps
		p.costs = [4]float64{cost, p.costs[0], p.costs[1], p.costs[2]}
		if p.wait >= firstWait<<p.setbacks && (p.single || took/time.Duration(sweeps) < longSweep) {
			p.single, p.settled, p.stage = !p.single, 0, settling
		}
	case settling:
		p.settled += took
		if p.single || p.settled >= wakeTime {
			p.stage = timing
		}
	case timing:
		// In doubt, sharing wins: one stall is not held against it, and sweeps that grow will favour it.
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
