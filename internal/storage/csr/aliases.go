package csr

import (
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/storage/naming"
	"github.com/pregel-go/pregel/internal/storage/shuffle"
	"github.com/pregel-go/pregel/internal/storage/tile"
)

// This file repeats the names of packages tile and naming that appear in the methods of a Graph, so that code which
// only reads a graph needs one import. Each is documented where it is defined.

// The types in which a graph hands out its arcs and names.
type (
	Layout      = tile.Layout
	Names       = naming.Names
	Reader      = tile.Reader
	Selection   = tile.Selection
	Tile        = tile.Tile
	Tiler       = tile.Tiler
	Weight      = tile.Weight
	WeightKind  = tile.WeightKind
	WeightStats = tile.WeightStats
	Weights     = tile.Weights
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
