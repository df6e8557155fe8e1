//go:build !amd64 || purego

package kernel

import "github.com/pregel-go/pregel/internal/storage/csr"

func addRows([]float64, []uint32, []uint32, []float64, *csr.Weights) (done int, filled uint64) {
	return 0, 0
}
