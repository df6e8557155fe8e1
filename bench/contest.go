package main

import (
	"fmt"
	"slices"
)

// A contest is one row of a table, which sets a figure of pregel beside the figure of a peer.
type contest struct {
	title, peer, target string
	// measure is called once in each round, and makes new processes for both figures.
	measure func() (ours, theirs float64)
	unit    func(float64) string // formats a figure; nil means seconds
}

// A round caches the processes that have been measured in one pass over the contests, so that several contests can
// share a process. The zero round caches nothing.
type round struct {
	measured map[string]measurement
	logs     map[string]string
}

// once returns the cached result for key, or else calls do and caches its result. A nil map caches nothing.
func once[T any](done map[string]T, key string, do func() T) T {
	result, found := done[key]
	if !found {
		result = do()
	}
	if done != nil {
		done[key] = result
	}
	return result
}

// tabulate measures the contests and prints them as a table. Each round goes through all the contests, so that a
// contest's samples are spread over the whole run, while the two figures of a ratio are close in time.
func (b *bench) tabulate(contests ...contest) {
	contests = slices.DeleteFunc(contests, func(c contest) bool { return !b.rows.MatchString(c.title) })
	figures := make([]struct{ ours, theirs, ratios []float64 }, len(contests))
	for range b.rounds {
		b.round = round{map[string]measurement{}, map[string]string{}}
		for i, c := range contests {
			ours, theirs := c.measure()
			f := &figures[i]
			f.ours = append(f.ours, ours)
			f.theirs = append(f.theirs, theirs)
			f.ratios = append(f.ratios, ours/theirs)
		}
	}
	b.round = round{}
	heading("Job", "pregel", "Beside", "Its figure", "Ratio", "Range", "Target")
	for i, c := range contests {
		if c.unit == nil {
			c.unit = seconds
		}
		f := figures[i]
		extremes := fmt.Sprintf("%.2f to %.2f", slices.Min(f.ratios), slices.Max(f.ratios))
		row(c.title, c.unit(median(f.ours)), c.peer, c.unit(median(f.theirs)),
			fmt.Sprintf("%.2f", median(f.ratios)), extremes, c.target)
	}
}

// against returns a contest between two jobs of pregel itself.
func (b *bench) against(title, args, peer, peerArgs string, g input, target string) contest {
	measure := func() (ours, theirs float64) { return b.timed(args, g).Compute, b.timed(peerArgs, g).Compute }
	return contest{title: title + ", " + g.name, peer: peer, target: target, measure: measure}
}
