// Kcore peels a graph down to its k-core, the largest part in which every vertex
// has at least k edges, and prints each vertex's degree there. It shows how a
// program edits its graph, and takes a flag of its own.
//
//	go run ./examples/kcore samples/towns.txt --undirected --k 3
package main

import (
	"flag"

	"github.com/pregel-go/pregel/cli"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/vertex"
)

type core struct {
	K      int
	editor *vertex.Editor
}

func (p *core) Flags(f *flag.FlagSet) { f.IntVar(&p.K, "k", 2, "the least degree to keep") }

func (p *core) Setup(s *vertex.Setup) { p.editor = vertex.NewEditor(s, 0) }

func (p *core) Combiner() vertex.Combiner[struct{}] { return vertex.First[struct{}]() }

func (p *core) Compute(v *vertex.Vertex[int, struct{}], _ []struct{}) {
	*v.Value() = v.Degree(graph.Both)
	if *v.Value() < p.K {
		// The message still goes along the edges that are about to be removed,
		// and wakes the neighbours to count again.
		v.BroadcastAlong(graph.Both, struct{}{})
		p.editor.RemoveVertex(v, v.ID())
	}
	v.VoteToHalt()
}

func main() { cli.Main(cli.Program("kcore", new(core))) }
