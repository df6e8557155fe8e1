package bsp_test

import (
	"errors"
	"testing"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/testing/testgraph"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/vertex"
)

// joiner has each vertex join some others in the even supersteps, and hash what it finds in the odd ones.
type joiner struct{ sets *vertex.Sets }

const joinerRounds = 3

func partners(g *graph.Graph, v vertex.ID, round int) (others []vertex.ID) {
	for hash := stir(uint64(v)+1, uint64(round)); hash%4 == 0; hash = stir(hash, 1) {
		others = append(others, vertex.ID(hash>>8%uint64(g.Vertices())))
	}
	return others
}

func (p *joiner) Setup(s *vertex.Setup) { p.sets = vertex.NewSets(s) }

func (p *joiner) Compute(v *vertex.Vertex[[joinerRounds]vertex.ID, int], _ []int) {
	round := v.Superstep() / 2
	if v.Superstep()%2 == 0 {
		p.sets.Join(v, partners(v.Graph(), v.ID(), round)...)
		return
	}
	v.Value()[round] = p.sets.Find(v.ID())
	if round == joinerRounds-1 {
		v.VoteToHalt()
	}
}

// firstsNaively passes the least ordinal along the joins until nothing changes.
func firstsNaively(g *graph.Graph) [][joinerRounds]vertex.ID {
	firsts, least := make([][joinerRounds]vertex.ID, g.Vertices()), make([]int, g.Vertices())
	for v := range g.All() {
		least[v] = g.Ordinal(v)
	}
	for round := range joinerRounds {
		for changed := true; changed; {
			changed = false
			for i := range g.Vertices() * (round + 1) {
				v := vertex.ID(i % g.Vertices())
				for _, u := range partners(g, v, i/g.Vertices()) {
					changed = changed || least[u] != least[v]
					least[u], least[v] = min(least[u], least[v]), min(least[u], least[v])
				}
			}
		}
		for v := range firsts {
			firsts[v][round] = g.AtOrdinal(least[v])
		}
	}
	return firsts
}

func TestSetsAreNamedByTheirFirstVertex(t *testing.T) {
	testkit.Seeds(t, 24, func(t *testing.T, seed int) {
		r, g := testkit.Rand(seed), testgraph.Random(seed, 6000).Build(t)
		want, team := firstsNaively(g), anyTeam(r)
		results := []*bsp.Result[[joinerRounds]vertex.ID]{mustRun(t, g, new(joiner), team), nil, nil, nil}
		testkit.Check(t, errors.Join(onRanks(2, func(rank int, c *bsp.Cluster) (err error) {
			results[1+rank], err = bsp.Run(t.Context(), g, new(joiner), team, bsp.Across(c))
			return err
		})...))
		for dir, err := t.TempDir(), bsp.ErrSuspended; errors.Is(err, bsp.ErrSuspended); {
			c := open(t, dir, resume)
			c.Suspend()
			if bsp.SettingOf(g, bsp.Checkpoint(c)).Classic {
				t.Fatalf("a new job is classic after %d supersteps", c.ResumedFrom())
			}
			results[3], err = bsp.Run(t.Context(), g, new(joiner), anyTeam(r), bsp.Checkpoint(c))
		}
		for i, result := range results {
			for v, got := range testkit.Closing[*bsp.Result[[joinerRounds]vertex.ID]](t)(result, nil).All() {
				if got != want[v] {
					t.Fatalf("run %d: vertex %d found %v, want %v", i, v, got, want[v])
				}
			}
		}
	})
}

func TestMisusedSetsAreAnError(t *testing.T) {
	var sets *vertex.Sets
	for want, compute := range map[string]func(*intVertex, []int){
		"both Join and Find on its sets in superstep 0": func(v *intVertex, _ []int) { sets.Join(v, sets.Find(0)) },
		"a set was joined with ID 3":                    func(v *intVertex, _ []int) { sets.Join(v, 3) },
		"a set was sought for ID 3":                     func(*intVertex, []int) { sets.Find(3) },
	} {
		program := script[int, int]{setup: func(s *vertex.Setup) { sets = vertex.NewSets(s) }, compute: compute}
		_, err := bsp.Run(t.Context(), testgraph.Path(3).Build(t), program)
		testkit.Fails(t, err, want)
	}
}
