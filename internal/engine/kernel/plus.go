package kernel

import (
	"fmt"
	"reflect"

	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/storage/csr"
)

// A Plus adds the weight of an edge to a message.
type Plus[M any] func(m M, weight float64) M

// PlusFor returns how M takes the weights of a graph, or why it cannot.
func PlusFor[M any](weights csr.WeightStats) (Plus[M], error) {
	t := reflect.TypeFor[M]()
	if method, ok := t.MethodByName("PlusWeight"); ok {
		if plus, ok := reflect.TypeAssert[func(M, float64) M](method.Func); ok {
			return plus, nil
		}
	}
	zero, bits := reflect.Zero(t), 8*t.Size()
	switch {
	case zero.CanFloat() && bits == 32:
		return plusAs[M, float32], nil
	case zero.CanFloat():
		return plusAs[M, float64], nil
	case !zero.CanInt() && !zero.CanUint():
		return nil, fmt.Errorf("a weight cannot be added to a message of type %s; "+
			"use a number, or give the type a method PlusWeight(float64) %[1]s", t)
	case weights.Fraction || weights.Min < 0 && zero.CanUint() || max(weights.Max, -weights.Min) >= float64(uint64(1)<<(bits-1)):
		return nil, fmt.Errorf("a message of type %s cannot hold the weights of this graph; use float64", t)
	}
	// Addition is the same for signed and unsigned integers of one width.
	return map[uintptr]Plus[M]{8: plusAs[M, int8], 16: plusAs[M, int16], 32: plusAs[M, int32], 64: plusAs[M, int64]}[bits], nil
}

func plusAs[M any, N Number](m M, weight float64) M {
	*mem.Pun[N](&m) += N(weight)
	return m
}
