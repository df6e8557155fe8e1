package bsp_test

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/cespare/xxhash/v2"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/testing/testgraph"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/partitioner"
	"github.com/pregel-go/pregel/spill"
	"github.com/pregel-go/pregel/vertex"
)

// A randomProgram hashes all that a vertex sees into its value, and lets the hash
// decide what it does next. Any difference in delivery spreads to the result.
type randomProgram[M any] struct {
	seed     uint64
	vertices int
	starts   []vertex.ID
	flood    bool // every vertex broadcasts, and all the same

	combiner    vertex.Combiner[M]
	merge       func(a, b M) M   // what combiner should do
	compare     func(a, b M) int // in its place, if it is improving
	knowsSender bool
	bucket      func(M) int
	message     func(hash uint64) M
	digest      func(M) uint64
	plus, times func(M, float64) M
}

const lastSending = 7 // superstep

func stir(a, b uint64) uint64 {
	x := (a ^ b*0x9e3779b97f4a7c15) * 0xbf58476d1ce4e5b9
	return x ^ x>>29
}

func (p *randomProgram[M]) act(v actor[M], messages []M) {
	hash := stir(stir(*v.Value()+p.seed, uint64(v.ID())), uint64(v.Superstep()))
	for _, m := range messages {
		hash = stir(hash, p.digest(m))
	}
	if len(messages) > 0 && p.knowsSender {
		hash = stir(hash, uint64(v.Sender()))
	}
	*v.Value() = hash
	draw := func(n int) uint64 {
		hash = stir(hash, 1)
		return hash >> 8 % uint64(n)
	}
	if v.Superstep() > lastSending {
		v.VoteToHalt()
		return
	}
	if p.flood && v.Superstep()%3 != 2 {
		m := p.message(uint64(v.Superstep()%2)*hash + 5)
		if v.Superstep() == 3 || v.Superstep() == 7 {
			v.BroadcastTimesWeight(graph.Out, m)
		} else {
			v.BroadcastAlong(graph.Out, m)
		}
		return
	}
	for range draw(4) {
		d := graph.Direction(1 + draw(3))
		switch draw(4) {
		case 0:
			v.Send(vertex.ID(draw(p.vertices)/(1+draw(2)*50)), p.message(hash))
		case 1:
			v.BroadcastAlong(d, p.message(hash))
		case 2:
			v.BroadcastTimesWeight(d, p.message(hash))
		default:
			v.BroadcastPlusWeight(d, p.message(hash))
		}
	}
	if fate := draw(10); fate == 0 {
		v.Retire()
	} else if fate > 1 {
		v.VoteToHalt()
	}
}

func (p *randomProgram[M]) wakesAll(superstep int) bool { return p.seed%4 == 0 && superstep == 4 }

func (p *randomProgram[M]) Combiner() vertex.Combiner[M] { return p.combiner }

func (p *randomProgram[M]) Compute(v *vertex.Vertex[uint64, M], messages []M) { p.act(v, messages) }

func (p *randomProgram[M]) Master(m *vertex.Master) {
	if p.wakesAll(m.Superstep()) {
		m.WakeAll()
	}
}

type bucketed[M any] struct{ *randomProgram[M] }

func (p bucketed[M]) Bucket(m M) int { return p.bucket(m) }

// text is a message with a pointer in it.
type text string

func (t text) PlusWeight(w float64) text { return t + text(strconv.Itoa(int(w))) }

func (t text) TimesWeight(w float64) text { return text(strconv.Itoa(int(w))) + t }

func floats(c vertex.Combiner[float64], merge func(a, b float64) float64) *randomProgram[float64] {
	return &randomProgram[float64]{
		combiner: c, merge: merge, digest: math.Float64bits,
		message: func(hash uint64) float64 { return -(float64(hash%40) - 30) / 3 }, // -0 among them
		plus:    func(m, w float64) float64 { return m + w },
		times:   func(m, w float64) float64 { return m * w },
	}
}

func integers(c vertex.Combiner[int32], merge func(a, b int32) int32) *randomProgram[int32] {
	return &randomProgram[int32]{
		combiner: c, merge: merge, digest: func(m int32) uint64 { return uint64(m) },
		message: func(hash uint64) int32 { return int32(hash%100) - 20 },
		plus:    func(m int32, w float64) int32 { return m + int32(w) },
		times:   func(m int32, w float64) int32 { return m * int32(w) },
	}
}

func texts(c vertex.Combiner[text], merge func(a, b text) text) *randomProgram[text] {
	return &randomProgram[text]{
		combiner: c, merge: merge, digest: func(m text) uint64 { return xxhash.Sum64String(string(m)) },
		message: func(hash uint64) text { return text(strconv.FormatUint(hash%1000, 36)) },
		plus:    text.PlusWeight,
		times:   text.TimesWeight,
	}
}

func withSender[M any](p *randomProgram[M]) *randomProgram[M] {
	p.knowsSender = true
	return p
}

func improving[M vertex.Number](p *randomProgram[M]) *randomProgram[M] {
	p.combiner, p.compare = vertex.Improving[M](), cmp.Compare[M]
	return withSender(p)
}

