package bsp

import (
	"cmp"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/opaque"
	"github.com/pregel-go/pregel/internal/base/parallel"
	"github.com/pregel-go/pregel/internal/engine"
	"github.com/pregel-go/pregel/internal/storage/csr"
	"github.com/pregel-go/pregel/spill"
)

// Classic has the shipped programs keep to the methods of the first release, wherever their own options leave the
// method at its default. Those methods are slower on most graphs, but are vertex programs, and so are shared among
// ranks and saved at any superstep. A job that the first release began keeps to them without this option.
//
// Classic makes flow.MinimumCut randomised: it uses Karger's contractions in place of the exact method, so the cut may
// not be the lightest. It also has steiner.Find search less, so the tree may be heavier.
//
// Deprecated: Give each program its own method: components.VertexProgram, centrality.VertexProgram, flow.VertexProgram,
// allpairs.VertexProgram, flow.Karger, paths.BellmanFord, steiner.Descent or steiner.KMBEach.
func Classic() Option { return Option{func(c *engine.Config) { c.Classic = true }} }

// Choose settles a choice that a job must keep to when it is resumed, such as a rule that a new release of a program
// has changed. It returns the value that the job has recorded under the name, or else records and returns the preferred
// value. Without a [Checkpoint] among the options, the value is always the preferred one.
//
// If the job is being resumed from a checkpoint that was saved after this call, but by code that made no such call,
// Choose records and returns unrecorded: pass what that older code did.
func Choose(options []Option, name, preferred, unrecorded string) string {
	return configure(options).Checkpoints.Choose(name, preferred, unrecorded)
}

// ChooseMethod returns the name of the method that one call of an algorithm must use, and records the name in the
// job's checkpoints. Requested is the method that the algorithm's caller has asked for. If it is empty, the caller
// has left the method open, and automatic is the method that suits the graph.
//
// A job that is resumed must repeat its calls with the methods that it was saved with. So a requested method that
// differs is an error that names both, and an automatic method gives way to the saved one. A job may call one
// algorithm several times, with different methods. Without a [Checkpoint] among the options, nothing is recorded.
func ChooseMethod(options []Option, algorithm, requested, automatic string) (string, error) {
	return configure(options).Checkpoints.ChooseMethod(algorithm, requested, automatic)
}

// AffordsRandomReads reports whether a program on g can read boards and sets of so many bytes for each vertex without
// waiting for the disk again and again. That holds if they fit the budget, or if the graph's order keeps neighbours
// together. Otherwise a program should get what it needs by messages, which are sorted by receiver.
//
// The answer depends on the budget, so it must not decide between methods that give different results. Every rank of
// a cluster must make the same calls, and all get the same answer.
func AffordsRandomReads(g *graph.Graph, vertexBytes int, options ...Option) (affords bool, err error) {
	defer fault.Catch(&err)
	c := configure(options)
	fits := int64(vertexBytes+1)*int64(g.Vertices()) <= cmp.Or(c.Budget, g.Budget()).Available()
	return !c.Cluster.Any(!fits && !opaque.Open((*csr.Opaque)(g)).Locality().Near), nil
}

// A Setting is what a list of options means for the work that an algorithm does outside a run.
type Setting struct {
	Workers int           // goroutines to compute with
	Budget  *spill.Budget // the memory to keep within
	// Classic says that the option [Classic] was given, or that the job was begun by the first release.
	Classic bool
}

// SettingOf returns the Setting that a run on g would have with these options.
func SettingOf(g *graph.Graph, options ...Option) Setting {
	c := configure(options)
	budget := cmp.Or(c.Budget, g.Budget())
	return Setting{parallel.Within(budget.Limit(), c.Workers), budget, c.Classic || c.Checkpoints.Classic()}
}
