package mail

import "time"

// A pace chooses whether sparse supersteps are shared among workers. What that costs depends on
// how far apart their cores are and on what else runs there, so now and then it times the other way.
type pace struct {
	single   bool
	cost     float64 // of a vertex, before the trial
	wait     int     // sweeps since the last trial
	setbacks int     // trials lost in a row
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
)

// alone takes how the last sweeps went, and reports whether one worker should do the next.
func (p *pace) alone(sweeps, work int, took time.Duration) bool {
	cost := float64(took) / float64(work)
	switch p.stage {
	case steady:
		p.wait += sweeps
		if p.wait >= firstWait<<p.setbacks && (p.single || took/time.Duration(sweeps) < longSweep) {
			p.single, p.cost, p.stage = !p.single, cost, settling
		}
	case settling:
		p.stage = timing
	case timing:
		// Sharing gets the benefit of the doubt, as sweeps that grow will favour it.
		if won := cost < 0.9*p.cost || !p.single && cost < 1.1*p.cost; won {
			p.setbacks = 0
		} else {
			p.single, p.setbacks = !p.single, min(p.setbacks+1, 5)
		}
		p.wait, p.stage = 0, steady
	}
	return p.single
}
