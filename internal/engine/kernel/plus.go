package kernel

import (
	"fmt"
	"reflect"

	"github.com/pregel-go/pregel/internal/storage/csr"
)

// findPlus sets a func(M, float64) M to how M takes the weights of a graph, or returns why it cannot.
func findPlus(plus reflect.Value, weights csr.WeightStats) error {
	t := plus.Type().In(0)
	if method, ok := t.MethodByName("PlusWeight"); ok && method.Type == plus.Type() {
		plus.Set(method.Func)
		return nil
	}
	var adder reflect.Value
	switch zero, bits := reflect.Zero(t), 8*t.Size(); {
	case zero.CanFloat():
		adder = floatAdders[bits]
	case !zero.CanInt() && !zero.CanUint():
		return fmt.Errorf("a weight cannot be added to a message of type %s; "+
			"use a number, or give the type a method PlusWeight(float64) %[1]s", t)
	case weights.Fraction || weights.Min < 0 && zero.CanUint() || max(weights.Max, -weights.Min) >= float64(uint64(1)<<(bits-1)):
		return fmt.Errorf("a message of type %s cannot hold the weights of this graph; use float64", t)
	case zero.CanInt():
		adder = intAdders[bits]
	default:
		adder = uintAdders[bits]
	}
	// A named number is passed as its underlying type is, so one function serves all of those.
	reflect.NewAt(adder.Type(), plus.Addr().UnsafePointer()).Elem().Set(adder)
	return nil
}

// The adders, by the bits of their type.
var (
	floatAdders = map[uintptr]reflect.Value{32: adder[float32](), 64: adder[float64]()}
	intAdders   = map[uintptr]reflect.Value{8: adder[int8](), 16: adder[int16](), 32: adder[int32](), 64: adder[int64]()}
	uintAdders  = map[uintptr]reflect.Value{8: adder[uint8](), 16: adder[uint16](), 32: adder[uint32](), 64: adder[uint64]()}
)

func adder[N Number]() reflect.Value {
	return reflect.ValueOf(func(m N, weight float64) N { return m + N(weight) })
}
