package inspect

import (
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
)

// module is the start of the name of each of this module's functions.
var module = strings.TrimSuffix(IDType.PkgPath(), "graph")

// library is the module's packages that are not vertex programs.
var library = []string{"internal", "bsp", "cli", "graph", "partitioner", "spill", "vertex"}

// A frame is one call in a stack.
type frame struct {
	function string // the function's name, without the arguments
	place    string // the file and the line
}

// ProgramFrames shortens the stack of a panic in a run, as runtime/debug.Stack prints it, to the frames that explain
// the panic. These are the program's frames, and those of any functions that it had called. If no frame is the
// program's, the panic is the engine's, and all the frames of the run are kept. Any other text is returned as it is.
func ProgramFrames(stack string) string {
	all := parseFrames(stack)
	first := slices.IndexFunc(all, func(f frame) bool { return f.function == "panic" })
	if first < 0 {
		return stack
	}
	frames := all[first:]
	run := slices.IndexFunc(frames, func(f frame) bool { return f.function == module+"internal/engine.Run" })
	if run >= 0 {
		frames = frames[:run+1]
	}
	// The first frame is that of debug.Stack, which shows where the standard library lies.
	standard, _, _ := strings.Cut(all[0].place, "runtime/debug/")
	innermost := slices.IndexFunc(frames, func(f frame) bool { return f.isProgram(standard) })

	var text strings.Builder
	if innermost < 0 {
		text.WriteString("The panic is in pregel itself, and not in the program. Please report it, with these lines:\n")
	}
	for i, f := range frames {
		if !f.isRuntime() && (innermost < 0 || i < innermost || f.isProgram(standard)) {
			text.WriteString(f.function + "\n\t" + f.place + "\n")
		}
	}
	return strings.TrimSuffix(text.String(), "\n")
}

// parseFrames returns the frames of a stack, innermost first. It leaves out the frame that has made the goroutine.
func parseFrames(stack string) (frames []frame) {
	lines := strings.Split(stack, "\n")
	for i := 1; i < len(lines); i++ {
		place, isPlace := strings.CutPrefix(lines[i], "\t")
		arguments := strings.LastIndexByte(lines[i-1], '(')
		if isPlace && arguments > 0 && !strings.HasPrefix(lines[i-1], "created by ") {
			place, _, _ = strings.Cut(place, " +0x")
			frames = append(frames, frame{lines[i-1][:arguments], place})
		}
	}
	return frames
}

func (f frame) isRuntime() bool {
	return f.function == "panic" || strings.HasPrefix(f.function, "runtime.") ||
		strings.HasPrefix(f.function, "sync.(*WaitGroup).Go")
}

// isStandard reports whether a frame belongs to the standard library, whose directory is given. A build with -trimpath
// has no such directory. Its files begin with the path of their module, and the standard library's paths have no dot.
func (f frame) isStandard(directory string) bool {
	if directory != "" {
		return strings.HasPrefix(f.place, directory)
	}
	top, _, _ := strings.Cut(f.place, "/")
	build, known := debug.ReadBuildInfo()
	inMain := strings.HasPrefix(f.function, "main.") || known && strings.HasPrefix(f.place, build.Main.Path+"/")
	return !inMain && !strings.Contains(top, ".")
}

// isProgram reports whether a frame belongs to neither the engine nor the standard library, whose directory is given.
func (f frame) isProgram(standard string) bool {
	if strings.Contains(f.place, "_test.go:") {
		return true
	}
	// A closure that has been inlined is named after its caller, so only its file shows that it is the engine's.
	_, thisFile, _, _ := runtime.Caller(0)
	internal := strings.TrimSuffix(thisFile, "engine/inspect/stack.go")
	if f.isRuntime() || f.isStandard(standard) || strings.HasPrefix(f.place, internal) {
		return false
	}
	name, inModule := strings.CutPrefix(f.function, module)
	if !inModule {
		return !strings.HasPrefix(f.function, "github.com/dgraph-io/") // Package spill rests on Badger.
	}
	return !slices.Contains(library, name[:max(strings.IndexAny(name, "/."), 0)])
}
