package checkpoint

import (
	"context"
	"fmt"
	"strconv"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/engine/env"
	"github.com/pregel-go/pregel/internal/engine/exchange"
	"github.com/pregel-go/pregel/spill"
)

// SavePoint is a place between runs at which the job is saved if a checkpoint is due. Such a checkpoint holds only the
// results of the finished stages. A save point takes one position in the job, as a run does, and counts as one
// superstep. Every rank must call SavePoint, which reports whether the job has been asked to suspend.
func (j *Job) SavePoint(
	ctx context.Context, g *graph.Graph, seed uint64, budget *spill.Budget, cluster *exchange.Cluster,
) (suspend bool, err error) {
	defer fault.Catch(&err)
	identity := savePointIdentity(DescribeGraph(g), strconv.FormatUint(seed, 10))
	point := j.Begin(&env.Run{Budget: budget}, cluster, identity, nil)
	if _, resumed := point.Resume(ctx); resumed {
		return false, nil
	}
	point.Count()
	save, suspend := point.Due()
	if save {
		point.Save(ctx, 0)
	}
	return suspend, nil
}

func savePointIdentity(graph, seed string) env.Identity {
	return env.Identity{"program": "(a save point)", "graph": graph, "seed": seed}
}

// DescribeGraph returns the words by which a checkpoint knows a graph. Checkpoints hold them, so they must not change.
func DescribeGraph(g *graph.Graph) string {
	kind := "undirected"
	if g.Directed() {
		kind = "directed"
	}
	return fmt.Sprintf("(%s, %d vertices, %d edges, fingerprint %016x)",
		kind, g.Vertices(), g.Edges(), g.Info().Fingerprint)
}
