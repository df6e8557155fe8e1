package cli

import (
	_ "embed" // for the page
	"fmt"
	"html/template"
	"io"
	"slices"
	"time"

	"github.com/dustin/go-humanize"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/command/console"
)

//go:embed report.html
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

// A bar's measures are in percent of its chart.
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
	c, top := chart{Title: title}, 0.0
	for _, s := range samples {
		top = max(top, s.value)
	}
	for i, s := range samples {
		width, height, class := 100/float64(len(samples)), 100*s.value/max(top, 1e-300), "push"
		if s.pulled {
			class = "pull"
		}
		c.Bars = append(c.Bars, bar{width * (float64(i) + 0.05), 100 - height, 0.9 * width, height, class, s.label + ": " + show(s.value)})
		c.Top, c.First, c.Last = show(top), samples[0].label, s.label
	}
	return c
}

func (w *watch) charts() []chart {
	stride := (int(w.supersteps.Load()) + maxBars - 1) / maxBars
	perStep := func(measure func(bsp.Step) int64) (samples []sample) {
		for step := range w.all() {
			if (step.Superstep-w.resumedFrom)%stride == 0 {
				samples = append(samples, sample{label: fmt.Sprint("superstep ", step.Superstep)})
			}
			last := &samples[len(samples)-1]
			last.value, last.pulled = max(last.value, float64(measure(step))), last.pulled || step.Pulled
		}
		return samples
	}
	count := func(x float64) string { return humanize.Comma(int64(x)) }
	duration := func(x float64) string { return console.Seconds(time.Duration(x)) }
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
		newChart("Spilled", perStep(func(s bsp.Step) int64 { return s.Spilled }), func(x float64) string { return console.Bytes(int64(x)) }),
		newChart(balance, workers, duration),
	}
}

// writeReport writes one page with no scripts and no links. The template escapes the labels.
func (s *session) writeReport(w io.Writer, g *graph.Graph, answer *Answer, outcome string) error {
	t, err := template.New("report").Parse(reportPage)
	if err != nil {
		return err
	}
	return t.Execute(w, page{
		Title: s.command.Name, Graph: console.Summary(g), Outcome: outcome, Disk: s.watch.traffic.String(),
		Charts: s.watch.charts(), Drawing: draw(g, answer.Picture),
	})
}
