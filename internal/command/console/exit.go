package console

import (
	"context"
	"fmt"
	"io"
	"os"
	"sync"
	"time"
)

// lastWordsTime is how long the function of [BeforeForcedExit] may put off the exit.
const lastWordsTime = 2 * time.Second

// A forcedExit ends a process whose command does not return.
type forcedExit struct {
	name string    // the name of the program
	log  io.Writer // standard error

	mu        sync.Mutex
	lastWords func(cause error) error
}

type forcedExitKey struct{}

// BeforeForcedExit sets a function to call if the process has to exit while the command is still running: because the
// command has not stopped after an interrupt, or because the other ranks do not answer. The function is called from
// another goroutine, and returns the error to print, if any. A nil function removes the one that was set. Once an exit
// has begun, BeforeForcedExit does not return, so the caller cannot release what the function is using.
func BeforeForcedExit(ctx context.Context, lastWords func(cause error) error) {
	if f, ok := ctx.Value(forcedExitKey{}).(*forcedExit); ok {
		f.mu.Lock()
		defer f.mu.Unlock()
		f.lastWords = lastWords
	}
}

// withForcedExit returns a context that has a forced exit, unless it has one already, and returns that exit.
func withForcedExit(ctx context.Context, name string, log io.Writer) (context.Context, *forcedExit) {
	if f, ok := ctx.Value(forcedExitKey{}).(*forcedExit); ok {
		return ctx, f
	}
	f := &forcedExit{name: name, log: log}
	return context.WithValue(ctx, forcedExitKey{}, f), f
}

// exit prints the cause and ends the process.
func (f *forcedExit) exit(status int, cause error) {
	time.AfterFunc(lastWordsTime, func() { os.Exit(status) })
	f.mu.Lock()
	if f.lastWords != nil {
		cause = f.lastWords(cause)
	}
	if cause != nil {
		printError(f.log, f.name, cause)
	}
	os.Exit(status)
}

func printError(log io.Writer, name string, err error) {
	_, _ = fmt.Fprintf(log, "%s: %s\n", name, Printable(err.Error(), "\n\t"))
}
