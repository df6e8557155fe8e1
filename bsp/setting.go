package bsp

import (
	"cmp"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/base/parallel"
	"github.com/pregel-go/pregel/internal/engine"
	"github.com/pregel-go/pregel/spill"
)

// Classic has the shipped programs keep to the methods of the first release. Those are all vertex programs: slower
// on most graphs, but shared among ranks and saved at any superstep. A job that such a release began keeps to them unasked.
func Classic() Option { return Option{func(c *engine.Config) { c.Classic = true }} }

// Choose settles a choice that a job must keep to when it is resumed, such as the method of an algorithm. It returns
// what the job's checkpoint has recorded under the name, or else records and returns the preferred value.
// A job that was begun by a release which recorded no choices gets the value called unrecorded.
func Choose(options []Option, name, preferred, unrecorded string) string {
	return configure(options).Checkpoints.Choose(name, preferred, unrecorded)
}

// A Setting is what some options mean for the steps that an algorithm takes outside a run.
type Setting struct {
	Workers int
	Budget  *spill.Budget
	Classic bool
}

// SettingOf returns that of the runs on a graph.
func SettingOf(g *graph.Graph, options ...Option) Setting {
	c := configure(options)
	budget := cmp.Or(c.Budget, g.Budget())
	return Setting{parallel.Within(budget.Limit(), c.Workers), budget, c.Classic || c.Checkpoints.Classic()}
}
