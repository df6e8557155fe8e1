//go:build unix

package cli_test

import (
	"errors"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/pregel-go/pregel/cli"
	"github.com/pregel-go/pregel/internal/command/console"
	"github.com/pregel-go/pregel/internal/testing/testkit"
)

// childArguments is the environment variable that gives a child process its arguments, one to a line.
const childArguments = "PREGEL_TEST_ARGUMENTS"

// interrupted runs the current test again in a child process, as a command that interrupts itself at vertex 70 in
// superstep 2, and then sleeps there. It returns what the child has written to standard error.
func interrupted(t *testing.T, sleep time.Duration, args func() []string) (log string) {
	t.Helper()
	if given, isChild := os.LookupEnv(childArguments); isChild {
		cmd := cli.Program("p", script(func(v *intVertex, _ []int) {
			if v.Superstep() == 2 && named(v) == "70" {
				_ = syscall.Kill(os.Getpid(), syscall.SIGINT)
				time.Sleep(sleep)
			}
		})).Cobra()
		cmd.SetArgs(strings.Split(given, "\n"))
		os.Exit(console.Execute(cmd))
	}
	child := exec.CommandContext(t.Context(), os.Args[0], "-test.run", "^"+t.Name()+"$")
	child.Env = append(os.Environ(), childArguments+"="+strings.Join(args(), "\n"))
	_, err := child.Output()
	exit, ok := errors.AsType[*exec.ExitError](err)
	if !ok || exit.ExitCode() != console.Interrupted {
		t.Fatalf("the command ended with %v", err)
	}
	return string(exit.Stderr)
}

func TestAnInterruptNamesTheVertexThatIsStuck(t *testing.T) {
	testkit.Slow(t)
	t.Parallel()
	var r record
	log := interrupted(t, time.Hour, func() []string {
		r = newRecord(t)
		return r.flags(ring(t, 1000), "--workers", "2")
	})
	const reason = "interrupted, and still running 3 s later: Compute is stuck at vertex 70 in superstep 2"
	if !strings.HasSuffix(log, "p: "+reason+"\n") {
		t.Errorf("the log is %q", log)
	}
	r.expect(t, "interrupted", reason, 2)
}

func TestASuspendedRunWritesItsStatistics(t *testing.T) {
	var r record
	interrupted(t, 0, func() []string {
		r = newRecord(t)
		return r.flags(ring(t, 100), "--checkpoint", t.TempDir())
	})
	s, _ := r.read(t)
	r.expect(t, "suspended", "continue with --resume", max(s.Supersteps, 3))
}
