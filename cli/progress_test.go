package cli_test

import (
	"math"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/pregel-go/pregel/cli"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/vertex"
)

// learner has a loss that halves in each superstep, and a drift that only superstep 1 and superstep 3 add to.
type learner struct {
	name  string        // the name of the loss, or "" to name nothing
	pause time.Duration // the time that each call takes in superstep 2
	loss  *vertex.Aggregator[float64]
	drift *vertex.Aggregator[float32]
}

func (p *learner) Setup(s *vertex.Setup) {
	p.loss, p.drift = vertex.NewAggregator(s, vertex.Max[float64]()), vertex.NewAggregator(s, vertex.Min[float32]())
	if p.name != "" {
		p.loss.Named(p.name)
		p.drift.Named("drift")
	}
}

func (p *learner) Compute(v *intVertex, _ []int) {
	p.loss.Add(v, math.Ldexp(1, -v.Superstep()))
	switch v.Superstep() {
	case 1:
		p.drift.Add(v, -3)
	case 2:
		time.Sleep(p.pause)
	case 3:
		p.drift.Add(v, float32(math.NaN()))
		v.VoteToHalt()
	}
}

func TestNamedAggregatorsAreInTheStatisticsAndTheReport(t *testing.T) {
	for _, ranks := range []int{1, 2} {
		r := newRecord(t)
		testkit.Check(t, onRanks(t.Context(), ranks, &learner{name: "<loss>"}, r.flags(ring(t, 300), "--repeat", "2")))
		s, page := r.read(t)
		for i, step := range s.Steps {
			if *step.Aggregators["<loss>"] != math.Ldexp(1, -i) || len(step.Aggregators) != 1+i%2 {
				t.Errorf("superstep %d has the aggregators %v", i, step.Aggregators)
			}
		}
		if len(s.Steps) != 4 || *s.Steps[1].Aggregators["drift"] != -3 || s.Steps[3].Aggregators["drift"] != nil {
			t.Errorf("the statistics are %+v", s)
		}
		for _, want := range []string{
			"<b>&lt;loss&gt;</b><small>up to 1; last 0.125", `height="25.00"><title>superstep 2: 0.25<`,
			"from -3 to 0; last NaN", `y="0.00" width="22.50" height="100.00"><title>superstep 1: -3<`, `class="wrong"`,
		} {
			if !strings.Contains(page, want) {
				t.Errorf("the report lacks %s", want)
			}
		}
	}
}

func TestNamingAnAggregatorKeepsCheckpointsValid(t *testing.T) {
	r := newRecord(t)
	args := []string{ring(t, 300), "--checkpoint", t.TempDir(), "--checkpoint-every", "1", "--resume"}
	testkit.Fails(t, onRanks(t.Context(), 1, new(learner), append(args, "--max-supersteps", "2")), "still active")
	testkit.Check(t, onRanks(t.Context(), 1, &learner{name: "loss"}, r.flags(args...)))
	if s, _ := r.read(t); s.Supersteps != 4 || len(s.Steps) != 2 || *s.Steps[0].Aggregators["loss"] != 0.25 {
		t.Errorf("the statistics are %+v", s)
	}
}

// prepared is a program whose Setup returns the function that Compute calls.
type prepared struct {
	setUp   func(s *vertex.Setup) (compute func())
	compute func()
}

func (p *prepared) Setup(s *vertex.Setup) { p.compute = p.setUp(s) }

func (p *prepared) Compute(v *intVertex, _ []int) {
	p.compute()
	v.VoteToHalt()
}

func TestWrongNamesOfAggregatorsAreRefused(t *testing.T) {
	count := func(s *vertex.Setup) *vertex.Aggregator[int] { return vertex.NewAggregator(s, vertex.Sum[int]()) }
	for want, setUp := range map[string]func(s *vertex.Setup){
		`two aggregators are named "n"`: func(s *vertex.Setup) {
			count(s).Named("n")
			count(s).Named("n")
		},
		"must not be empty":   func(s *vertex.Setup) { count(s).Named("") },
		`"n" has type string`: func(s *vertex.Setup) { vertex.NewAggregator(s, vertex.First[string]()).Named("n") },
	} {
		program := &prepared{setUp: func(s *vertex.Setup) func() {
			setUp(s)
			return func() {}
		}}
		testkit.Fails(t, onRanks(t.Context(), 1, program, []string{ring(t, 3)}), want)
	}
	late := &prepared{setUp: func(s *vertex.Setup) func() {
		a := count(s)
		return func() { a.Named("n") }
	}}
	testkit.Fails(t, onRanks(t.Context(), 1, late, []string{ring(t, 3)}), "must be named in Setup")
}

// The clock is a fake one, on which superstep 2 takes 45 seconds. A line is printed every 10 seconds. The smaller graph
// has its superstep listed, and the larger one has it delivered by blocks.
func TestProgressShowsTheLossAndHowFarALongSuperstepHasCome(t *testing.T) {
	pattern := regexp.MustCompile(`superstep 2 \((\d+)% computed\), drift -3, loss 0.5, \d+ vertices active`)
	// The first run of a process makes the timer of the spare memory, which must not belong to a fake clock.
	testkit.Check(t, onRanks(t.Context(), 1, new(learner), []string{ring(t, 40_000)}))
	for _, c := range []struct{ vertices, workers int }{{500, 1}, {40_000, 1}, {40_000, 2}} {
		file := ring(t, c.vertices)
		synctest.Test(t, func(t *testing.T) {
			pause := 45 * time.Second * time.Duration(c.workers) / time.Duration(c.vertices)
			command := cli.Program("p", &learner{name: "loss", pause: pause})
			_, log, err := runOn(t, command, file, "--workers", strconv.Itoa(c.workers))
			testkit.Check(t, err)
			lines := pattern.FindAllStringSubmatch(log, -1)
			if len(lines) < 4 {
				t.Fatalf("%+v: the log is\n%s", c, log)
			}
			for i, line := range lines[:4] {
				share, _ := strconv.Atoi(line[1])
				if want := 100 * 10 * (i + 1) / 45; share > want || share < want-10 {
					t.Errorf("%+v: line %d says %d%%, want nearly %d%%", c, i, share, want)
				}
			}
		})
	}
}
