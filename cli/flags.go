package cli

import (
	"flag"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/internal/command/console"
	"github.com/pregel-go/pregel/partitioner"
)

// settings holds the flags that every program has, apart from the flags for its input.
type settings struct {
	output, outputFormat string
	outputParts          string
	stats, cpuProfile    string
	report, trace        string
	with                 []string
	keep                 []string // the names that the user gave to --keep
	verify, exactCSV     bool
	top, repeat          int

	partitioner   string
	seed          uint64
	maxSupersteps int

	checkpoint, checkpointEvery string
	resume                      bool
}

var partitioners = map[string]partitioner.Partitioner{
	"hash": partitioner.EvenHash, "xxhash": partitioner.Hash, "range": partitioner.Range,
}

func (s *session) registerFlags() {
	s.own = flag.NewFlagSet(s.command.Name, flag.ContinueOnError)
	if s.command.Flags != nil {
		s.command.Flags(s.own)
	}
	flags := s.cmd.Flags()
	flags.SortFlags = false // the program's own come first
	if s.command.LongFlags {
		s.own.VisitAll(func(own *flag.Flag) {
			long := pflag.PFlagFromGoFlag(own)
			long.Shorthand = ""
			flags.AddFlag(long)
		})
	}
	flags.AddGoFlagSet(s.own) // It skips the flags that are there already.
	if flags.ShorthandLookup("h") != nil && s.own.Lookup("help") == nil {
		flags.Bool("help", false, "help for "+s.command.Name) // keeps Cobra from claiming -h
	}
	s.builtIn = s.builtInFlags()
	s.builtIn.VisitAll(func(f *pflag.Flag) {
		f.Name = freeFlagName(s.own, f.Name)
		if flags.ShorthandLookup(f.Shorthand) != nil {
			f.Shorthand = ""
		}
		flags.AddFlag(f)
	})
}

// freeFlagName returns the name for a built-in flag, with a prefix if the program has taken the usual name. A
// program's own flag always keeps its name, so that a release can add flags without breaking any program.
func freeFlagName(own *flag.FlagSet, name string) string {
	for own.Lookup(name) != nil {
		name = "pregel-" + name
	}
	return name
}

func (s *session) builtInFlags() *pflag.FlagSet {
	holder := new(cobra.Command)
	flags := holder.Flags()
	flags.SortFlags = false
	flags.StringVarP(&s.output, "output", "o", "", "write the rows to a `FILE` instead of standard output")
	flags.StringVar(&s.outputFormat, "output-format", "",
		"`NAME` of the output's format, if not by its extension: "+strings.Join(s.outputFormats(), ", "))
	flags.BoolVar(&s.exactCSV, "exact-csv", false,
		"write CSV for programs: no guard against a spreadsheet's formulas, and empty cells for what is missing")
	flags.StringVar(&s.outputParts, "output-parts", "",
		"have each rank write its rows to a file of its own, in a `DIR`")
	flags.StringSliceVar(&s.with, "with", nil, "`NAMES` of columns of the vertices or edges to add to each row")
	flags.IntVar(&s.top, "top", 0, "print only the `K` rows of highest score, highest first")
	flags.BoolVar(&s.verify, "verify", false, "check the answer against an independent serial algorithm")
	flags.Lookup("verify").Hidden = !s.command.verifies()
	s.input.Register(holder, s.command.Duplicates)
	flags.StringVar(&s.partitioner, "partitioner", "hash",
		"how blocks of vertices are dealt to workers and ranks: `hash|range`; "+
			"range keeps neighbours together if their ids or --order do")
	flags.StringVar(&s.checkpoint, "checkpoint", "", "save the run in a `DIR` from time to time, and on an interrupt")
	flags.StringVar(&s.checkpointEvery, "checkpoint-every", "5m",
		"supersteps or time between checkpoints: `N|DURATION`")
	flags.BoolVar(&s.resume, "resume", false, "continue from the checkpoint, if there is one")
	flags.Uint64VarP(&s.seed, "seed", "s", 1, "seed of all randomness")
	flags.IntVar(&s.maxSupersteps, "max-supersteps", 0, "fail if a run has not ended after `N` supersteps")
	flags.IntVar(&s.repeat, "repeat", 1, "compute `N` times, and report the median time")
	flags.StringVar(&s.stats, "stats", "", "write statistics to a `FILE`, as JSON")
	flags.StringVar(&s.report, "report", "", "write a page of charts, and a drawing of a small graph, to a `FILE.html`")
	flags.StringVar(&s.trace, "trace", "", "print what the vertex `ID` receives, holds and sends in each superstep")
	flags.StringVar(&s.cpuProfile, "cpuprofile", "", "write a CPU profile to a `FILE`")
	console.Choices(holder, "output-format", s.outputFormats()...)
	console.Choices(holder, "partitioner", "hash", "range")
	return flags
}

