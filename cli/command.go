// Package cli turns a vertex program into a complete command, with every input format, a memory budget,
// checkpoints, progress, output formats and the program's own flags. The programs of the pregel command are made
// the same way.
//
// Most programs need only [Program] and [Main]. For a job that makes several runs or chooses its own rows, fill in
// a [Command] whose Run function returns an [Answer].
package cli

import (
	"context"
	"flag"
	"fmt"
	"io"
	"iter"
	"os"
	"reflect"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/command/console"
	"github.com/pregel-go/pregel/internal/engine/exchange"
	"github.com/pregel-go/pregel/internal/storage/csr"
	"github.com/pregel-go/pregel/vertex"
)

// A Command describes a program to the command line.
type Command struct {
	Name    string
	Summary string // one line for the list of commands
	Help    string // paragraphs that --help prints after the summary

	// Weighted says that the program reads weights. The command then tells the user if the graph has none.
	Weighted bool
	// Prefer names columns, such as "capacity", to take the weights from in preference to the usual columns.
	Prefer []string
	// Keep, if set, returns the names of the columns that the program reads, so that they are loaded from a file.
	// Keep is called after the flags are parsed. A command made by [Program] finds its columns without Keep.
	Keep func() []string
	// Duplicates is the default of --duplicates.
	Duplicates graph.Duplicates
	// NeedsDuplicates says that the program is written for the value of Duplicates, which then counts as if the
	// user had given it. Merging repeated edges then brings no warning. A store that has kept its repeated edges is
	// merged as the program needs, and a store that has merged them in another way is refused.
	NeedsDuplicates bool

	// VertexBytes is the memory that the program keeps for each vertex in arrays of its own, which the engine cannot
	// page. When a budget is refused early, this figure lets the error name a budget that suffices.
	VertexBytes int
	// Unverified says that the program never sets [Answer.Verify], so that --verify is not offered.
	Unverified bool

	// Formats names the program's own output formats, which [Answer.Write] writes.
	Formats []string

	// Flags, if set, declares the program's own flags. A built-in flag with the same name gets a prefix: if the
	// program declares seed, the built-in flag becomes pregel-seed.
	Flags func(flags *flag.FlagSet)
	// LongFlags says that a flag of one letter is spelled only with two hyphens, so that --q leaves -q to --quiet.
	LongFlags bool
	// Required names the program's own flags that the user must give.
	Required []string
	// Check, if set, validates the flags before the graph is read. An error from Check counts as wrong usage.
	Check func() error
	// OneProcess, if set, returns the name of whatever keeps the program from running on several ranks with the
	// flags given, or "" if nothing does. All ranks must take the same steps, so no step may depend on a clock.
	OneProcess func() string
	// Run computes the answer. The time that Run takes is reported as the time to compute.
	Run func(ctx context.Context, job *Job) (*Answer, error)

	// Only Program sets the remaining fields.

	// usedColumns returns the columns that the program's Setup opens.
	usedColumns func(ctx context.Context) csr.Wishes
	// methodErr reports any method of the program that would be ignored.
	methodErr error
	// unverifiedRun is the Run function that Program made, which has no verifier.
	unverifiedRun func(ctx context.Context, job *Job) (*Answer, error)
}

// verifies reports whether the command offers --verify. A command made by Program offers the flag only if the
// caller has replaced its Run function.
func (c *Command) verifies() bool {
	original := c.unverifiedRun != nil && reflect.ValueOf(c.unverifiedRun).Pointer() == reflect.ValueOf(c.Run).Pointer()
	return !c.Unverified && !original
}

