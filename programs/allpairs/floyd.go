package allpairs

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/programs/internal/sums"
	"github.com/pregel-go/pregel/vertex"
)

const (
	// side is the width of a tile, at which three tiles fit in a first-level cache or near it.
	side = 48

	// mostForFloyd keeps the matrix under 32 GiB and the work under a few days.
	mostForFloyd = 1 << 16
)

// A tile is a square of the matrix of distances.
type tile [side][side]float64

// floyd is the blocked Floyd–Warshall of Venkataraman, Sahni and Mukhopadhyaya (2003). Its vertices are the tiles of
// the matrix, row by row. Round k lets paths go through the vertices of tile k on the diagonal. That tile is relaxed
// first, then the other tiles of its row and column, and then each remaining tile from one tile of that row and one of
// that column.
type floyd struct {
	Tiles       int    // tiles along each side of the matrix
	Fingerprint uint64 // the graph's fingerprint, so that no other graph's checkpoint is resumed
	graph       *graph.Graph
}

// A panel is a tile that is ready for this round.
type panel struct {
	*tile
	column int
}

func (p floyd) Compute(v *vertex.Vertex[*tile, panel], panels []panel) {
	i := int(v.ID()) / p.Tiles
	j := int(v.ID()) % p.Tiles
	k := v.Superstep() / 2
	v.VoteToHalt()
	if v.Superstep() == 0 {
		*v.Value() = p.weights(i, j)
	}
	t := *v.Value()
	switch {
	case len(panels) == 2 && panels[0].column == k-1:
		t.relax(panels[0].tile, panels[1].tile)
	case len(panels) == 2:
		t.relax(panels[1].tile, panels[0].tile)
	case len(panels) == 1 && i == k:
		t.relax(panels[0].tile, t)
		p.send(v, j, p.Tiles)
	case len(panels) == 1:
		t.relax(t, panels[0].tile)
		p.send(v, i*p.Tiles, 1)
	}
	if i == k && j == k && v.Superstep()%2 == 0 {
		t.relax(t, t)
		p.send(v, j, p.Tiles)
		p.send(v, i*p.Tiles, 1)
	}
}

// send gives a copy of the vertex's tile to the other tiles of a row or column.
func (p floyd) send(v *vertex.Vertex[*tile, panel], first, stride int) {
	ready := panel{new(**v.Value()), int(v.ID()) % p.Tiles}
	for n := range p.Tiles {
		if to := vertex.ID(first + n*stride); to != v.ID() {
			v.Send(to, ready)
		}
	}
}

// relax shortens t by the ways along a and then b, either of which may be t.
func (t *tile) relax(a, b *tile) {
	for k := range side {
		onward := &b[k]
		for i := range side {
			if first, row := a[i][k], &t[i]; first <= math.MaxFloat64 {
				for j := 0; j < side; j += 4 {
					shorten(&row[j], first+onward[j])
					shorten(&row[j+1], first+onward[j+1])
					shorten(&row[j+2], first+onward[j+2])
					shorten(&row[j+3], first+onward[j+3])
				}
			}
		}
	}
}

func shorten(distance *float64, other float64) {
	if other < *distance {
		*distance = other
	}
}

// weights returns tile i, j of the matrix of single edges.
func (p floyd) weights(i, j int) *tile {
	t := new(tile)
	for row := range t {
		copy(t[row][:], slices.Repeat([]float64{math.Inf(1)}, side))
		if i == j {
			t[row][row] = 0
		}
		if from := i*side + row; from < p.graph.Vertices() {
			for to, weight := range p.graph.EdgesOf(vertex.ID(from), graph.Out) {
				if int(to)/side == j {
					shorten(&t[row][to%side], weight)
				} else if int(to)/side > j {
					break
				}
			}
		}
	}
	return t
}

// errRoundedCycle reports that rounding may have made a cycle negative. Each round would
// then have doubled the error.
var errRoundedCycle = errors.New("a distance from a vertex to itself is negative")

// floydWarshall computes the whole matrix, and visits the rows of the sources.
func floydWarshall(
	ctx context.Context, g *graph.Graph, sources []vertex.ID, visit func(vertex.ID, []float64) error,
	options []bsp.Option,
) error {
	if g.Vertices() > mostForFloyd {
		return fmt.Errorf("the method floyd is for at most %d vertices, and the graph has %d; use johnson",
			mostForFloyd, g.Vertices())
	}
	p := floyd{(g.Vertices() + side - 1) / side, g.Info().Fingerprint, g}
	builder := graph.NewBuilder(graph.Options{Budget: bsp.SettingOf(g, options...).Budget})
	builder.AddRange(0, uint64(p.Tiles*p.Tiles))
	grid, err := builder.Build(ctx) // with no edges, so an ID is its name
	if err != nil {
		return err
	}
	defer grid.Close() //nolint:errcheck // it has only been read
	tiles, err := bsp.Run(ctx, grid, p, options...)
	if err != nil {
		return err
	}
	defer tiles.Close() //nolint:errcheck // it has only been read
	for v := 0; v < g.Vertices() && sums.Signed(g); v++ {
		if tiles.Value(vertex.ID(v / side * (p.Tiles + 1)))[v%side][v%side] < 0 {
			return errRoundedCycle
		}
	}
	distances := make([]float64, p.Tiles*side)
	for _, from := range sources {
		for j := range p.Tiles {
			copy(distances[j*side:], tiles.Value(vertex.ID(int(from)/side*p.Tiles + j))[from%side][:])
		}
		if err := visit(from, distances[:g.Vertices()]); err != nil {
			return err
		}
	}
	return nil
}
