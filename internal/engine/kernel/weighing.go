package kernel

import (
	"fmt"
	"reflect"

	"github.com/pregel-go/pregel/internal/storage/csr"
)

// A Weighing is what a broadcast does with the weights of its arcs.
type Weighing uint8

// A broadcast ignores the weights, adds them to the message, or multiplies the message by them.
const (
	Plain Weighing = iota
	Plus
	Times
	weighings
)

// operations describes the weighings that use weights.
var operations = [weighings]struct{ method, done string }{
	Plus:  {"PlusWeight", "added to"},
	Times: {"TimesWeight", "multiplied with"},
}

// findOperation sets operation, a func(M, float64) M, to the function that applies a weight to a message. It returns an
// error if M cannot take the graph's weights in that way.
func findOperation(operation reflect.Value, w Weighing, weights csr.WeightStats) error {
	t, name := operation.Type().In(0), operations[w].method
	if method, ok := t.MethodByName(name); ok && method.Type == operation.Type() {
		operation.Set(method.Func)
		return nil
	}
	var found reflect.Value
	zero, bits, largest := reflect.Zero(t), 8*t.Size(), max(weights.Max, -weights.Min)
	switch {
	case zero.CanFloat():
		found = ofFloats[bits][w]
	case !zero.CanInt() && !zero.CanUint():
		return fmt.Errorf("a weight cannot be %s a message of type %s; "+
			"use a number, or give the type a method %s(float64) %[2]s", operations[w].done, t, name)
	case weights.Fraction || weights.Min < 0 && zero.CanUint() || largest >= float64(uint64(1)<<(bits-1)):
		return fmt.Errorf("a message of type %s cannot hold the weights of this graph; use float64", t)
	case zero.CanInt():
		found = ofInts[bits][w]
	default:
		found = ofUints[bits][w]
	}
	// A named number is passed just as its underlying type is, so one function serves all types with that underlying
	// type.
	reflect.NewAt(found.Type(), operation.Addr().UnsafePointer()).Elem().Set(found)
	return nil
}

// An arithmetic is the operation of each weighing, for one type of number.
type arithmetic [weighings]reflect.Value

// These tables give the arithmetic for each size of number, in bits.
var (
	ofFloats = map[uintptr]arithmetic{32: arithmeticOf[float32](), 64: arithmeticOf[float64]()}
	ofInts   = map[uintptr]arithmetic{
		8: arithmeticOf[int8](), 16: arithmeticOf[int16](), 32: arithmeticOf[int32](), 64: arithmeticOf[int64](),
	}
	ofUints = map[uintptr]arithmetic{
		8: arithmeticOf[uint8](), 16: arithmeticOf[uint16](), 32: arithmeticOf[uint32](), 64: arithmeticOf[uint64](),
	}
)

func arithmeticOf[N Number]() arithmetic {
	return arithmetic{
		Plus:  reflect.ValueOf(func(m N, weight float64) N { return m + N(weight) }),
		Times: reflect.ValueOf(func(m N, weight float64) N { return m * N(weight) }),
	}
}
