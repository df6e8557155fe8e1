package main

import (
	"os/exec"
	"regexp"
	"strings"
	"testing"

	"github.com/pregel-go/pregel/internal/testing/testkit"
)

func goTool(t *testing.T, args ...string) string {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), "go", args...)
	cmd.Dir = "../.."
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("go %s: %v\n%s", args, err, out)
	}
	return string(out)
}

func TestTheLibraryLinksNoFileFormatsAndNoCommandLine(t *testing.T) {
	linked := goTool(t, "list", "-deps", "./bsp", "./vertex", "./graph")
	if found := regexp.MustCompile(`.*(parquet|spf13|/xz|graph/format).*`).FindString(linked); found != "" {
		t.Errorf("it links %s", found)
	}
}

// This guards vertex/inlining.go, and what is compiled again for each program.
func TestAProgramCompilesLittleAndInlinesItsLoops(t *testing.T) {
	testkit.Slow(t)
	var function string
	shaped := 0
	helper := regexp.MustCompile(`\tCALL\t.*/(bitset\.|csr\.|mem\.(Typed|Ref|Field)|` +
		`kernel\.(oneIf|origin|room|Origin|Digit|\(\*(Inbox|Senders|Batch)\)))`)
	for line := range strings.Lines(goTool(t, "build", "-gcflags=-S", "./programs/paths")) {
		if name, _, found := strings.Cut(line, " STEXT"); found {
			function = name
			if strings.Contains(name, "go.shape") && strings.HasPrefix(name, module+"internal/") {
				shaped++
			}
		} else if strings.HasPrefix(function, module+"internal/engine/kernel.") && helper.MatchString(line) {
			t.Errorf("%s makes a call where it should not:%s", function, line)
		} else if strings.Contains(function, "paths.search.Compute") &&
			strings.Contains(line, "\tCALL\t") && strings.Contains(line, "Broadcast") {
			t.Errorf("Broadcast is no longer inlined:%s", line)
		}
	}
	if shaped == 0 || shaped > 400 {
		t.Errorf("the three programs of package paths instantiate %d of the engine's functions", shaped)
	}
}
