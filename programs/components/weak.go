package components

import (
	"context"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/programs/internal/forest"
	"github.com/pregel-go/pregel/programs/internal/merging"
	"github.com/pregel-go/pregel/vertex"
)

// A label names a component by the ordinal of its first vertex, plus one. The label 0 is the component that was
// flooded.
type label uint32

const flooded label = 0

const floodSteps = 40 // more than the diameter of any small world

func labelOf(g *graph.Graph, v vertex.ID) label { return label(g.Ordinal(v) + 1) }

func (l label) vertex(g *graph.Graph) vertex.ID { return g.AtOrdinal(int(l - 1)) }

// joining finds components in two ways, each where it is the faster.
//
// Most graphs are one giant component and a few tiny ones, so the program first floods from a hub, which the engine
// does while reading only a fraction of the edges. Each vertex that is left then joins the sets of its neighbours,
// which takes one superstep whatever the diameter. The program reads only out-edges, so it needs no transpose.
type joining struct {
	hub   vertex.ID
	step  int       // supersteps since the flood ended
	shore vertex.ID // the first vertex of the hub's set
	sets  *vertex.Sets
	roots *vertex.Aggregator[int]
}

func (p *joining) Combiner() vertex.Combiner[label] { return vertex.Min[label]() }

func (p *joining) Setup(s *vertex.Setup) {
	vertex.Keep(s, &p.step)
	vertex.Keep(s, &p.shore)
	p.sets = vertex.NewSets(s)
	p.roots = vertex.NewAggregator(s, vertex.Sum[int]())
}

func (p *joining) Compute(v *vertex.Vertex[label, label], _ []label) {
	switch p.step {
	case 0:
		p.flood(v)
	case 1:
		p.sets.Join(v, v.Neighbors(graph.Out)...)
	default:
		if first := p.sets.Find(v.ID()); first != p.shore {
			*v.Value() = labelOf(v.Graph(), first)
			if first == v.ID() {
				p.roots.Add(v, 1)
			}
		}
		v.Retire()
	}
}

// flood passes the flood on. It puts the vertex in the hub's set only if a vertex that the flood misses could have an
// edge to it.
func (p *joining) flood(v *vertex.Vertex[label, label]) {
	if v.Superstep() == floodSteps || v.Graph().Directed() {
		p.sets.Join(v, p.hub)
	}
	if v.Superstep() == floodSteps {
		v.VoteToHalt()
		return
	}
	v.Broadcast(flooded)
	v.Retire()
}

func (p *joining) Master(m *vertex.Master) {
	switch {
	case p.step == 0 && m.Idle():
		p.step++
		m.WakeAll()
	case p.step == 1:
		p.step = 2
		p.shore = p.sets.Find(p.hub)
	}
}

// Weak finds the components of a graph with its directions ignored, in O(V + E log V) work at worst and a few dozen
// supersteps. If the run cannot afford random reads (see [bsp.AffordsRandomReads]), Weak finds the same components by
// messages, in O(log² V) supersteps at worst. The partition can be left [bsp.InParts], and the caller should close it.
func Weak(ctx context.Context, g *graph.Graph, options ...bsp.Option) (*Partition, error) {
	return findWeak(ctx, g, false, options)
}

// The names under which checkpoints record the two vertex programs for weak components.
const joiningName, hookingName = "joining", "hooking"

const setBytes = 4 // what vertex.Sets takes for each vertex

// findWeak runs [joining], or [byMessages] if the budget cannot afford its sets. It runs the older [weak] if byHooking,
// bsp.Classic or the job's checkpoint asks for that.
func findWeak(ctx context.Context, g *graph.Graph, byHooking bool, options []bsp.Option) (_ *Partition, err error) {
	defer graph.Recover(&err)
	choice := merging.Choice{
		Algorithm: "weak components", Usual: joiningName, Released: joiningName, VertexBytes: setBytes,
	}
	if byHooking || bsp.SettingOf(g, options...).Classic {
		choice.Requested = hookingName
	}
	method, err := choice.Method(g, options)
	if err != nil {
		return nil, err
	} else if method == merging.Name {
		return byMessages(ctx, g, options)
	}
	hubs := hub(g)
	program, former := new(joining), new(weak)
	if len(hubs) > 0 {
		program.hub = hubs[0]
	}
	run := vertex.Program[label, label](program)
	roots := &program.roots
	if method == hookingName {
		run, roots = former, &former.roots
	}
	labels, err := bsp.Run(ctx, g, run, bsp.Options(options...), bsp.Wake(hubs...))
	if err != nil {
		return nil, err
	}
	count := (*roots).Value()
	floodFirst, found := labels.First(func(l label) bool { return l == flooded })
	if found {
		count++
	}
	return &Partition{Count: count, firsts: bsp.Derive(labels, func(_ vertex.ID, l label) vertex.ID {
		if l != flooded {
			return l.vertex(g)
		}
		return floodFirst
	})}, nil
}

// hub returns a list of one vertex with many edges, or nil if the graph has no vertex.
func hub(g *graph.Graph) (best []vertex.ID) {
	const samples = 16
	for v := 0; v < g.Vertices(); v += g.Vertices()/samples + 1 {
		if best == nil || g.Degree(vertex.ID(v), graph.Out) > g.Degree(best[0], graph.Out) {
			best = []vertex.ID{vertex.ID(v)}
		}
	}
	return best
}

// VerifyWeak checks a partition against a serial union-find.
func VerifyWeak(g *graph.Graph, p *Partition) error {
	sets := forest.New(g.Vertices()) // sets of ordinals, so that a root has the least name in its set
	for v := range vertex.ID(g.Vertices()) {
		for _, u := range g.Neighbors(v, graph.Out) {
			sets.Join(vertex.ID(g.Ordinal(v)), vertex.ID(g.Ordinal(u)))
		}
	}
	return p.compare(g, func(v vertex.ID) vertex.ID { return g.AtOrdinal(int(sets.Find(vertex.ID(g.Ordinal(v))))) })
}
