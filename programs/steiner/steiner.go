// Package steiner finds light trees that join a set of terminals. Call [Find], whose default method suits most uses,
// and give it a time limit for a lighter tree.
//
// The lightest tree is NP-hard to find. Every [Method] but [PathTree] gives a tree of at most twice its weight. All
// methods ignore direction, and need weights of at least 0.
package steiner

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sort"
	"time"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/vertex"
)

// A Method is a way of finding a tree.
type Method uint8

// The methods.
const (
	// Best reduces the part of the graph around Mehlhorn's tree, anneals a few trees there, and recombines them.
	// That is plain Go, not a vertex program.
	Best Method = iota
	// KMB is the method of Kou, Markowsky and Berman: one search per terminal. With many terminals in a large graph,
	// the searches go only between the pairs of terminals that one search from all terminals has chosen.
	KMB
	// Mehlhorn has the guarantee of KMB from one search, however many terminals there are.
	Mehlhorn
	// PathTree is the shortest paths from one terminal to the others.
	PathTree
	// Grow joins the nearest unconnected terminal, again and again.
	Grow
	// Descent improves Mehlhorn's tree and a few grown trees by local search alone. It is Best without reductions,
	// annealing or a time limit, and is what the deprecated [bsp.Classic] turns Best into if there is no time limit.
	Descent
	// KMBEach is KMB with a search from each terminal to all the others, however many there are. It is what the
	// deprecated [bsp.Classic] turns KMB into.
	KMBEach
)

// methodNames has the names under which checkpoints record the methods.
var methodNames = [...]string{
	Best: "best", KMB: "kmb", Mehlhorn: "mehlhorn", PathTree: "tree", Grow: "grow",
	Descent: "descent", KMBEach: "kmb-each",
}

// Options tunes [Find]. The zero value is [Best], without a time limit.
type Options struct {
	Method Method

	// Batch is how many of KMB's searches share a pass over the graph. Each takes
	// 16 bytes per vertex. The default is up to 32, as many as fit in 16 MiB.
	Batch int
	// NoHalting lets KMB's searches go on after their terminals are settled. It is
	// for measuring what halting saves.
	NoHalting bool

	// Starts is how many roots PathTree and Grow try. The default is 1.
	Starts int

	// TimeLimit has Best go on improving for this long, and the result is then not repeatable. Closing Stop ends the
	// search early, with the best tree so far.
	TimeLimit time.Duration
	Stop      <-chan struct{}
	// Seed and Workers are the seed and the number of goroutines for the local search of Best and Descent.
	Seed    uint64
	Workers int
}

// A Tree joins the terminals. Its leaves are all terminals.
type Tree struct {
	Edges   []graph.Edge // in the order of their ends' names, the lesser first
	Weight  float64
	Relaxed int64 // the edges that the searches of KMB or KMBEach have relaxed
}

// A problem is one call of Find.
type problem struct {
	Options
	graph     *graph.Graph
	terminals []vertex.ID // distinct, in the order of their names
	engine    []bsp.Option
}

// Find returns a light tree that joins the terminals. Fewer than two give the
// empty tree, and terminals in different components are an error.
func Find(
	ctx context.Context, g *graph.Graph, terminals []vertex.ID, o Options, options ...bsp.Option,
) (_ *Tree, err error) {
	defer graph.Recover(&err)
	began := time.Now()
	if least := g.Info().MinWeight; least < 0 {
		return nil, fmt.Errorf("a Steiner tree needs weights of at least 0, "+
			"and the graph has the negative weight %v", least)
	}
	if o.Batch < 0 || o.Starts < 0 {
		return nil, errors.New("the batch and the number of starts cannot be negative")
	}
	byName := slices.Clone(terminals)
	sort.Slice(byName, func(i, j int) bool { return g.Ordinal(byName[i]) < g.Ordinal(byName[j]) })
	p := &problem{o, g, slices.Compact(byName), slices.Clip(options)}
	if len(p.terminals) < 2 {
		return new(Tree), nil
	}
	if err := p.chooseMethod(); err != nil {
		return nil, err
	}
	switch p.Method {
	case KMB, KMBEach:
		return p.kmb(ctx)
	case Mehlhorn:
		return p.mehlhorn(ctx)
	case PathTree:
		return p.bestOfStarts(ctx, p.pathTree)
	case Grow:
		return p.bestOfStarts(ctx, p.grow)
	default: // Best and Descent
		tree, err := p.mehlhorn(ctx)
		if err != nil {
			return nil, err
		}
		return p.improve(ctx, tree, began)
	}
}

// chooseMethod settles the problem's method, and records it in the job's checkpoints. The methods give different
// trees, so even the default counts as a request.
func (p *problem) chooseMethod() error {
	switch classic := bsp.SettingOf(p.graph, p.engine...).Classic; {
	case int(p.Method) >= len(methodNames):
		return fmt.Errorf("there is no method %d", p.Method)
	case p.Method == Descent:
		p.TimeLimit = 0
	case classic && p.Method == Best && p.TimeLimit <= 0:
		p.Method = Descent
	case classic && p.Method == KMB:
		p.Method = KMBEach
	}
	_, err := bsp.ChooseMethod(p.engine, "Steiner tree", methodNames[p.Method], "")
	return err
}

// bestOfStarts tries roots spread evenly over the terminals.
func (p *problem) bestOfStarts(
	ctx context.Context, from func(ctx context.Context, root vertex.ID) (*Tree, error),
) (*Tree, error) {
	starts := min(max(p.Starts, 1), len(p.terminals))
	return bsp.Fold(p.engine, starts, nil, func(i int, best *Tree) (*Tree, error) {
		tree, err := from(ctx, p.terminals[int64(i)*int64(len(p.terminals))/int64(starts)])
		if err != nil || best == nil || tree.Weight < best.Weight {
			return tree, err
		}
		return best, nil
	})
}

// apart returns the error for two terminals that no path joins.
func (p *problem) apart(a, b vertex.ID) error {
	return fmt.Errorf("no tree joins the terminals: %s and %s are in different components",
		p.graph.Name(a), p.graph.Name(b))
}
