package graph

import (
	"github.com/pregel-go/pregel/internal/base/parallel"
	"github.com/pregel-go/pregel/internal/storage/build"
)

// A Batch is one goroutine's way of adding to a [Builder].
//
// Vertices are named by numbers or by labels. One label makes every name in the
// graph text, and a number then stands for its decimal digits.
type Batch struct {
	input   *build.Input
	pending build.Batch
	_       parallel.Pad
}

// AddEdge adds an edge, and its ends as vertices. Weight must be finite; an
// edge that has none weighs 1.
func (b *Batch) AddEdge(from, to uint64, weight float64) {
	if b.pending.Labeled {
		from, to = b.pending.Labels.AddNumber(from), b.pending.Labels.AddNumber(to)
	}
	b.addEdge(from, to, weight)
}

// AddLabeledEdge is [Batch.AddEdge] for labels, which it copies.
func (b *Batch) AddLabeledEdge(from, to []byte, weight float64) {
	b.useLabels()
	b.addEdge(b.pending.Labels.Add(from), b.pending.Labels.Add(to), weight)
}

// AddVertex adds a vertex, whether or not it has edges.
func (b *Batch) AddVertex(name uint64) {
	if b.pending.Labeled {
		name = b.pending.Labels.AddNumber(name)
	}
	b.addVertex(name)
}

// AddLabeledVertex is [Batch.AddVertex] for a label, which it copies.
func (b *Batch) AddLabeledVertex(label []byte) {
	b.useLabels()
	b.addVertex(b.pending.Labels.Add(label))
}

// Flush hands what the batch holds to its builder.
func (b *Batch) Flush() {
	if p := &b.pending; len(p.Ends)+len(p.Vertices) > 0 {
		b.input.Add(p)
		p.Ends, p.Weights, p.Vertices = p.Ends[:0], p.Weights[:0], p.Vertices[:0]
	}
}

func (b *Batch) addEdge(from, to uint64, weight float64) {
	p := &b.pending
	p.Ends, p.Weights = append(p.Ends, from, to), append(p.Weights, weight)
	if len(p.Weights) == build.BatchSize || len(p.Labels.Text) > build.MostText {
		b.Flush()
	}
}

func (b *Batch) addVertex(name uint64) {
	p := &b.pending
	if p.Vertices = append(p.Vertices, name); len(p.Vertices) == build.BatchSize || len(p.Labels.Text) > build.MostText {
		b.Flush()
	}
}

func (b *Batch) useLabels() {
	if !b.pending.Labeled {
		b.Flush()
		b.pending.Labeled = true
	}
}
