package report

import (
	_ "embed" // for the page
	"fmt"
	"html/template"
	"io"
	"math"
	"slices"
	"time"

	"github.com/dustin/go-humanize"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/internal/command/console"
)

//go:embed page.html
var reportPage string

// maxBars keeps the page small. In a longer run, a bar stands for several supersteps.
const maxBars = 200

type page struct {
	Title, Graph, Outcome, Disk string
	Status, Reason              string // how and why the job has ended; the reason is empty if it is done
	Charts                      []chart
	Drawing                     *drawing
}

type chart struct {
	Title, Scale, First, Last string
	Bars                      []bar
}

// A bar is one bar of a chart. Its position and size are in percent of the chart's size.
type bar struct {
	X, Y, Width, Height float64
	Class, Tip          string
}

type sample struct {
	label   string
	value   float64
	present bool // The sample has a value. Otherwise it is a gap in the chart.
	pulled  bool
}

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

// newChart draws a bar from zero to each sample. A sample that is not finite gets a bar of full height, in red.
func newChart(title string, samples []sample, show func(float64) string) chart {
	var bottom, top float64
	for _, s := range samples {
		if finite(s.value) {
			bottom, top = min(bottom, s.value), max(top, s.value)
		}
	}
	c := chart{Title: title, Scale: "up to " + show(top)}
	if bottom < 0 {
		c.Scale = "from " + show(bottom) + " to " + show(top)
	}
	// The numbers are halved so that their difference cannot overflow.
	depth := func(x float64) float64 { return 100 - 100*((x/2-bottom/2)/max(top/2-bottom/2, 1e-300)) }
	for i, s := range samples {
		c.First, c.Last = samples[0].label, s.label
		width := 100 / float64(len(samples))
		b := bar{X: width * (float64(i) + 0.05), Width: 0.9 * width, Class: "push", Tip: s.label + ": " + show(s.value)}
		b.Y = depth(max(s.value, 0))
		b.Height = depth(min(s.value, 0)) - b.Y
		if !finite(s.value) {
			b.Y, b.Height, b.Class = 0, 100, "wrong"
		} else if s.pulled {
			b.Class = "pull"
		}
		if s.present {
			c.Bars = append(c.Bars, b)
		}
	}
	return c
}

// samples returns a measure of the supersteps, of which some may have none. In a long run, a sample is the greatest of
// several supersteps.
func (w *Watch) samples(measure func(bsp.Step) (value float64, present bool)) (samples []sample) {
	stride := (w.supersteps + maxBars - 1) / maxBars
	for step := range w.all() {
		if (step.Superstep-w.ResumedFrom)%stride == 0 {
			samples = append(samples, sample{label: fmt.Sprint("superstep ", step.Superstep)})
		}
		last := &samples[len(samples)-1]
		last.pulled = last.pulled || step.Pulled
		if value, present := measure(step); present && last.present {
			last.value = max(last.value, value)
		} else if present {
			last.value, last.present = value, true
		}
	}
	return samples
}

// charts returns the charts of the named aggregators, followed by those that every job has.
func (w *Watch) charts() (charts []chart) {
	w.mu.Lock()
	defer w.mu.Unlock()
	for _, s := range w.series {
		c := newChart(s.name, w.samples(func(step bsp.Step) (float64, bool) {
			value, present := step.Aggregators[s.name]
			return value, present
		}), shortNumber)
		c.Scale += "; last " + shortNumber(s.last)
		charts = append(charts, c)
	}
	perStep := func(measure func(bsp.Step) int64) []sample {
		return w.samples(func(step bsp.Step) (float64, bool) { return float64(measure(step)), true })
	}
	count := func(x float64) string { return humanize.Comma(int64(x)) }
	duration := func(x float64) string { return console.Seconds(time.Duration(x)) }
	size := func(x float64) string { return console.Bytes(int64(x)) }
	var workers []sample
	for i, busy := range w.busy {
		workers = append(workers, sample{label: fmt.Sprint("worker ", i), value: float64(busy), present: true})
	}
	balance := "Balance: time busy in parallel"
	if len(w.busy) == 0 || slices.Max(w.busy) == 0 {
		balance = "Balance: no superstep was worth sharing"
	}
	return append(charts,
		newChart("Active vertices", perStep(func(s bsp.Step) int64 { return s.Active }), count),
		newChart("Messages sent", perStep(func(s bsp.Step) int64 { return s.Messages }), count),
		newChart("Time", perStep(func(s bsp.Step) int64 { return int64(s.Duration) }), duration),
		newChart("Spilled", perStep(func(s bsp.Step) int64 { return s.Spilled }), size),
		newChart(balance, workers, duration),
	)
}

// WritePage writes an HTML page with charts of the supersteps, and with a drawing of the graph if the graph is
// small. The page has no scripts and no links, and labels are escaped. The outcome is the job's summary line.
// The picture is nil if the job has no answer to draw.
func (r *Run) WritePage(w io.Writer, outcome string, picture *Picture) error {
	t, err := template.New("report").Parse(reportPage)
	if err != nil {
		return err
	}
	p := page{
		Title: r.Program, Outcome: outcome, Status: r.status(), Reason: r.reason(), Disk: r.Traffic.String(),
		Charts: r.Watch.charts(),
	}
	if r.Graph != nil {
		p.Graph = console.Summary(r.Graph)
	}
	if picture != nil {
		p.Drawing = draw(r.Graph, *picture)
	}
	return t.Execute(w, p)
}
