// Package walks takes random walks, as DeepWalk and node2vec do to learn embeddings of the vertices.
package walks

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/vertex"
)

// Options says which walks to take. A walk follows out-edges, each with a chance in proportion to its weight. It ends
// early at a vertex that has no out-edge of positive weight.
type Options struct {
	Length    int // the vertices of a walk, counting its start
	PerVertex int // the walks that start at each vertex
	// P and Q are the biases of node2vec (Grover and Leskovec, 2016), and 0 stands for 1. After a step from the vertex
	// t, the weight of an edge back to t is divided by P. The weight of an edge to any other vertex is divided by Q,
	// unless t has an edge to that vertex too.
	P, Q float64
}

// BiasLimit is the greatest P or Q, and its inverse is the least.
const BiasLimit = 1e9

// A Walk is one row of the result.
type Walk struct {
	Start    vertex.ID   `pregel:"id"`
	Vertices []vertex.ID `pregel:"walk"` // from the start on
}

// A walker is the message that takes one walk. It does not carry the walk so far, but reports pieces of the walk to its
// start. So a step costs the same however long the walk is.
type walker struct {
	Start    vertex.ID
	Previous vertex.ID // the vertex before Current, unless Steps is 0
	Current  vertex.ID
	Steps    uint32 // the steps from Start to Current
	Refusals uint32 // the proposals for the next step that have been refused
	Errand   errand
}

// An errand is what a walker wants of the vertex that receives it.
type errand uint8

const (
	goOn    errand = iota // The receiver is Current, and must choose the next step.
	propose               // The receiver is a candidate for the next step, and must accept or refuse.
	report                // The receiver is Start, and must note Previous and Current.
)

// walking takes one walk from every vertex in each round. The reports wait in a bucket until all the round's walks have
// ended, so that each start gets its whole walk in one call.
type walking struct {
	Options
	round int
	sums  *runningSums // nil if the graph has no weights
	walk  *vertex.Workspace[[]vertex.ID]
	rows  *vertex.Rows[Walk]
}

type walkVertex = vertex.Vertex[bool, walker]

func (p *walking) Setup(s *vertex.Setup) {
	vertex.Keep(s, &p.round)
	p.walk = vertex.NewWorkspace[[]vertex.ID](s)
	p.rows = vertex.NewRows[Walk](s)
}

func (*walking) Bucket(w walker) int {
	if w.Errand == report {
		return 1
	}
	return 0
}

func (p *walking) Master(m *vertex.Master) {
	if m.Idle() && p.round+1 < p.PerVertex {
		p.round++
		m.CloseBuckets()
		m.WakeAll()
	}
}

func (p *walking) Compute(v *walkVertex, walkers []walker) {
	v.VoteToHalt()
	if len(walkers) > 0 && walkers[0].Errand == report {
		p.emit(v, walkers)
		return
	}
	here := p.crossingAt(v)
	if len(walkers) == 0 {
		p.arrive(v, &here, walker{Start: v.ID(), Current: v.ID()})
	}
	for _, w := range walkers {
		switch {
		case w.Errand == goOn && w.Refusals == 0:
			p.arrive(v, &here, w)
		case w.Errand == goOn:
			p.leave(v, &here, w)
		case p.accepts(v, w):
			p.arrive(v, &here, w.to(v.ID()))
		default:
			w.Errand = goOn
			w.Refusals++
			v.Send(w.Current, w)
		}
	}
}

// to returns the walker after a step to the vertex next.
func (w walker) to(next vertex.ID) walker {
	return walker{Start: w.Start, Previous: w.Current, Current: next, Steps: w.Steps + 1}
}

// arrive deals with a walker that has just stepped to v. A report names two vertices, so every other step needs none.
func (p *walking) arrive(v *walkVertex, here *crossing, w walker) {
	ends := int(w.Steps)+1 == p.Length || here.total == 0
	if !ends {
		p.leave(v, here, w)
	}
	if ends || w.Steps%2 == 1 {
		w.Errand = report
		v.Send(w.Start, w)
	}
}

// emit puts a walk together from all its reports.
func (p *walking) emit(v *walkVertex, reports []walker) {
	var steps uint32
	for _, r := range reports {
		steps = max(steps, r.Steps)
	}
	kept := p.walk.Of(v)
	*kept = append((*kept)[:0], make([]vertex.ID, steps+1)...)
	walk := *kept
	for _, r := range reports {
		walk[r.Steps] = r.Current
		if r.Steps > 0 {
			walk[r.Steps-1] = r.Previous
		}
	}
	p.rows.Emit(v, Walk{v.ID(), walk})
}

// Take returns the walks, in the order of the names of their starts. They depend only on the graph and on [bsp.Seed].
// The caller must close the rows.
//
// A step takes time logarithmic in the degree. Unless Q is 1, that is repeated on average up to Q or 1/Q times. The
// walkers are messages, so the graph may be larger than RAM.
func Take(ctx context.Context, g *graph.Graph, o Options, options ...bsp.Option) (_ *bsp.Rows[Walk], err error) {
	o.P, o.Q = cmp.Or(o.P, 1), cmp.Or(o.Q, 1)
	switch {
	case o.Length < 1 || o.Length > math.MaxInt32:
		return nil, fmt.Errorf("the length of a walk must be from 1 to %d, not %d", math.MaxInt32, o.Length)
	case o.PerVertex < 1:
		return nil, fmt.Errorf("the walks for each vertex must be at least 1, not %d", o.PerVertex)
	case !(min(o.P, o.Q) >= 1/BiasLimit && max(o.P, o.Q) <= BiasLimit):
		return nil, fmt.Errorf("p and q must be from %g to %g, and are %g and %g", 1/BiasLimit, BiasLimit, o.P, o.Q)
	case g.Info().MinWeight < 0:
		return nil, errors.New("a random walk needs weights that are not negative")
	}
	defer graph.Recover(&err)
	program := &walking{Options: o}
	if g.Info().Weighted {
		budget := bsp.SettingOf(g, options...).Budget
		arena := budget.NewArenaWithin(budget.Available() / 3)
		defer func() { err = errors.Join(err, arena.Close()) }()
		if program.sums, err = newRunningSums(ctx, g, arena); err != nil {
			return nil, err
		}
	}
	result, err := bsp.Run(ctx, g, program, options...)
	if err != nil {
		return nil, err
	}
	return bsp.RowsOf[Walk](result), nil
}
