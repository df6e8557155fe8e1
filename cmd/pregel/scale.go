package main

import (
	"bufio"
	"context"
	"flag"
	"fmt"
	"io"
	"runtime/metrics"
	"slices"
	"sort"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/cli"
	"github.com/pregel-go/pregel/cmd/pregel/internal/catalog"
	"github.com/pregel-go/pregel/internal/command/console"
)

func scaleCommand() *cobra.Command {
	group := programGroup("scale", "Time a program at 1, 2, 4... workers")
	for _, program := range catalog.All() {
		cmd := (&study{program: program}).command().Cobra()
		for name, value := range map[string]string{"repeat": "3", "output-format": "text"} {
			f := cmd.Flags().Lookup(name)
			f.DefValue = value
			_ = f.Value.Set(value) // both values are valid
		}
		delete(cmd.Annotations, console.Spreadable)
		group.AddCommand(cmd)
	}
	return group
}

// A study wraps a program in a command whose answer is the program's timings. Each repeat runs the program once at
// each number of workers, so that noise affects all numbers alike.
type study struct {
	program *cli.Command
	svg     string
	samples [][]point // the runs so far, grouped by their number of workers
}

// A point holds the measures of one run.
type point struct {
	workers                      int
	seconds, speedup, efficiency float64
	imbalance                    float64 // the busiest worker's time over the mean, superstep by superstep
	collecting                   float64 // the collector's share of the workers' time
}

func (s *study) command() *cli.Command {
	c := *s.program
	c.Help = `Times the program at 1, 2, 4... workers, up to --workers or the number of CPUs.
Prints the median time; the speed-up and efficiency against one worker; the
imbalance, which is the busiest worker's time over the mean; and the share of
time in garbage collection.`
	c.Formats = []string{"text"}
	c.Run = s.run
	c.Flags = func(f *flag.FlagSet) {
		f.StringVar(&s.svg, "svg", "", "plot the study in a `FILE`")
		if s.program.Flags != nil {
			s.program.Flags(f)
		}
	}
	return &c
}

func (s *study) run(ctx context.Context, job *cli.Job) (*cli.Answer, error) {
	if job.Given("checkpoint") {
		return nil, cli.Usagef("a scaling study cannot be checkpointed")
	}
	if s.samples == nil {
		if _, err := s.measure(ctx, *job, job.Workers); err != nil { // to warm up
			return nil, err
		}
	}
	for i, last := 0, 0; last < job.Workers; i++ {
		last = min(1<<i, job.Workers)
		p, err := s.measure(ctx, *job, last)
		if err != nil {
			return nil, err
		}
		if i == len(s.samples) {
			s.samples = append(s.samples, nil)
		}
		s.samples[i] = append(s.samples[i], p)
	}
	return &cli.Answer{
		Columns: []string{"workers", "seconds", "speedup", "efficiency", "imbalance", "gc_share"},
		Rows: func(t *cli.Table) error {
			for _, p := range s.medians() {
				t.Int(int64(p.workers)).Float(p.seconds).Float(p.speedup).Float(p.efficiency)
				t.Float(p.imbalance).Float(p.collecting).End()
			}
			return s.plot()
		},
		Write: s.writeText,
	}, nil
}

// collectorSeconds returns the CPU time that garbage collection has taken so far, apart from its use of idle CPUs.
func collectorSeconds() float64 {
	sample := []metrics.Sample{
		{Name: "/cpu/classes/gc/total:cpu-seconds"}, {Name: "/cpu/classes/gc/mark/idle:cpu-seconds"},
	}
	metrics.Read(sample)
	return sample[0].Value.Float64() - sample[1].Value.Float64()
}

func (s *study) measure(ctx context.Context, job cli.Job, workers int) (point, error) {
	var busiest, all time.Duration
	job.Workers = workers
	job.Options = append(slices.Clip(job.Options), bsp.Workers(workers), bsp.Observe(func(step bsp.Step) {
		busiest += slices.Max(step.Busy)
		for _, busy := range step.Busy {
			all += busy
		}
	}))
	collected := collectorSeconds()
	began := time.Now()
	answer, err := s.program.Run(ctx, &job)
	p := point{workers: workers, seconds: time.Since(began).Seconds(), imbalance: 1}
	if err != nil {
		return p, err
	}
	p.collecting = (collectorSeconds() - collected) / (p.seconds * float64(workers))
	if all > 0 {
		p.imbalance = float64(busiest) * float64(workers) / float64(all)
	}
	if answer.Close != nil {
		err = answer.Close()
	}
	return p, err
}

// medians returns the run with the median time for each number of workers.
func (s *study) medians() (points []point) {
	for _, samples := range s.samples {
		sort.Slice(samples, func(i, j int) bool { return samples[i].seconds < samples[j].seconds })
		points = append(points, samples[len(samples)/2])
		p := &points[len(points)-1]
		p.speedup = points[0].seconds / p.seconds
		p.efficiency = p.speedup / float64(p.workers)
	}
	return points
}

func (s *study) writeText(w io.Writer, _ string) error {
	var text strings.Builder
	text.WriteString("workers    seconds  speed-up  efficiency  imbalance  GC share\n")
	for _, p := range s.medians() {
		fmt.Fprintf(&text, "%7d %10.4g %9.2f %10.0f%% %10.2f %8.1f%%\n",
			p.workers, p.seconds, p.speedup, 100*p.efficiency, p.imbalance, 100*p.collecting)
	}
	if _, err := io.WriteString(w, text.String()); err != nil {
		return err
	}
	return s.plot()
}

func (s *study) plot() error {
	if s.svg == "" {
		return nil
	}
	return console.WriteOutput(s.svg, io.Discard, func(w *bufio.Writer) error {
		_, err := w.WriteString(plotStudy(s.program.Name, s.medians()))
		return err
	})
}
