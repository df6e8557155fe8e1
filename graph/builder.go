package graph

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/pregel-go/pregel/internal/storage/build"
	"github.com/pregel-go/pregel/internal/storage/csr"
	"github.com/pregel-go/pregel/spill"
)

// Duplicates says what becomes of edges that join the same vertices.
type Duplicates uint8

// The ways to treat repeated edges.
const (
	KeepLightest Duplicates = iota // one edge, of the least weight
	AddWeights                     // one edge, of the total weight
	KeepAll                        // parallel edges
)

var duplicatesNames = []string{KeepLightest: build.KeepLightest, AddWeights: build.AddUp, KeepAll: build.KeepAll}

// String returns "min", "sum" or "keep".
func (d Duplicates) String() string { return duplicatesNames[d] }

// ParseDuplicates is the inverse of [Duplicates.String].
func ParseDuplicates(name string) (Duplicates, error) {
	if i := slices.Index(duplicatesNames, name); i >= 0 {
		return Duplicates(i), nil
	}
	return 0, fmt.Errorf("%q is not a way to treat repeated edges; use min, sum or keep", name)
}

// Options says how to build a graph. The zero value is a directed graph whose
// repeated edges merge to the lightest, built on all CPUs.
type Options struct {
	Undirected bool
	Duplicates Duplicates
	Workers    int
	// Budget bounds the memory of building, of the graph, and of runs on it.
	// Nil means [spill.Default].
	Budget *spill.Budget
	// Store, if set, is a directory in which to keep the graph for [Open]. The directory must be missing, empty, or a
	// store. An earlier store is replaced only if the build succeeds.
	Store string
	// Localize puts the IDs in an order that keeps neighbours near each other, as [Graph.Localize] describes.
	Localize bool
}

// A Builder collects edges and makes a [Graph] of them. Failures are reported by Build.
//
// The order of adding matters only to columns. Rows are ordered first by when their batch was made, and then by when
// they were added to that batch. Parallel edges of one weight stay in that order. Edges that merge keep the columns of
// the lightest edge, or of the first among equally light edges. A vertex that is added twice keeps its first value in
// each column.
//
// A Builder is a [Batch], and so is for one goroutine. Other goroutines add through batches from [Builder.NewBatch].
type Builder struct {
	*Batch
	input   *build.Input
	options Options
	store   *spill.Writer
	notes   map[string]string
}

// NewBuilder returns an empty builder. Either Build or Discard must be called.
func NewBuilder(o Options) *Builder {
	input := build.NewInput(orDefault(o.Budget))
	b := &Builder{Batch: newBatch(input), input: input, options: o, notes: map[string]string{}}
	if o.Store != "" {
		var err error
		if b.store, err = spill.Create(o.Store, csr.Format); err != nil {
			b.input.Fail(err)
		}
	}
	return b
}

// NewBatch returns a batch for another goroutine, to be flushed before Build.
func (b *Builder) NewBatch() *Batch { return newBatch(b.input) }

// EdgeField returns the column of the edges that has a name, for [Batch.SetInt] and the like, and creates it on first
// use. It is safe for concurrent use.
func (b *Builder) EdgeField(name string) Field { return Field{b.input.Field(name, true)} }

// VertexField returns the column of the vertices that has a name, as [Builder.EdgeField] does for the edges.
func (b *Builder) VertexField(name string) Field { return Field{b.input.Field(name, false)} }

// SetUndirected overrides [Options.Undirected], for a reader that learns the
// direction from its file.
func (b *Builder) SetUndirected(undirected bool) { b.options.Undirected = undirected }

// AddRange adds count vertices, numbered from first, whether or not they have edges.
func (b *Builder) AddRange(first, count uint64) { b.input.AddRange(first, count) }

// SetNote attaches a short UTF-8 text to the graph, for [Graph.Note].
func (b *Builder) SetNote(name, text string) { b.notes[name] = text }

// Err returns the failure that Build is already bound to report, if any.
func (b *Builder) Err() error { return b.input.Err() }

// Build makes the graph. The builder cannot be used again.
func (b *Builder) Build(ctx context.Context) (*Graph, error) {
	b.Flush()
	o := b.options
	g, err := b.input.Build(ctx, build.Options{
		Directed: !o.Undirected, Duplicates: o.Duplicates.String(), Workers: o.Workers,
		Store: b.store, Notes: b.notes, Localize: o.Localize,
	})
	if err = errors.Join(err, b.Discard()); err != nil {
		if g != nil {
			err = errors.Join(err, (*Graph)(g).Close())
		}
		return nil, err
	}
	return (*Graph)(g), nil
}

// Discard gives up building and removes what was written. After Build it does nothing.
func (b *Builder) Discard() error {
	b.input.Fail(errors.New("the builder has already been used"))
	err := b.input.Close()
	if b.store != nil {
		err = errors.Join(err, b.store.Close())
	}
	return err
}
