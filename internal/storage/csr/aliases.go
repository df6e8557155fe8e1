package csr

import (
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/storage/naming"
	"github.com/pregel-go/pregel/internal/storage/shuffle"
	"github.com/pregel-go/pregel/internal/storage/tile"
)

// This file repeats the names of packages tile and naming that appear in the methods of a Graph, so that code which
// only reads a graph needs one import. See those packages for the contracts.

type (
	// A Layout cuts the vertices into blocks.
	Layout = tile.Layout
	// Names translates between the names, ordinals and indices of vertices.
	Names = naming.Names
	// A Reader makes the arcs of stored tiles readable.
	Reader = tile.Reader
	// A Selection is a set of vertices of one block.
	Selection = tile.Selection
	// A Tile holds the rows of consecutive vertices.
	Tile = tile.Tile
	// A Tiler fills tiles from sorted arcs.
	Tiler = tile.Tiler
	// A Weight is a type in which weights are stored.
	Weight = tile.Weight
	// A WeightKind is how weights are stored.
	WeightKind = tile.WeightKind
	// WeightStats describes the weights of a graph's edges.
	WeightStats = tile.WeightStats
	// Weights is a list of weights of one kind.
	Weights = tile.Weights
)

// The largest block, the kind of names that are text, and the kinds of weights.
const (
	MaxBlock = tile.MaxBlock
	Labels   = naming.Labels

	Unit    = tile.Unit
	Uint8   = tile.Uint8
	Uint16  = tile.Uint16
	Float32 = tile.Float32
	Float64 = tile.Float64
)

// KindOf returns the narrowest kind that holds the weight w exactly.
func KindOf(w float64) WeightKind { return tile.KindOf(w) }

// NewStreamReader returns a Reader for a caller that goes through block after block.
func NewStreamReader() Reader { return tile.NewStreamReader() }

// Stored reports whether the tiles of a block must be read through a [Reader].
func Stored(tiles []Tile) bool { return tile.Stored(tiles) }

// Release says that the tiles of a block will not be read again for a while.
func Release(tiles []Tile) { tile.Release(tiles) }

// AddArcs adds sorted arcs to the Tiler's block. Each arc leads from the vertex To to its neighbour From.
func AddArcs[W mem.Slot](t *Tiler, arcs []shuffle.Record[W]) { tile.AddArcs(t, arcs) }
