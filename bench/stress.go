package main

import (
	"context"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/cli"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/vertex"
)

// userProgram returns the named program, which is written as a user would write it, or nil if there is no such
// program. The benchmark runs as that program when the name is its first argument.
func userProgram(name string) *cli.Command {
	digestHistory := func(history [64]uint32) uint32 { return history[0] ^ history[62] ^ history[63] }
	return map[string]*cli.Command{
		"every-edge":   stress(everyEdge{}, func(hash uint32) uint32 { return hash }),
		"large-values": stress(largeValues{}, digestHistory),

		"weighted-pagerank": cli.Program("weighted-pagerank", weightedPageRank{}),
		"vectors":           stress(vectors{}, vector.digest),
		"vectors-in-place":  stress(vectors{inPlace: true}, vector.digest),
		"walks":             stress(walks{}, func(walk []vertex.ID) uint32 { return uint32(walk[len(walk)-1]) }),
		"trails":            stress(trails{}, func(bytes uint32) uint32 { return bytes }),
		"weighing":          cli.Program("weighing", weighing{}),
		"billing":           cli.Program("billing", new(billing)),
		"surveying":         cli.Program("surveying", surveying{}),
		"queries":           {Name: "queries", Run: queries},
	}[name]
}

// stress returns a command that runs a program and prints a digest of each vertex's value.
func stress[V, M any](program vertex.Program[V, M], digest func(V) uint32) *cli.Command {
	return &cli.Command{Name: "stress", Run: func(ctx context.Context, job *cli.Job) (*cli.Answer, error) {
		result, err := bsp.Run(ctx, job.Graph, program, job.Options...)
		if err != nil {
			return nil, err
		}
		return &cli.Answer{Columns: []string{"id", "digest"}, Close: result.Close, Rows: func(t *cli.Table) error {
			for v, value := range result.All() {
				t.Vertex(v).Int(int64(digest(value))).End()
			}
			return nil
		}}, nil
	}}
}

// everyEdge has no combiner, sends a different message along every edge twice,
// and hashes what it receives in order.
type everyEdge struct{}

func (everyEdge) Compute(v *vertex.Vertex[uint32, uint32], messages []uint32) {
	hash := *v.Value() + uint32(v.ID())
	for _, m := range messages {
		hash = hash*31 + m
	}
	*v.Value() = hash
	if v.Superstep() == 2 {
		v.VoteToHalt()
		return
	}
	for _, u := range v.Neighbors(graph.Out) {
		v.Send(u, hash^uint32(u))
	}
}

// largeValues keeps 256 bytes for each vertex, and changes them in every superstep.
type largeValues struct{}

func (largeValues) Combiner() vertex.Combiner[uint32] { return vertex.Sum[uint32]() }

func (largeValues) Compute(v *vertex.Vertex[[64]uint32, uint32], messages []uint32) {
	history := v.Value()
	news := uint32(v.ID())
	for _, m := range messages {
		news += m
	}
	for i := range history {
		history[i] = history[i]*31 + news*uint32(i+1)
	}
	if v.Superstep() < 3 {
		v.Broadcast(history[63])
	} else {
		v.VoteToHalt()
	}
}
