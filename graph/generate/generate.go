// Package generate makes synthetic graphs.
//
// Every edge is a function of the seed and its place in the list. So edges can
// be made in parallel, in any order and again and again, in no memory, and a
// seed gives the same list on any number of workers.
package generate

import (
	"context"
	"fmt"
	"io"
	"strconv"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/parallel"
	"github.com/pregel-go/pregel/internal/base/progress"
)

// MaxScale is the most bits that a vertex number can have.
const MaxScale = 32

// chunkSize is the most edges in a chunk.
const chunkSize = 1 << 13

// An Edge joins two vertices, numbered from 0.
type Edge struct {
	From, To uint32
	Weight   float32
}

// Options holds the settings that all generators share. The zero value makes an unweighted graph.
type Options struct {
	Seed uint64
	// MaxWeight, if positive, gives the edges whole weights drawn uniformly from 1 to MaxWeight. It is at most 2^24.
	MaxWeight int
	// RealWeights gives the edges weights drawn uniformly from [0,1), as Graph500 does.
	RealWeights bool
}

// A Generator is a list of edges, in chunks. It may hold self-loops and repeats.
type Generator struct {
	options  Options
	vertices uint64
	slots    int64 // places in the list, each of which may give an edge
	ends     func(slot int64, r *stream) (from, to uint32, present bool)
}

func newGenerator(o Options, vertices uint64, slots int64) (*Generator, error) {
	if o.MaxWeight < 0 || o.MaxWeight > 1<<24 {
		return nil, fmt.Errorf("the greatest weight must be from 1 to %d, not %d", 1<<24, o.MaxWeight)
	}
	return &Generator{options: o, vertices: vertices, slots: slots}, nil
}

// Vertices returns how many numbers the ends of the edges are drawn from. Some of the numbers may not occur.
func (g *Generator) Vertices() uint64 { return g.vertices }

// Chunks returns the number of chunks.
func (g *Generator) Chunks() int { return int((g.slots + chunkSize - 1) / chunkSize) }

// AppendChunk appends the edges of one chunk. It may be called concurrently.
func (g *Generator) AppendChunk(edges []Edge, chunk int) []Edge {
	r := newStream(g.options.Seed, uint64(chunk))
	for slot := int64(chunk) * chunkSize; slot < min(g.slots, int64(chunk+1)*chunkSize); slot++ {
		from, to, present := g.ends(slot, r)
		// The weight is drawn even if it is not used, so that asking for weights changes no edge.
		bits, weight := r.next()>>32, float32(1)
		if g.options.RealWeights {
			weight = float32(bits>>8) / (1 << 24)
		} else if most := uint64(g.options.MaxWeight); most > 0 {
			weight = float32(bits*most>>32 + 1)
		}
		if present {
			edges = append(edges, Edge{from, to, weight})
		}
	}
	return edges
}

// AddTo adds every edge to a builder. It uses the given number of workers, or all CPUs if workers is not positive.
func (g *Generator) AddTo(ctx context.Context, b *graph.Builder, workers int) error {
	workers = parallel.Workers(workers)
	batches, buffers := make([]*graph.Batch, workers), make([][]Edge, workers)
	tracker := progress.Of(ctx)
	tracker.Begin(progress.Generating, int64(g.Chunks()))
	return parallel.For(ctx, workers, g.Chunks(), func(worker, chunk int) {
		tracker.Add(1)
		if batches[worker] == nil {
			batches[worker] = b.NewBatch()
		}
		buffers[worker] = g.AppendChunk(buffers[worker][:0], chunk)
		for _, e := range buffers[worker] {
			batches[worker].AddEdge(uint64(e.From), uint64(e.To), float64(e.Weight))
		}
		batches[worker].Flush()
		fault.Check(b.Err())
	})
}

// Build makes the graph of the edges. A vertex without an edge is left out, as it would be if the graph were read from
// the text of [Generator.WriteText].
func (g *Generator) Build(ctx context.Context, o graph.Options) (*graph.Graph, error) {
	b := graph.NewBuilder(o)
	defer b.Discard() //nolint:errcheck // Build reports the same
	if err := g.AddTo(ctx, b, o.Workers); err != nil {
		return nil, err
	}
	return b.Build(ctx)
}

// WriteText writes a line "u v", or "u v w", for each edge.
func (g *Generator) WriteText(ctx context.Context, w io.Writer, workers int) error {
	workers = parallel.Workers(workers)
	buffers, texts := make([][]Edge, workers), make([][]byte, min(8*workers, 256))
	for first := 0; first < g.Chunks(); first += len(texts) {
		round := texts[:min(len(texts), g.Chunks()-first)]
		err := parallel.For(ctx, workers, len(round), func(worker, i int) {
			buffers[worker] = g.AppendChunk(buffers[worker][:0], first+i)
			round[i] = g.appendText(round[i][:0], buffers[worker])
		})
		for i := 0; i < len(round) && err == nil; i++ {
			_, err = w.Write(round[i])
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (g *Generator) appendText(b []byte, edges []Edge) []byte {
	for _, e := range edges {
		b = strconv.AppendUint(append(strconv.AppendUint(b, uint64(e.From), 10), ' '), uint64(e.To), 10)
		if g.options.RealWeights {
			b = strconv.AppendFloat(append(b, ' '), float64(e.Weight), 'f', -1, 64)
		} else if g.options.MaxWeight > 0 {
			b = strconv.AppendInt(append(b, ' '), int64(e.Weight), 10)
		}
		b = append(b, '\n')
	}
	return b
}

// A stream is the generator SplitMix64, written out so that no release of Go
// can change the graph of a seed.
type stream struct {
	state uint64
	_     parallel.Pad
}

func newStream(seed, number uint64) *stream {
	s := &stream{state: seed}
	s.state = s.next() ^ number
	s.state = s.next()
	return s
}

func (s *stream) next() uint64 {
	s.state += 0x9e3779b97f4a7c15
	x := (s.state ^ s.state>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}
