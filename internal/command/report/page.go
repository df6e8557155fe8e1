package report

import (
	_ "embed" // for the page
	"fmt"
	"html/template"
	"io"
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
	Charts                      []chart
	Drawing                     *drawing
}

type chart struct {
	Title, Top, First, Last string
	Bars                    []bar
}

// A bar is one bar of a chart. Its position and size are in percent of the chart's size.
type bar struct {
	X, Y, Width, Height float64
	Class, Tip          string
}

type sample struct {
	label  string
	value  float64
	pulled bool
}

func newChart(title string, samples []sample, show func(float64) string) chart {
	c := chart{Title: title}
	top := 0.0
	for _, s := range samples {
		top = max(top, s.value)
	}
	for i, s := range samples {
		width := 100 / float64(len(samples))
		height := 100 * s.value / max(top, 1e-300)
		class := "push"
		if s.pulled {
			class = "pull"
		}
		c.Bars = append(c.Bars, bar{
			X: width * (float64(i) + 0.05), Y: 100 - height, Width: 0.9 * width, Height: height,
			Class: class, Tip: s.label + ": " + show(s.value),
		})
		c.Top, c.First, c.Last = show(top), samples[0].label, s.label
	}
	return c
}

func (w *Watch) charts() []chart {
	stride := (int(w.supersteps.Load()) + maxBars - 1) / maxBars
	perStep := func(measure func(bsp.Step) int64) (samples []sample) {
		for step := range w.all() {
			if (step.Superstep-w.ResumedFrom)%stride == 0 {
				samples = append(samples, sample{label: fmt.Sprint("superstep ", step.Superstep)})
			}
			last := &samples[len(samples)-1]
			last.value = max(last.value, float64(measure(step)))
			last.pulled = last.pulled || step.Pulled
		}
		return samples
	}
	count := func(x float64) string { return humanize.Comma(int64(x)) }
	duration := func(x float64) string { return console.Seconds(time.Duration(x)) }
	size := func(x float64) string { return console.Bytes(int64(x)) }
	var workers []sample
	for i, busy := range w.busy {
		workers = append(workers, sample{label: fmt.Sprint("worker ", i), value: float64(busy)})
	}
	balance := "Balance: time busy in parallel"
	if len(w.busy) == 0 || slices.Max(w.busy) == 0 {
		balance = "Balance: no superstep was worth sharing"
	}
	return []chart{
		newChart("Active vertices", perStep(func(s bsp.Step) int64 { return s.Active }), count),
		newChart("Messages sent", perStep(func(s bsp.Step) int64 { return s.Messages }), count),
		newChart("Time", perStep(func(s bsp.Step) int64 { return int64(s.Duration) }), duration),
		newChart("Spilled", perStep(func(s bsp.Step) int64 { return s.Spilled }), size),
		newChart(balance, workers, duration),
	}
}

// WritePage writes an HTML page with charts of the supersteps, and with a drawing of the graph if the graph is
// small. The page has no scripts and no links, and labels are escaped. The outcome is the job's summary line.
func (r *Run) WritePage(w io.Writer, outcome string, picture Picture) error {
	t, err := template.New("report").Parse(reportPage)
	if err != nil {
		return err
	}
	return t.Execute(w, page{
		Title: r.Program, Graph: console.Summary(r.Graph), Outcome: outcome, Disk: r.Traffic.String(),
		Charts: r.Watch.charts(), Drawing: draw(r.Graph, picture),
	})
}
