//go:build !purego

package kernel

// Go has no way to ask for memory without waiting for it, hence the assembly.

// addRowsAhead is [addRows] for all but the last few rows, and returns how many it did.
//
//go:noescape
func addRowsAhead(sums []float64, offsets, targets []uint32, values []float64) (done int)