func TestRandomProgramsMatchNaiveInterpreter(t *testing.T) {
	join := func(a, b text) text { return a + b }
	agree(t, "none", floats(vertex.Combiner[float64]{}, nil))
	agree(t, "sum", floats(vertex.Sum[float64](), func(a, b float64) float64 { return a + b }))
	agree(t, "min", floats(vertex.Min[float64](), func(a, b float64) float64 { return min(a, b) }))
	agree(t, "first", withSender(floats(vertex.First[float64](), func(a, _ float64) float64 { return a })))
	agree(t, "improving", improving(floats(vertex.Combiner[float64]{}, nil)))
	agree(t, "integer sum", integers(vertex.Sum[int32](), func(a, b int32) int32 { return a + b }))
	agree(t, "integer max", integers(vertex.Max[int32](), func(a, b int32) int32 { return max(a, b) }))
	agree(t, "integer or", integers(vertex.Or[int32](), func(a, b int32) int32 { return a | b }))
	agree(t, "integer improving", improving(integers(vertex.Combiner[int32]{}, nil)))
	agree(t, "text", texts(vertex.Combiner[text]{}, nil))
	agree(t, "text joined in place", texts(vertex.CombineInPlace(func(a, b *text) { *a += *b }), join))
	agree(t, "text joined", texts(vertex.Combine(join), join))
}

func agree[M any](t *testing.T, name string, template *randomProgram[M]) {
	t.Helper()
	t.Run(name, func(t *testing.T) {
		t.Parallel()
		testkit.Seeds(t, 24, func(t *testing.T, seed int) {
			seed += int(xxhash.Sum64String(name) % 1000)
			r, spec := testkit.Rand(seed), testgraph.Random(seed, 500)
			g := spec.BuildWith(t, graph.Options{Duplicates: graph.KeepAll})
			p, program, starts := vary(r, *template, spec.N)
			want, supersteps := runNaively(g, p)
			compare := func(mode string, result *bsp.Result[uint64], err error) {
				t.Helper()
				testkit.Closing[*bsp.Result[uint64]](t)(result, err)
				if result.Supersteps != supersteps {
					t.Errorf("%s: %d supersteps, want %d", mode, result.Supersteps, supersteps)
				}
				for v, value := range result.All() {
					if value != want[v] {
						t.Fatalf("%s: vertex %d differs", mode, v)
					}
				}
			}
			for _, delivery := range []bsp.Delivery{bsp.Automatic, bsp.Push, bsp.Pull} {
				result, err := bsp.Run(t.Context(), g, program, starts, anyTeam(r), bsp.Deliver(delivery))
				compare(fmt.Sprint("delivery ", delivery), result, err)
			}
			if name != "sum" { // whose last digits may differ
				ranks := 2 + r.IntN(3)
				team := anyTeam(r)
				delivery := bsp.Deliver(bsp.Delivery(r.IntN(3)))
				results := make([]*bsp.Result[uint64], ranks)
				for rank, err := range onRanks(ranks, func(rank int, c *bsp.Cluster) (err error) {
					results[rank], err = bsp.Run(t.Context(), g, program, starts, team, delivery, bsp.Across(c))
					return err
				}) {
					compare(fmt.Sprint("rank ", rank, " of ", ranks), results[rank], err)
				}
			}
			if seed%4 != 1 {
				return
			}
			stored := spec.BuildWith(t, graph.Options{Duplicates: graph.KeepAll, Budget: spill.Always(t.TempDir())})
			dir, stopAt := t.TempDir(), r.IntN(supersteps)
			graphs := []*graph.Graph{g, stored}
			for leg := 0; ; leg++ {
				c := testkit.Closing[*bsp.Checkpoints](t)(bsp.OpenCheckpoints(dir, bsp.CheckpointOptions{Resume: true}))
				suspend := bsp.Observe(func(s bsp.Step) {
					if s.Superstep == stopAt || s.Superstep == 2 {
						c.Suspend()
					}
				})
				result, err := bsp.Run(t.Context(), graphs[(leg+1)%2], program, starts, anyTeam(r),
					bsp.Deliver(bsp.Delivery(r.IntN(3))), bsp.Checkpoint(c), suspend)
				if !errors.Is(err, bsp.ErrSuspended) {
					compare("spilled and resumed", result, err)
					break
				}
			}
		})
	})
}

func vary[M any](
	r *rand.Rand, p randomProgram[M], vertices int,
) (*randomProgram[M], vertex.Program[uint64, M], bsp.Option) {
	p.seed = r.Uint64()
	p.vertices = vertices
	p.flood = r.IntN(4) == 0
	var starts []bsp.Option
	for range r.IntN(2) * r.IntN(20) {
		v := vertex.ID(r.IntN(vertices))
		p.starts, starts = append(p.starts, v), append(starts, bsp.Start(v, p.message(uint64(v))))
	}
	if r.IntN(3) > 0 {
		return &p, &p, bsp.Options(starts...)
	}
	p.bucket = func(m M) int { return int(stir(p.digest(m), 7)%5) - 2 }
	p.knowsSender = p.compare != nil
	return &p, bucketed[M]{&p}, bsp.Options(starts...)
}

func anyTeam(r *rand.Rand) bsp.Option {
	return bsp.Options(bsp.Workers([]int{1, 2, 3, 7}[r.IntN(4)]),
		bsp.Partition([]partitioner.Partitioner{partitioner.Hash, partitioner.Range}[r.IntN(2)]))
}
