//go:build !purego

package kernel

import (
	"math/bits"

	"github.com/pregel-go/pregel/internal/storage/csr"
)

// Go has no way to ask for memory without waiting for it, hence the assembly.

// addRows adds to each of at most 64 sums the values of its row's targets, times their weights, from the left. It
// leaves out the last few rows of a tile. It returns how many rows it has done, and which of those are not empty.
func addRows(sums []float64, offsets, targets []uint32, values []float64, w *csr.Weights) (done int, filled uint64) {
	done, empty := rowAdders[w.Kind](sums, offsets, targets[:min(len(targets), w.Len())], values, w.Raw)
	return done, bits.Reverse64(^empty << (64 - done))
}

type rowAdder func(sums []float64, offsets, targets []uint32, values []float64, weights []byte) (done int, empty uint64)

var rowAdders = [...]rowAdder{
	csr.Unit:    addRowsUnit,
	csr.Uint8:   addRowsUint8,
	csr.Uint16:  addRowsUint16,
	csr.Float32: addRowsFloat32,
	csr.Float64: addRowsFloat64,
}

//go:noescape
func addRowsUnit(sums []float64, offsets, targets []uint32, values []float64, weights []byte) (done int, empty uint64)

//go:noescape
func addRowsUint8(sums []float64, offsets, targets []uint32, values []float64, weights []byte) (done int, empty uint64)

//go:noescape
func addRowsUint16(sums []float64, offsets, targets []uint32, values []float64, weights []byte) (done int, empty uint64)

//go:noescape
func addRowsFloat32(
	sums []float64, offsets, targets []uint32, values []float64, weights []byte,
) (done int, empty uint64)

//go:noescape
func addRowsFloat64(
	sums []float64, offsets, targets []uint32, values []float64, weights []byte,
) (done int, empty uint64)
