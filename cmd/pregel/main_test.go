package main

import (
	"bytes"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/pregel-go/pregel/internal/testing/testkit"
)

// The test binary stands in for the command, under the name pregel on the PATH.
func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"pregel": func() {
		arm(os.Getenv(sabotageVariable))
		main()
	}})
}

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{Dir: "testdata", Condition: builtWith,
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			// "status N ARGS..." runs pregel and demands that exit status.
			"status": func(ts *testscript.TestScript, _ bool, args []string) {
				if got := exitStatus(ts.Exec("pregel", args[1:]...)); strconv.Itoa(got) != args[0] {
					ts.Fatalf("exit status %d, want %s", got, args[0])
				}
			},
		}})
}

// builtWith reports whether the test was built with a tag.
func builtWith(tag string) (bool, error) {
	info, _ := debug.ReadBuildInfo()
	return slices.Contains(info.Settings, debug.BuildSetting{Key: "-tags", Value: tag}), nil
}

func exitStatus(err error) int {
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		return exit.ExitCode()
	} else if err != nil {
		return -1
	}
	return 0
}

// transcript runs the command in this process, and returns what it wrote to standard output and standard error.
func transcript(t *testing.T, args ...string) (output, log string, err error) {
	t.Helper()
	defer debug.SetGCPercent(400) // --memory lowers it, for all the small commands that follow
	var stdout, stderr bytes.Buffer
	root := rootCommand()
	root.SilenceUsage = true
	root.SetArgs(args)
	root.SetOut(&stdout)
	root.SetErr(&stderr)
	err = root.ExecuteContext(t.Context())
	return stdout.String(), stderr.String(), err
}

// pregel runs the command in this process, and returns its rows.
func pregel(t *testing.T, args ...string) (rows [][]string, err error) {
	t.Helper()
	output, _, err := transcript(t, args...)
	for line := range strings.Lines(output) {
		rows = append(rows, strings.Split(strings.TrimSuffix(line, "\n"), "\t"))
	}
	return rows, err
}

// answer runs a program with --verify.
func answer(t *testing.T, args ...string) [][]string {
	t.Helper()
	rows, err := pregel(t, append([]string{"run"}, append(args, "--verify")...)...)
	testkit.Check(t, err)
	return rows
}

func number(t *testing.T, text string) float64 {
	t.Helper()
	x, err := strconv.ParseFloat(text, 64)
	testkit.Check(t, err)
	return x
}

func readFile(t *testing.T, path ...string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(path...))
	testkit.Check(t, err)
	return string(data)
}
