// Package testkit holds small helpers for the module's tests. It imports no other package of the module, so the
// tests of any floor can use it without compiling the floors above.
package testkit

import (
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
)

// Thorough reports whether PREGEL_THOROUGH is set, as it is in CI.
func Thorough() bool { return os.Getenv("PREGEL_THOROUGH") != "" }

// Slow skips a test that is slow by nature, unless the run is thorough.
func Slow(tb testing.TB) {
	tb.Helper()
	if !Thorough() {
		tb.Skip("slow; set PREGEL_THOROUGH=1")
	}
}

// Rounds returns how many of n seeded cases to try: all in a thorough run, and else the first quarter.
func Rounds(n int) int {
	if Thorough() {
		return n
	}
	return (n + 3) / 4
}

// Rand returns a random generator with the given seed.
func Rand(seed int) *rand.Rand { return rand.New(rand.NewPCG(uint64(seed), 0)) } //nolint:gosec // seeded on purpose

// Closing returns a function that fails the test on an error, and otherwise has
// the value closed when the test ends.
func Closing[T interface{ Close() error }](tb testing.TB) func(T, error) T {
	return func(value T, err error) T {
		tb.Helper()
		Check(tb, err)
		tb.Cleanup(func() { Check(tb, value.Close()) })
		return value
	}
}

// Check fails the test on an error.
func Check(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}

// Fails fails the test unless err is an error whose text contains each of the parts.
func Fails(tb testing.TB, err error, parts ...string) {
	tb.Helper()
	if err == nil {
		tb.Fatalf("no error; want one with %q", parts)
	}
	for _, part := range parts {
		if !strings.Contains(err.Error(), part) {
			tb.Errorf("the error lacks %q: %v", part, err)
		}
	}
}

// Seeds runs a subtest for each seed below Rounds(n).
func Seeds(t *testing.T, n int, test func(t *testing.T, seed int)) {
	t.Helper()
	for seed := range Rounds(n) {
		t.Run("seed="+strconv.Itoa(seed), func(t *testing.T) { test(t, seed) })
	}
}

// Data returns the path of a file of public test data, or skips the test if PREGEL_TESTDATA is not set.
func Data(tb testing.TB, path ...string) string {
	tb.Helper()
	dir := os.Getenv("PREGEL_TESTDATA")
	if dir == "" {
		tb.Skip("PREGEL_TESTDATA is not set, so the public test data cannot be found")
	}
	return filepath.Join(append([]string{dir}, path...)...)
}

// File writes a temporary file and returns its path.
func File(tb testing.TB, name, content string) string {
	tb.Helper()
	path := filepath.Join(tb.TempDir(), name)
	Check(tb, os.WriteFile(path, []byte(content), 0o600))
	return path
}