// An Answer is the result of a job, and says how to write and check that result.
type Answer struct {
	// Columns names the columns, and Rows writes the rows.
	Columns []string
	Rows    func(t *Table) error
	// Example, if set, adds one row that is not written. The cells of that row give the columns their types in a
	// Parquet file that has no rows. Use [Table.NoVertex] for a column of vertices.
	Example func(t *Table)
	// Streams says that Rows computes the answer as it writes, because the answer is too large to hold. Rows must
	// then also check the answer, if [Job.Verify] is set.
	Streams bool
	// Computing, if set, returns the time that Rows has spent computing rather than writing. The default is the
	// time of the supersteps that ran during Rows.
	Computing func() time.Duration
	// Write writes the answer in one of [Command.Formats], in place of Rows.
	Write func(w io.Writer, format string) error
	// Figures holds a few numbers that sum up the answer, for the summary line and for "result" in --stats. The map
	// is read after Rows has returned, so Rows may add to it.
	Figures map[string]float64
	// Picture says how --report draws the answer.
	Picture Picture
	// Verify, if set, checks the answer independently, for --verify.
	Verify func() error
	// Close, if set, releases the answer.
	Close func() error
}

// A Picture says how --report draws an answer on a small graph. Any field may be nil.
type Picture struct {
	Edges  iter.Seq[graph.Edge]  // the edges to highlight
	Group  func(v vertex.ID) int // gives each vertex a group; the vertices of a group share a colour
	Marked []vertex.ID           // the vertices to single out, such as sources or terminals
}

// A Job is one invocation of a command: the loaded graph, and the settings from the command line.
type Job struct {
	Graph *graph.Graph
	// Options carries the command's flags. Pass these options to every [bsp.Run].
	Options []bsp.Option
	// InParts is an option for the job's last run, if that run's result is only printed, with [VertexRows]. The option
	// leaves each value on the rank that computed it, unless --verify or --report needs all values in one place.
	InParts bsp.Option
	// Seed and Workers repeat the settings in Options, for work that is done outside a run.
	Seed    uint64
	Workers int
	// Verify says that --verify was given.
	Verify bool

	session *session
}

// Given reports whether a flag was set on the command line.
func (j *Job) Given(flag string) bool { return j.session.cmd.Flags().Changed(flag) }

// OfAllRanks collects one figure from each rank, and returns all the figures. Every rank must call it. In a single
// process, the result holds only the caller's figure.
func (j *Job) OfAllRanks(figure float64) []float64 {
	return exchange.Gather(j.session.place.Talk, exchange.Vote, figure)
}

// Warnf prints a warning to standard error. A warning with the same text is printed only once.
func (j *Job) Warnf(format string, args ...any) {
	if text := fmt.Sprintf(format, args...); !j.session.warned[text] {
		j.session.warned[text] = true
		j.session.log.Warnf("%s", text)
	}
}

// Interrupted returns a channel that is closed at the first Ctrl-C or SIGTERM, which then does not cancel the job.
// When the channel closes, the job should return its best answer so far.
func (j *Job) Interrupted() <-chan struct{} {
	s := j.session
	stop := make(chan struct{})
	console.OnInterrupt(s.cmd.Context(), func() {
		s.cutShort.Store(true)
		close(stop)
	})
	return stop
}

// Usagef returns an error that counts as wrong usage, with exit status 2.
func Usagef(format string, args ...any) error { return console.Usagef(format, args...) }

// Expect says how many supersteps the job will take, so that its progress can
// show the time remaining.
func (j *Job) Expect(supersteps int) { j.session.watch.Expect(supersteps) }

// Main runs a command with the arguments of the process, and exits.
func Main(c *Command) { os.Exit(console.Execute(c.Cobra())) }

// Cobra returns the command as a Cobra command, which can be executed or added to a larger command.
func (c *Command) Cobra() *cobra.Command {
	s := &session{command: c, warned: map[string]bool{}}
	s.cmd = &cobra.Command{
		Use:   c.Name + " GRAPH",
		Short: c.Summary,
		Long: strings.TrimSpace(c.Summary+"\n\n"+strings.TrimSpace(c.Help)) +
			"\n\nGRAPH is a file, a directory of part files, an imported store, or - for standard input.",
		Args:        console.Arguments("GRAPH"),
		Annotations: map[string]string{console.Spreadable: "yes"},
		RunE: console.Action(func(cmd *cobra.Command, args []string) error {
			return s.run(cmd.Context(), args[0])
		}),
	}
	s.registerFlags()
	return s.cmd
}
