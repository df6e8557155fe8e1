package main

import (
	"fmt"
	"slices"
)

// A contest is one row of a table: our figure beside another.
type contest struct {
	title, peer, target string
	// measure is called once in each round, and makes new processes for both figures.
	measure func() (ours, theirs float64)
	unit    func(float64) string // by default seconds
}

// A round remembers its processes, so that several contests can use one. The zero one does not.
type round struct {
	measured map[string]measurement
	logs     map[string]string
}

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

// tabulate prints a table. It goes through all the contests in each round, so that the
// figures of each are spread over the sitting, and the two of a ratio are close in time.
func (b *bench) tabulate(contests ...contest) {
	contests = slices.DeleteFunc(contests, func(c contest) bool { return !b.rows.MatchString(c.title) })
	figures := make([]struct{ ours, theirs, ratios []float64 }, len(contests))
	for range b.rounds {
		b.round = round{map[string]measurement{}, map[string]string{}}
		for i, c := range contests {
			ours, theirs := c.measure()
			f := &figures[i]
			f.ours, f.theirs, f.ratios = append(f.ours, ours), append(f.theirs, theirs), append(f.ratios, ours/theirs)
		}
	}
	b.round = round{}
	heading("Job", "pregel", "Beside", "Its figure", "Ratio", "Range", "Target")
	for i, c := range contests {
		if c.unit == nil {
			c.unit = seconds
		}
		f := figures[i]
		row(c.title, c.unit(median(f.ours)), c.peer, c.unit(median(f.theirs)),
			fmt.Sprintf("%.2f", median(f.ratios)), fmt.Sprintf("%.2f to %.2f", slices.Min(f.ratios), slices.Max(f.ratios)), c.target)
	}
}

// against is a contest between two of our own jobs.
func (b *bench) against(title, args, peer, peerArgs string, g input, target string) contest {
	return contest{title: title + ", " + g.name, peer: peer, target: target, measure: func() (ours, theirs float64) {
		return b.timed(args, g).Compute, b.timed(peerArgs, g).Compute
	}}
}
