package inspect_test

import (
	"regexp"
	"strings"
	"testing"

	"github.com/pregel-go/pregel/internal/engine/inspect"
)

const (
	ours   = "github.com/pregel-go/pregel/"
	engine = ours + "internal/engine"
)

// stackOf returns the stack of a panic that was recovered below the given functions, innermost first.
func stackOf(functions ...string) string {
	text := "goroutine 1 [running]:\nruntime/debug.Stack()\n\t/go/src/runtime/debug/stack.go:26 +0x5e\n"
	for _, name := range append([]string{engine + "/schedule.(*team).note", "panic", "runtime.goPanic"}, functions...) {
		dir := "/home"
		if strings.HasPrefix(name, "slices.") {
			dir = "/go/src/slices"
		}
		text += name + "({0x1, 0x2}, ...)\n\t" + dir + "/file.go:7 +0x1d\n"
	}
	return text + "created by testing.Run in goroutine 1\n\t/elsewhere/file.go:9 +0x4\n"
}

func TestProgramFramesKeepWhatExplainsAPanic(t *testing.T) {
	place := regexp.MustCompile(`(?m)\n\t.*file.go:7$`)
	run := []string{engine + ".call[...]", engine + ".Run", ours + "bsp.Run[...]", "main.main"}
	const itself = "The panic is in pregel itself, and not in the program. Please report it, with these lines: "
	for want, inner := range map[string][]string{
		"main.(*P).Compute":                             {"main.(*P).Compute"},
		"slices.Max[...] main.P.Compute":                {"slices.Max[...]", "main.P.Compute"},
		ours + "vertex.(*Board).Read main.P.Compute":    {ours + "vertex.(*Board).Read", "main.P.Compute"},
		"main.body main.P.Compute":                      {"main.body", ours + "graph.All", "main.P.Compute"},
		ours + "programs/paths.search.Compute":          {ours + "programs/paths.search.Compute"},
		itself + "slices.Sort " + run[0] + " " + run[1]: {"slices.Sort"},
	} {
		full := stackOf(append(inner, run...)...)
		trimmed := strings.NewReplacer("/go/src/", "", "/home", "example.com/p").Replace(full) // as by -trimpath
		for _, stack := range []string{full, trimmed} {
			got := strings.ReplaceAll(place.ReplaceAllString(inspect.ProgramFrames(stack), ""), "\n", " ")
			if got != want {
				t.Errorf("got  %s\nwant %s", got, want)
			}
		}
	}
	if got := inspect.ProgramFrames("no stack"); got != "no stack" {
		t.Errorf("other text has become %q", got)
	}
}