// checkFlags reports every mistake that can be found before the graph is read.
func (s *session) checkFlags(path string) error {
	if s.command.methodErr != nil {
		return s.command.methodErr
	}
	for _, name := range s.command.Required {
		if !s.cmd.Flags().Changed(name) {
			return console.Usagef("%s needs --%s", s.command.Name, name)
		}
	}
	switch {
	case s.verify && !s.command.verifies():
		return console.Usagef("%s has no verifier", s.command.Name)
	case partitioners[s.partitioner] == nil:
		return console.Usagef("--partitioner must be hash or range, not %q", s.partitioner)
	case s.repeat < 1:
		return console.Usagef("--repeat must be at least 1, not %d", s.repeat)
	case s.maxSupersteps < 0:
		return console.Usagef("--max-supersteps must be at least 1, not %d", s.maxSupersteps)
	case s.checkpoint == "" && (s.resume || s.builtIn.Changed("checkpoint-every")):
		return console.Usagef("--resume and --checkpoint-every need --checkpoint DIR")
	case s.checkpoint != "" && s.repeat > 1:
		return console.Usagef("--repeat cannot be combined with --checkpoint")
	}
	if s.command.Check != nil {
		if err := s.command.Check(); err != nil {
			return console.Usagef("%w", err)
		}
	}
	if s.place.Ranks > 1 && s.command.OneProcess != nil {
		if reason := s.command.OneProcess(); reason != "" {
			return console.Usagef("%s cannot run on several ranks; start it without mpirun", reason)
		}
	}
	if err := s.chooseFormat(); err != nil {
		return err
	}
	if err := s.checkParts(); err != nil || !s.place.Talk.Leads() {
		return err
	}
	outputs := map[string]string{"-o": s.output, "--stats": s.stats, "--report": s.report, "--cpuprofile": s.cpuProfile}
	for flag, output := range outputs {
		if err := console.CheckOutput(flag, output, append(s.input.VertexTables(), path)...); err != nil {
			return err
		}
	}
	return nil
}

// openCheckpoints opens the directory that --checkpoint names. It returns nil if the flag was not given.
func (s *session) openCheckpoints() (*bsp.Checkpoints, error) {
	if s.checkpoint == "" {
		return nil, nil //nolint:nilnil // no checkpoints is a valid choice
	}
	o := bsp.CheckpointOptions{Resume: s.resume, Cluster: s.place.Cluster, Parameters: map[string]string{
		"program": s.command.Name, "--seed": strconv.FormatUint(s.seed, 10),
	}}
	o.Defaults = map[string]string{}
	s.own.VisitAll(func(f *flag.Flag) {
		o.Parameters["--"+f.Name] = strings.ToValidUTF8(f.Value.String(), "?")
		o.Defaults["--"+f.Name] = strings.ToValidUTF8(f.DefValue, "?")
	})
	o.Supersteps, _ = strconv.Atoi(s.checkpointEvery)
	o.Interval, _ = time.ParseDuration(s.checkpointEvery)
	if o.Supersteps <= 0 && o.Interval <= 0 {
		return nil, console.Usagef(
			"--checkpoint-every must be a number of supersteps or a duration such as 30s, not %q", s.checkpointEvery)
	}
	return bsp.OpenCheckpoints(s.checkpoint, o)
}
