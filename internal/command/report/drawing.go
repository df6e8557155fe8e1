package report

import (
	"fmt"
	"iter"
	"math"
	"math/cmplx"
	"slices"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/vertex"
)

// A Picture says how to draw an answer. It has the same fields as cli.Picture, which documents them.
type Picture struct {
	Edges  iter.Seq[graph.Edge]
	Group  func(v vertex.ID) int
	Marked []vertex.ID
}

const (
	maxDrawnVertices = 400
	maxDrawnEdges    = 4000
	maxLabeled       = 80
	drawingSize      = 500
)

type drawing struct {
	Lines []line
	Dots  []dot
}

type line struct {
	X1, Y1, X2, Y2 int
	Chosen         bool
}

type dot struct {
	X, Y            int
	Name, Fill      string
	Marked, Labeled bool
}

// draw lays out a graph with its answer. It returns nil if the graph is empty, or too large to be legible.
func draw(g *graph.Graph, p Picture) *drawing {
	if g.Vertices() == 0 || g.Vertices() > maxDrawnVertices || g.Edges() > maxDrawnEdges {
		return nil
	}
	d := new(drawing)
	hues := map[int]int{}
	for v, at := range arrange(g) {
		id := vertex.ID(v)
		fill := "#59636e"
		if p.Group != nil {
			if _, seen := hues[p.Group(id)]; !seen {
				hues[p.Group(id)] = (210 + 137*len(hues)) % 360 // the golden angle keeps the hues apart
			}
			fill = fmt.Sprintf("hsl(%d 70%% 45%%)", hues[p.Group(id)])
		}
		marked := slices.Contains(p.Marked, id)
		d.Dots = append(d.Dots, dot{
			X: int(real(at)), Y: int(imag(at)), Name: g.Name(id), Fill: fill,
			Marked: marked, Labeled: marked || g.Vertices() <= maxLabeled,
		})
	}
	connect := func(u, v vertex.ID, chosen bool) {
		d.Lines = append(d.Lines, line{d.Dots[u].X, d.Dots[u].Y, d.Dots[v].X, d.Dots[v].Y, chosen})
	}
	for v := range g.All() {
		for _, u := range g.Neighbors(v, graph.Out) {
			if g.Directed() || v < u {
				connect(v, u, false)
			}
		}
	}
	if p.Edges != nil {
		for e := range p.Edges {
			connect(e.From, e.To, true)
		}
	}
	return d
}

// arrange returns a position for each vertex, by the method of Fruchterman and Reingold: all vertices repel each
// other, edges pull their ends together, and the steps shrink. A little gravity keeps the components together.
func arrange(g *graph.Graph) []complex128 {
	const rounds = 500
	n := g.Vertices()
	at := make([]complex128, n)
	for v := range at {
		at[v] = cmplx.Rect(math.Sqrt(float64(v+1)), 2.4*float64(v))
	}
	for round := range rounds {
		limit := math.Sqrt(float64(n)) * math.Pow(0.985, float64(round))
		for v := range at {
			force := -at[v] / 8
			for u := range at {
				if u != v {
					d := at[v] - at[u]
					force += d * complex(1/(real(d)*real(d)+imag(d)*imag(d)+1e-9), 0)
				}
			}
			for _, u := range g.Neighbors(vertex.ID(v), graph.Both) {
				force -= (at[v] - at[u]) * complex(cmplx.Abs(at[v]-at[u]), 0)
			}
			at[v] += force * complex(min(0.1, limit/(cmplx.Abs(force)+1e-9)), 0)
		}
	}
	lo, hi := at[0], at[0]
	for _, p := range at {
		lo = complex(min(real(lo), real(p)), min(imag(lo), imag(p)))
		hi = complex(max(real(hi), real(p)), max(imag(hi), imag(p)))
	}
	for v, p := range at {
		at[v] = complex(drawingSize*real(p-lo)/(real(hi-lo)+1e-9), drawingSize*imag(p-lo)/(imag(hi-lo)+1e-9))
	}
	return at
}
