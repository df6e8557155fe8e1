package flow

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sort"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/programs/internal/edges"
)

// CutOptions tunes [MinimumCut].
type CutOptions struct {
	// Trials is the number of Karger's contractions. Any number but 0 asks for [Karger], whatever the Method. By
	// default Karger makes as many as bring the chance of failure to 1% on a small graph, and down to 4 on a large
	// graph.
	Trials int
	// Seed is the seed of Karger's contractions.
	Seed uint64
	// Method is the algorithm. The default is Exact, which the deprecated [bsp.Classic] turns into Karger.
	Method CutMethod
}

// A Cut is a set of edges without which a graph falls apart. The cut of a disconnected graph has no edges.
type Cut struct {
	Edges  []graph.Edge // in the order of their ends' names, the lesser first
	Weight float64
	Trials int // Karger's trials; 0 if the method was exact
	// FailureChance bounds the probability that a lighter cut exists. It is the
	// worst case over all graphs of this size, and most are far easier.
	FailureChance float64
}

// MinimumCut finds the lightest cut, ignoring direction: to part two vertices, it takes the edges both ways between
// them. Weights must be at least 0.
func MinimumCut(ctx context.Context, g *graph.Graph, o CutOptions, options ...bsp.Option) (_ *Cut, err error) {
	defer graph.Recover(&err)
	switch least := g.Info().MinWeight; {
	case g.Vertices() < 2 || o.Trials < 0:
		return nil, errors.New("a cut needs at least two vertices and one trial")
	case least < 0:
		return nil, fmt.Errorf("a minimum cut needs weights of at least 0, and one is %v", least)
	case o.Method > Karger:
		return nil, fmt.Errorf("there is no method %d", o.Method)
	}
	setting := bsp.SettingOf(g, options...)
	randomised := o.Method == Karger || o.Trials > 0 || setting.Classic
	name := "exact"
	if randomised {
		name = "karger"
	}
	// The default counts as a request, so that no checkpoint can turn an exact cut into a randomised one.
	if _, err := bsp.ChooseMethod(options, "minimum cut", name, name); err != nil {
		return nil, err
	}
	plain, done, err := edges.Undirected(ctx, g, options)
	if err != nil {
		return nil, err
	}
	defer done() //nolint:errcheck // it has only been read
	var best Cut
	if randomised {
		best, err = karger(ctx, plain, g.Edges(), o, options)
	} else {
		best, err = exactCut(ctx, plain, setting.Budget)
	}
	if err != nil {
		return nil, err
	} else if best.Weight >= ceiling(plain) {
		return nil, errTooHeavy
	}
	for i, e := range best.Edges {
		best.Edges[i].From, best.Edges[i].To = g.AtOrdinal(plain.Ordinal(e.From)), g.AtOrdinal(plain.Ordinal(e.To))
	}
	return &best, nil
}

// cutAround returns the cut between the vertices that are inside and the rest.
func cutAround(g *graph.Graph, inside []bool) (cut Cut) {
	for e := range edges.All(g) {
		if inside[e.From] != inside[e.To] {
			cut.Edges = append(cut.Edges, edges.Oriented(g, e))
			cut.Weight += e.Weight
		}
	}
	sort.SliceStable(cut.Edges, func(i, j int) bool {
		a, b := cut.Edges[i], cut.Edges[j]
		return cmp.Or(g.Ordinal(a.From)-g.Ordinal(b.From), g.Ordinal(a.To)-g.Ordinal(b.To)) < 0
	})
	return cut
}
