package catalog

import (
	"context"
	"errors"
	"flag"
	"slices"

	"github.com/pregel-go/pregel/cli"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/graph/format"
	"github.com/pregel-go/pregel/programs/flow"
	"github.com/pregel-go/pregel/vertex"
)

// ends holds the flags for a source and a sink.
type ends struct{ source, sink string }

func (e *ends) register(f *flag.FlagSet) {
	f.StringVar(&e.source, "source", "", "`ID` of the vertex to start from (default: that of a DIMACS file)")
	f.StringVar(&e.sink, "sink", "", "`ID` of the vertex to end at (default: that of a DIMACS file)")
}

// find returns the source and the sink that the flags name, or else the ones that the graph's file names.
func (e *ends) find(job *cli.Job) (source, sink vertex.ID, err error) {
	source, sink, inFile := format.SourceAndSink(job.Graph)
	if !inFile && (e.source == "" || e.sink == "") {
		if err := checkTerminals(job, "--source and --sink"); err != nil {
			return 0, 0, err
		}
		return 0, 0, cli.Usagef("the graph names no source and sink; give --source ID and --sink ID")
	}
	if e.source != "" {
		source, err = job.Vertex("source", e.source)
	}
	if e.sink != "" && err == nil {
		sink, err = job.Vertex("sink", e.sink)
	}
	return source, sink, err
}

func maxflow() *cli.Command {
	var terminals ends
	var cut bool
	method := autoOrVertex(flow.Automatic, flow.VertexProgram)
	return &cli.Command{
		Name:    "maxflow",
		Summary: "Maximum flow from a source to a sink, by push-relabel",
		Help: `Prints u, v and flow for each edge that carries any. Weights are capacities, and
those of repeated edges add up. An undirected edge carries flow either way.`,
		Weighted:   true,
		Prefer:     []string{"capacity", "capacities", "cap"},
		Duplicates: graph.AddWeights,
		Flags: func(f *flag.FlagSet) {
			terminals.register(f)
			f.BoolVar(&cut, "cut", false, "print only the edges of a minimum cut")
			f.Var(method, "method", autoOrVertexUsage)
		},
		Run: func(ctx context.Context, job *cli.Job) (*cli.Answer, error) {
			source, sink, err := terminals.find(job)
			if err != nil {
				return nil, err
			}
			o := flow.Options{AllowMerged: job.Given("duplicates"), Method: method.value()}
			f, err := flow.Maximum(ctx, job.Graph, source, sink, o, job.Options...)
			if err != nil {
				return nil, err
			}
			edges := f.Edges()
			if cut {
				edges = f.Cut()
			}
			answer := edgeAnswer(job, edges, f.Value)
			delete(answer.Figures, "weight")
			answer.Columns[2] = "flow"
			answer.Figures["flow"] = f.Value
			answer.Picture.Marked = []vertex.ID{source, sink}
			answer.Verify = func() error { return flow.Verify(job.Graph, f) }
			answer.Close = f.Close
			return answer, nil
		},
	}
}

func connectivity() *cli.Command {
	var terminals ends
	method := autoOrVertex(flow.Automatic, flow.VertexProgram)
	return &cli.Command{
		Name:    "connectivity",
		Summary: "The fewest vertices that separate a source from a sink",
		Help: `Prints the id of each vertex of a smallest separator. The summary has the number
of paths that share no vertex: one for each of those, and one more if an edge
joins the source to the sink.`,
		Flags: func(f *flag.FlagSet) {
			terminals.register(f)
			f.Var(method, "method", autoOrVertexUsage)
		},
		Run: func(ctx context.Context, job *cli.Job) (*cli.Answer, error) {
			source, sink, err := terminals.find(job)
			if err != nil {
				return nil, err
			}
			s, err := flow.ConnectivityBy(ctx, job.Graph, source, sink, method.value(), job.Options...)
			if err != nil {
				return nil, err
			} else if s.Adjacent {
				job.Warnf("an edge joins the source to the sink, so no vertices separate them; " +
					"those printed cut every other path")
			}
			answer := memberAnswer(slices.Values(s.Separator))
			answer.Figures["paths"] = float64(s.Paths)
			answer.Picture.Marked = s.Separator
			answer.Verify = func() error { return flow.VerifyConnectivity(job.Graph, source, sink, s) }
			return answer, nil
		},
	}
}

func mincut() *cli.Command {
	var o flow.CutOptions
	methods := map[string]flow.CutMethod{"exact": flow.Exact, "karger": flow.Karger}
	method := twoMethods[flow.CutMethod]{choice[flow.CutMethod]{"exact", methods}}
	return &cli.Command{
		Name:        "mincut",
		VertexBytes: 44,
		Summary:     "A lightest set of edges without which the graph falls apart",
		Help: `Prints u, v and weight for each edge of the cut; none if the graph is already
disconnected. Direction is ignored, so the edges both ways between two vertices
add up; read a file that lists each edge twice with --undirected.

The cut is the lightest there is. With --method karger or --trials it comes from
random contraction, so a lighter one may exist. The summary bounds the chance of
that: (1 - 2/(V(V-1)))^trials, which is for the hardest graph of the size.`,
		Weighted: true,
		Flags: func(f *flag.FlagSet) {
			f.IntVar(&o.Trials, "trials", 0,
				"make `N` of Karger's contractions (default for karger: thousands on a small graph, 4 on a large one)")
			f.Var(&method, "method", "`exact|karger`: contraction by exact rules, or at random")
		},
		Check: func() error {
			if o.Trials < 0 {
				return errors.New("--trials must be positive")
			}
			return nil
		},
		Run: func(ctx context.Context, job *cli.Job) (*cli.Answer, error) {
			o.Seed = job.Seed
			o.Method = method.value()
			cut, err := flow.MinimumCut(ctx, job.Graph, o, job.Options...)
			if err != nil {
				return nil, err
			}
			answer := edgeAnswer(job, slices.Values(cut.Edges), cut.Weight)
			answer.Figures["trials"] = float64(cut.Trials)
			answer.Figures["failure_chance"] = cut.FailureChance
			answer.Verify = func() error { return flow.VerifyMinimumCut(job.Graph, cut) }
			return answer, nil
		},
	}
}
