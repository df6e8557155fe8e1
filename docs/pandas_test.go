package docs_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pregel-go/pregel/internal/testing/testkit"
)

// The page's Python runs only if PREGEL_PYTHON names an interpreter that has pandas, pyarrow and duckdb.
func TestThePageOnPandasRunsAsItIsWritten(t *testing.T) {
	const page = "pandas.md"
	dir, tables := t.TempDir(), fenced(t, page, "csv")
	testkit.Check(t, os.WriteFile(filepath.Join(dir, "follows.csv"), []byte(tables[0]), 0o600))
	if out, err := exec.Command("go", "build", "-o", dir, "../cmd/pregel").CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	t.Setenv("PATH", dir+string(os.PathListSeparator)+os.Getenv("PATH"))
	run := func(t *testing.T, name string, args ...string) {
		t.Helper()
		cmd := exec.Command(name, args...)
		cmd.Dir = dir
		if out, err := cmd.CombinedOutput(); err != nil {
			t.Fatalf("%s: %v\n%s", name, err, out)
		}
	}
	for _, line := range fenced(t, page, "sh") {
		words := strings.Fields(line)
		run(t, words[0], words[1:]...)
	}
	if got := read(t, filepath.Join(dir, "depths.csv")); got != tables[1] {
		t.Errorf("depths.csv is\n%s", got)
	}
	t.Run("python", func(t *testing.T) {
		python := os.Getenv("PREGEL_PYTHON")
		if python == "" {
			t.Skip("PREGEL_PYTHON names no interpreter")
		}
		run(t, python, "-c", strings.Join(fenced(t, page, "python"), "\n"))
	})
}
