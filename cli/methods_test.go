package cli_test

import (
	"context"
	"flag"
	"strings"
	"testing"

	"github.com/pregel-go/pregel/cli"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/vertex"
)

// constant gives the vertices that it computes a number.
type constant struct{ N int }

func (p constant) Compute(v *vertex.Vertex[int, float64], _ []float64) {
	*v.Value() = p.N
	v.VoteToHalt()
}

type flagsOnACopy struct{ constant }

func (p flagsOnACopy) Flags(f *flag.FlagSet) { f.IntVar(&p.N, "n", 1, "") }

type flagsThroughAPointer struct {
	*constant
	other int
}

func (p flagsThroughAPointer) Flags(f *flag.FlagSet) { f.IntVar(&p.N, "n", p.other, "") }

type settings struct{ limit *int }

func (s *settings) Flags(f *flag.FlagSet) { s.limit = f.Int("limit", 0, "") }

type embeddedFlags struct {
	constant
	*settings
}

type wrongStart struct{ constant }

func (wrongStart) Start(vertex.ID) int { return 0 }

type unrelatedStart struct{ constant }

func (unrelatedStart) Start(context.Context) error { return nil }

// clashing has flags of its own with the names of built-in ones.
type clashing struct {
	constant
	others [8]string
}

func (p *clashing) Start(vertex.ID) float64 { return 0 }

func (p *clashing) Flags(f *flag.FlagSet) {
	f.IntVar(&p.N, "seed", 1, "")
	for i, name := range []string{"top", "memory", "source", "values", "o", "s", "h", "output-format"} {
		f.StringVar(&p.others[i], name, "", "")
	}
}

func TestMethodsThatWouldBeIgnoredAreRefused(t *testing.T) {
	for want, c := range map[string]*cli.Command{
		"has a value receiver, so --n would be lost":                    cli.Program("p", flagsOnACopy{}),
		"give it a pointer receiver":                                    cli.Program("p", new(flagsOnACopy)),
		"Start of cli_test.wrongStart must be a func(graph.ID) float64": cli.Program("p", wrongStart{}),
	} {
		_, _, err := run(t, c)
		testkit.Fails(t, err, want)
	}
	for _, c := range []*cli.Command{
		cli.Program("p", flagsThroughAPointer{new(constant), 7}),
		cli.Program("p", embeddedFlags{constant{7}, new(settings)}),
		cli.Program("p", unrelatedStart{constant{7}}),
	} {
		if out, _, err := run(t, c); err != nil || !strings.Contains(out, "a\t7\n") {
			t.Errorf("got %q, %v", out, err)
		}
	}
}

func TestAProgramsOwnFlagsWin(t *testing.T) {
	p := new(clashing)
	out, _, err := run(t, cli.Program("p", p), strings.Fields(
		"--seed 7 --top A --memory B --source C --values D -o E -s F -h G --output-format H --pregel-source a "+
			"--pregel-output-format csv")...)
	testkit.Check(t, err)
	if !strings.Contains(out, "\na,7\n") || strings.Join(p.others[:], "") != "ABCDEFGH" {
		t.Errorf("got %q and %q", out, p.others)
	}
}

type hops struct{}

func (hops) Start(vertex.ID) bool { return true }

func (hops) Compute(v *vertex.Vertex[int, bool], _ []bool) {
	*v.Value() = v.Superstep()
	v.Broadcast(true)
	v.Retire()
}

type markedHops struct{ hops }

func (markedHops) Unreached() int { return -1 }

func TestUnreachedVerticesAreNotPassedOffAsZero(t *testing.T) {
	out, log, _ := run(t, cli.Program("p", markedHops{}), "--source", "z")
	if out != "<script>\t1\na\t2\nlost\t-1\nz\t0\n" || strings.Contains(log, "warning") {
		t.Errorf("got %q and %q", out, log)
	}
	_, log, _ = run(t, cli.Program("p", hops{}), "--source", "z")
	if !strings.Contains(log, "never reached, and are printed with zero values") {
		t.Errorf("without Unreached, it says %q", log)
	}
}

func TestVerifyIsOfferedOnlyWithAVerifier(t *testing.T) {
	c := cli.Program("p", constant{})
	help, _, _ := run(t, c, "--help")
	_, log, err := run(t, c, "--verify")
	testkit.Fails(t, err, "p has no verifier")
	if strings.Contains(help, "--verify") || strings.Contains(log, " vertices, ") {
		t.Errorf("it is in the help, or was refused only after reading: %s", log)
	}
	help, _, _ = run(t, &cli.Command{Name: "p", Unverified: true}, "--help")
	if !strings.Contains(help, "--top") || strings.Contains(help, "--verify") {
		t.Errorf("the help of an unverified command is %s", help)
	}
	bare := c.Run
	c.Run = func(ctx context.Context, job *cli.Job) (*cli.Answer, error) {
		answer, err := bare(ctx, job)
		answer.Verify = func() error { return nil }
		return answer, err
	}
	help, _, _ = run(t, c, "--help")
	if _, log, _ = run(t, c, "--verify"); !strings.Contains(help, "--verify") || !strings.Contains(log, "verified") {
		t.Errorf("with a verifier added, it says %q", log)
	}
}
