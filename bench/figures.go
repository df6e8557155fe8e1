package main

import (
	"fmt"
	"slices"
)

// several calls measure n times, and returns the results.
func several[T any](n int, measure func() T) []T {
	all := make([]T, n)
	for i := range all {
		all[i] = measure()
	}
	return all
}

// byTurns calls first and second by turns, n times each, so that a slow spell of the machine affects both.
func byTurns[T any](n int, first, second func() T) (a, b []T) {
	for range n {
		a, b = append(a, first()), append(b, second())
	}
	return a, b
}

// each picks one figure out of every run.
func each[T any](runs []T, figure func(T) float64) (all []float64) {
	for _, run := range runs {
		all = append(all, figure(run))
	}
	return all
}

func wallTime(o outcome) float64        { return o.seconds }
func computeTime(m measurement) float64 { return m.Compute }

// highestPeak formats the highest peak of memory among the runs. It takes no median, because a budget must hold in
// every run.
func highestPeak[T interface{ peakBytes() float64 }](runs []T) string {
	return mebibytes(int64(slices.Max(each(runs, T.peakBytes))))
}

func (o outcome) peakBytes() float64 { return float64(o.peak) }

func median(x []float64) float64 {
	x = slices.Sorted(slices.Values(x))
	return (x[(len(x)-1)/2] + x[len(x)/2]) / 2
}

// spread formats the median of some figures, and their range.
func spread(x []float64, unit string) string {
	if unit != "" {
		unit = " " + unit
	}
	if len(x) == 1 {
		return rounded(x[0]) + unit
	}
	return fmt.Sprintf("%s%s (%s to %s)", rounded(median(x)), unit, rounded(slices.Min(x)), rounded(slices.Max(x)))
}

// spreadOfRatios formats the median and the range of the ratios above[i]/below[i].
func spreadOfRatios(above, below []float64) string {
	ratios := slices.Clone(above)
	for i := range ratios {
		ratios[i] /= below[i]
	}
	return spread(ratios, "")
}

// rounded formats a number with three significant digits, or with all its digits before the point if there are
// more.
func rounded(x float64) string {
	if x >= 999.5 {
		return fmt.Sprintf("%.0f", x)
	}
	return fmt.Sprintf("%.3g", x)
}
