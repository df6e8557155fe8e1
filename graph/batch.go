package graph

import (
	"time"

	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/opaque"
	"github.com/pregel-go/pregel/internal/storage/build"
	"github.com/pregel-go/pregel/internal/storage/column"
	_ "github.com/pregel-go/pregel/internal/storage/labels" // The compiler inlines only from direct imports.
)

// A Batch is one goroutine's way of adding to a [Builder].
//
// Vertices are named by numbers or by labels. One label makes every name in the
// graph text, and a number then stands for its decimal digits.
type Batch opaque.Of[build.Batch]

func newBatch(in *build.Input) *Batch { return new(Batch(opaque.Hide(in.NewBatch()))) }

func (b *Batch) inner() *build.Batch { return opaque.Open((*opaque.Of[build.Batch])(b)) }

// AddEdge adds an edge, and its ends as vertices. Weight must be finite; an
// edge that has none weighs 1.
func (b *Batch) AddEdge(from, to uint64, weight float64) {
	p := b.inner()
	p.MakeRoom()
	if p.Labeled {
		from, to = p.Labels.AddNumber(from), p.Labels.AddNumber(to)
	}
	p.Ends = append(p.Ends, from, to)
	p.Weights = append(p.Weights, weight)
}

// AddLabeledEdge adds an edge between two vertices that are named by labels, as [Batch.AddEdge] does for numbers. It
// copies the labels.
func (b *Batch) AddLabeledEdge(from, to []byte, weight float64) {
	p := b.labeled()
	p.Ends = append(p.Ends, p.Labels.Add(from), p.Labels.Add(to))
	p.Weights = append(p.Weights, weight)
}

// AddVertex adds a vertex, whether or not it has edges.
func (b *Batch) AddVertex(name uint64) {
	p := b.inner()
	p.MakeRoom()
	if p.Labeled {
		name = p.Labels.AddNumber(name)
	}
	p.Vertices = append(p.Vertices, name)
}

// AddLabeledVertex adds a vertex that is named by a label, whether or not it has edges. It copies the label.
func (b *Batch) AddLabeledVertex(label []byte) {
	p := b.labeled()
	p.Vertices = append(p.Vertices, p.Labels.Add(label))
}

// labeled returns the batch, with room for a row of labels.
func (b *Batch) labeled() *build.Batch {
	p := b.inner()
	if !p.Labeled {
		p.Flush()
		p.Labeled = true
	}
	p.MakeRoom()
	return p
}

// Flush hands what the batch holds to its builder.
func (b *Batch) Flush() { b.inner().Flush() }

// A Field is a column of the graph that a [Builder] is making. A value must be set right after its edge or vertex has
// been added; otherwise the value is missing. The column takes the type of its values. A mixture of integers and floats
// makes a column of floats. Any other mixture, or vectors of several lengths, makes a column of text.
type Field struct{ inner *build.Field }

// SetInt sets a field of the edge or vertex that the batch added last to an integer.
func (b *Batch) SetInt(f Field, n int64) {
	b.inner().Set(f.inner, &column.Cell{Kind: column.Int, Int: n})
}

// SetFloat sets a field of the edge or vertex that the batch added last to a float. NaN is a missing value.
func (b *Batch) SetFloat(f Field, x float64) {
	b.inner().Set(f.inner, &column.Cell{Kind: column.Float, Float: x})
}

// SetBool sets a field of the edge or vertex that the batch added last to a boolean.
func (b *Batch) SetBool(f Field, yes bool) {
	c := column.Cell{Kind: column.Bool}
	if yes {
		c.Int = 1
	}
	b.inner().Set(f.inner, &c)
}

// SetTime sets a field of the edge or vertex that the batch added last to a time, which is read back in UTC.
func (b *Batch) SetTime(f Field, t time.Time) {
	b.inner().Set(f.inner, &column.Cell{Kind: column.Time, Int: t.Unix(), Nanos: int64(t.Nanosecond())})
}

// SetText sets a field of the edge or vertex that the batch added last to text. Empty text is a missing value.
func (b *Batch) SetText(f Field, text string) {
	b.inner().Set(f.inner, &column.Cell{Kind: column.Text, Text: mem.StringBytes(text)})
}

// SetVector sets a field of the edge or vertex that the batch added last to a copy of a vector.
func (b *Batch) SetVector(f Field, vector []float64) {
	b.inner().Set(f.inner, &column.Cell{Kind: column.Vector, Vector: vector})
}
