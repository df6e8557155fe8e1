// Package console holds what package cli and the pregel command share: exit statuses, signals, the flags for
// reading a graph, output files, and the messages on standard error.
package console

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"runtime/debug"
	"sync/atomic"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/bsp/mpi"
	"github.com/pregel-go/pregel/internal/base/fault"
)

// These are the exit statuses of a command.
const (
	Done        = 0
	Failed      = 1
	WrongUsage  = 2
	Interrupted = 130
)

// ErrInterrupted is the cause with which a signal ends a command's context.
var ErrInterrupted = errors.New("interrupted")

// A UsageError is a mistake in the command line.
type UsageError struct{ error }

// Usagef returns a [UsageError] with a formatted message.
func Usagef(format string, args ...any) error { return UsageError{fmt.Errorf(format, args...)} }

// An actionError comes from a command whose flags and arguments were accepted. Any other error that Cobra returns
// counts as wrong usage.
type actionError struct{ error }

func (s actionError) Unwrap() error { return s.error }

// Action adapts a function to be the RunE of a Cobra command. It turns thrown errors and memory faults into
// returned errors, and marks them so that they are not taken for wrong usage.
func Action(run func(cmd *cobra.Command, args []string) error) func(*cobra.Command, []string) error {
	return func(cmd *cobra.Command, args []string) (err error) {
		defer func() {
			if err != nil {
				err = actionError{err}
			}
		}()
		defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
		defer fault.Catch(&err) // a damaged page may be read outside a run
		return run(cmd, args)
	}
}

// Arguments returns a check that accepts exactly the named arguments, and names the first that is missing.
func Arguments(names ...string) cobra.PositionalArgs {
	return func(_ *cobra.Command, args []string) error {
		if len(args) < len(names) {
			return fmt.Errorf("%s is missing", names[len(args)])
		}
		if len(args) > len(names) {
			return fmt.Errorf("unexpected argument %q", args[len(names)])
		}
		return nil
	}
}

// Execute runs a command as the whole of a process, and returns its exit status.
func Execute(root *cobra.Command) int {
	root.SilenceErrors, root.SilenceUsage = true, true
	ctx, stop := watchSignals(root)
	defer stop()
	_, ranks := mpi.Launched()
	switch choice := os.Getenv(useMPI); {
	case choice == "on" || choice == "" && ranks > 1:
		return executeOnRanks(ctx, root)
	case choice == "off" || choice == "":
		return executeAlone(ctx, root)
	default:
		return conclude(root, root, Usagef("%s must be on or off, not %q", useMPI, choice))
	}
}

// useMPI is the environment variable that turns MPI on or off, whatever a launcher has put in the environment.
const useMPI = "PREGEL_MPI"

func executeAlone(ctx context.Context, root *cobra.Command) int {
	cmd, err := root.ExecuteContextC(ctx)
	return conclude(root, cmd, err)
}

// conclude prints a command's error, and returns its exit status.
func conclude(root, cmd *cobra.Command, err error) int {
	if err == nil || errors.Is(err, syscall.EPIPE) { // whoever closed the pipe has seen enough
		return Done
	}
	printError(root.ErrOrStderr(), root.Name(), err)
	switch {
	case errors.Is(err, ErrInterrupted), errors.Is(err, bsp.ErrSuspended):
		return Interrupted
	case errors.As(err, new(UsageError)), !errors.As(err, new(actionError)):
		_, _ = fmt.Fprintf(root.ErrOrStderr(), "See '%s --help'.\n", cmd.CommandPath())
		return WrongUsage
	}
	return Failed
}

// cleanUpTime is how long a cancelled command has to clean up before the process exits. Only code that cannot be
// cancelled, such as a Compute that never returns, takes longer.
const cleanUpTime = 3 * time.Second

type windUpKey struct{}

// OnInterrupt makes the next interrupt call windUp instead of cancelling ctx. The function should make the command
// end soon. A nil function restores cancelling.
func OnInterrupt(ctx context.Context, windUp func()) {
	if handler, ok := ctx.Value(windUpKey{}).(*atomic.Pointer[func()]); ok {
		handler.Store(&windUp)
	}
}

// watchSignals returns a context that SIGINT and SIGTERM cancel, unless [OnInterrupt] has set a function to call.
func watchSignals(root *cobra.Command) (_ context.Context, stop func()) {
	handler := new(atomic.Pointer[func()])
	ctx, cancel := context.WithCancelCause(context.WithValue(context.Background(), windUpKey{}, handler))
	ctx, forced := withForcedExit(ctx, root.Name(), root.ErrOrStderr())
	signals := make(chan os.Signal, 2)
	done := make(chan struct{})
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	signal.Ignore(syscall.SIGPIPE) // so that a closed pipe is an error, and scratch space is removed
	go func() {
		var deadline <-chan time.Time
		for {
			select {
			case <-done:
				return
			case <-deadline:
				forced.exit(Interrupted,
					fmt.Errorf("%w, and still running %s later", ErrInterrupted, Seconds(cleanUpTime)))
			case <-signals:
				if windUp := handler.Swap(nil); windUp != nil && *windUp != nil {
					(*windUp)()
					continue
				}
				cancel(ErrInterrupted)
				if deadline == nil {
					deadline = time.After(cleanUpTime)
				}
			}
		}
	}()
	return ctx, func() {
		signal.Stop(signals)
		close(done)
		cancel(nil)
	}
}
