package report

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// A series is the values of one named aggregator.
type series struct {
	name   string
	last   float64
	points []point // empty unless the steps are kept
}

// A point is an aggregator's value after a superstep, which is numbered through the whole job.
type point struct {
	superstep int
	value     float64
}

// addTotals records the named aggregators of a superstep. The series stay in the order of their names.
func (w *Watch) addTotals(superstep int, totals map[string]float64) {
	for name, value := range totals {
		at, found := slices.BinarySearchFunc(w.series, name, func(s series, name string) int {
			return strings.Compare(s.name, name)
		})
		if !found {
			w.series = slices.Insert(w.series, at, series{name: name})
		}
		s := &w.series[at]
		s.last = value
		if w.KeepSteps {
			s.points = append(s.points, point{superstep, value})
		}
	}
}

// totalsAt returns the named aggregators of a superstep that was kept, or nil if it has none.
func (w *Watch) totalsAt(superstep int) (totals map[string]float64) {
	for _, s := range w.series {
		at, found := slices.BinarySearchFunc(s.points, superstep, func(p point, n int) int { return p.superstep - n })
		if !found {
			continue
		}
		if totals == nil {
			totals = map[string]float64{}
		}
		totals[s.name] = s.points[at].value
	}
	return totals
}

// shortNumber formats an aggregator's value for people. A count keeps all its digits.
func shortNumber(x float64) string {
	if x == math.Trunc(x) && math.Abs(x) < 1e15 {
		return strconv.FormatFloat(x, 'f', 0, 64)
	}
	return fmt.Sprintf("%.6g", x)
}
