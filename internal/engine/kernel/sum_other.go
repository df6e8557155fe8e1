//go:build !amd64 || purego

package kernel

func addRowsAhead([]float64, []uint32, []uint32, []float64) (done int) { return 0 }
