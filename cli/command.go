// Package cli makes a full command of a vertex program: every input format, a
// memory budget, checkpoints, progress, output formats and flags of its own.
// The programs of the pregel command are made the same way.
package cli

import (
	"context"
	"flag"
	"fmt"
	"io"
	"os"
	"reflect"
	"strings"
	"time"

	"github.com/pregel-go/pregel/internal/engine/exchange"

	"github.com/spf13/cobra"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/command/console"
	"github.com/pregel-go/pregel/internal/storage/csr"
)

// A Command describes a program to the command line.
type Command struct {
	Name    string
	Summary string // one line
	Help    string // paragraphs

	// Weighted says that the program reads weights, so that their absence is mentioned.
	Weighted bool
	// Prefer names the columns to take the weights from before the usual ones, such as "capacity".
	Prefer []string
	// Keep, if set, is called after the flags are parsed, and names the columns that the program reads, so that
	// they are read from a file too. [Program] needs none.
	Keep func() []string
	// Duplicates is the default of --duplicates.
	Duplicates graph.Duplicates
	// NeedsDuplicates says that the program is written for that default, which then counts as if the user had given it.
	// Merging brings no warning, and a store that has treated its repeats otherwise is merged anew or refused.
	NeedsDuplicates bool

	// VertexBytes is the memory that the program keeps for each vertex, in boards and
	// arrays of its own. A budget that is refused early can then name one that suffices.
	VertexBytes int
	// Unverified says that the answer has no Verify, so that --verify is not offered.
	Unverified bool

	// Formats names output formats of the program's own, for [Answer.Write].
	Formats []string

	// Flags, if set, declares the program's own flags. If one has the name of a built-in
	// flag, such as seed, that becomes pregel-seed.
	Flags func(flags *flag.FlagSet)
	// Required names those of them that must be given.
	Required []string
	// Check, if set, is called before the graph is read. Its error is wrong usage.
	Check func() error
	// OneProcess, if set, names what keeps the program, with the flags given, from
	// running on several ranks, or returns "". Ranks must all take the same steps,
	// so none may depend on a clock.
	OneProcess func() string
	// Run computes the answer. Its time is reported as the time to compute.
	Run func(ctx context.Context, job *Job) (*Answer, error)

	wishes func(ctx context.Context) csr.Wishes                 // of the program that Program was given
	slip   error                                                // in the program, found while its command was made
	bare   func(ctx context.Context, job *Job) (*Answer, error) // the Run that Program made, which verifies nothing
}

func (c *Command) verifies() bool {
	return !c.Unverified && (c.bare == nil || reflect.ValueOf(c.bare).Pointer() != reflect.ValueOf(c.Run).Pointer())
}

// An Answer is what a program has found.
type Answer struct {
	// Columns names the columns, and Rows writes the rows.
	Columns []string
	Rows    func(t *Table) error
	// Example, if set, adds one row that is not written. Its cells give the columns their types in a Parquet file
	// that has no rows. Use [Table.NoVertex] for a column of vertices.
	Example func(t *Table)
	// Streams says that Rows computes the answer as it goes, as it is too large to
	// hold. Rows then also checks it, if [Job.Verify] is set.
	Streams bool
	// Computing, if set, is the time that Rows has spent on that. It is otherwise taken to be that of its runs.
	Computing func() time.Duration
	// Write writes the answer in one of [Command.Formats], in place of Rows.
	Write func(w io.Writer, format string) error
	// Figures is a few numbers that sum the answer up, for the summary and for
	// "result" in --stats. It is read after Rows, which may add to it.
	Figures map[string]float64
	// Picture is for --report.
	Picture Picture
	// Verify, if set, checks the answer independently, for --verify.
	Verify func() error
	// Close, if set, releases the answer.
	Close func() error
}

// A Job is one run of a command.
type Job struct {
	Graph *graph.Graph
	// Options carries the command's flags. Pass it to every [bsp.Run].
	Options []bsp.Option
	// InParts is an option for the last run, if its result is only printed, by [OwnRows]. It leaves each value on
	// the rank that computed it, unless --verify or --report needs them all.
	InParts bsp.Option
	// Seed and Workers are those of Options, for work done outside a run.
	Seed    uint64
	Workers int
	// Verify says that --verify was given.
	Verify bool

	session *session
}

// Given reports whether a flag was set on the command line.
func (j *Job) Given(flag string) bool { return j.session.cmd.Flags().Changed(flag) }

// OfAllRanks returns the figure that each rank calls it with. In one process that is just the one.
func (j *Job) OfAllRanks(figure float64) []float64 {
	return exchange.Gather(j.session.place.Talk, exchange.Vote, figure)
}

// Warnf prints a warning to standard error, once however often it is called.
func (j *Job) Warnf(format string, args ...any) {
	if text := fmt.Sprintf(format, args...); !j.session.warned[text] {
		j.session.warned[text] = true
		j.session.log.Warnf("%s", text)
	}
}

// Interrupted returns a channel that the first Ctrl-C or SIGTERM closes instead
// of cancelling the job. The job should then return its best answer so far.
func (j *Job) Interrupted() <-chan struct{} {
	s, stop := j.session, make(chan struct{})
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
func (j *Job) Expect(supersteps int) { j.session.watch.expected.Store(int64(supersteps)) }

// Main runs a command with the arguments of the process, and exits.
func Main(c *Command) { os.Exit(console.Execute(c.Cobra())) }

// Cobra returns the command in a form that can be part of a larger one.
func (c *Command) Cobra() *cobra.Command {
	s := &session{command: c, warned: map[string]bool{}}
	s.cmd = &cobra.Command{
		Use:   c.Name + " GRAPH",
		Short: c.Summary,
		Long: strings.TrimSpace(c.Summary+"\n\n"+strings.TrimSpace(c.Help)) +
			"\n\nGRAPH is a file, a directory of part files, an imported store, or - for standard input.",
		Args:        console.Arguments("GRAPH"),
		Annotations: map[string]string{console.Spreadable: "yes"},
		RunE:        console.Action(func(cmd *cobra.Command, args []string) error { return s.run(cmd.Context(), args[0]) }),
	}
	s.registerFlags()
	return s.cmd
}
