package where

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"math/bits"
	"time"

	"github.com/expr-lang/expr/ast"

	"github.com/pregel-go/pregel/internal/base/fault"
)

// intOperations holds the operations on int64. Each operation reports whether its result fits.
var intOperations = map[string]func(a, b int64) (result int64, fits bool){
	"+": func(a, b int64) (int64, bool) { return a + b, (a+b > a) == (b > 0) },
	"-": func(a, b int64) (int64, bool) { return a - b, (a-b < a) == (b > 0) },
	"*": func(a, b int64) (int64, bool) {
		high, low := bits.Mul64(uint64(a), uint64(b))
		return int64(low), int64(high)-(a>>63&b)-(b>>63&a) == int64(low)>>63
	},
	"%": func(a, b int64) (int64, bool) {
		if b == 0 {
			return 0, false // the exact program reports the division by zero
		}
		return a % b, true
	},
}

var wideOperations = map[string]func(result, a, b *big.Int) *big.Int{
	"+": (*big.Int).Add, "-": (*big.Int).Sub, "*": (*big.Int).Mul, "%": (*big.Int).Rem,
}

var floatOperations = map[string]func(a, b float64) float64{
	"+":  func(a, b float64) float64 { return a + b },
	"-":  func(a, b float64) float64 { return a - b },
	"*":  func(a, b float64) float64 { return a * b },
	"/":  func(a, b float64) float64 { return a / b },
	"**": math.Pow,
	"^":  math.Pow,
}

func (c *compiler) arithmetic(at ast.Node, operator string, left, right *node) *node {
	if a, b := asValue(left), asValue(right); operator != "+" || a.typ() != Text && b.typ() != Text {
		left, right = a, b
	}
	x, y := left.typ(), right.typ()
	result := dynamic
	switch whole := x == Int && y == Int && intOperations[operator] != nil; {
	case whole && !c.exact:
		return intArithmetic(intOperations[operator], left, right)
	case x.numeric() && y.numeric() && !whole && floatOperations[operator] != nil:
		return floatArithmetic(floatOperations[operator], toFloat(left, false), toFloat(right, false))
	case x == Text && y == Text && operator == "+":
		result = Text
	case whole || x == dynamic || y == dynamic || x == Empty || y == Empty || x == Time && y == Time && operator == "-":
	default:
		refuse(at, "%s is not defined on %s and %s", operator, x, y)
	}
	return boxed(at, result, strict(func(values []any) (any, error) {
		return calculate(operator, values[0], values[1])
	}), left, right)
}

func intArithmetic(operation func(a, b int64) (int64, bool), left, right *node) *node {
	return derived(Int, func(rows Rows, out *Cells) {
		a, b := left.eval(rows), right.eval(rows)
		for _, row := range rows {
			result, fits := operation(a.Ints[row], b.Ints[row])
			out.Ints[row], out.Missing[row] = result, a.Missing[row] || b.Missing[row]
			if !fits && !out.Missing[row] {
				fault.Check(errInexact)
			}
		}
	}, left, right)
}

func floatArithmetic(operation func(a, b float64) float64, left, right *node) *node {
	return derived(Float, func(rows Rows, out *Cells) {
		a, b := left.eval(rows), right.eval(rows)
		for _, row := range rows {
			result := operation(a.Floats[row], b.Floats[row])
			out.Floats[row], out.Missing[row] = result, a.Missing[row] || b.Missing[row] || math.IsNaN(result)
		}
	}, left, right)
}

// These limits keep a short expression from exhausting the memory by doubling a value again and again.
const (
	widestInt   = 1024 // bits
	longestText = 1 << 20
)

// calculate applies an operator to two canonical values, neither of which is missing.
func calculate(operator string, a, b any) (any, error) {
	if x, y := wideInt(a), wideInt(b); x != nil && y != nil && wideOperations[operator] != nil {
		if operator == "%" && y.Sign() == 0 {
			return nil, errors.New("integer divide by zero")
		}
		result := wideOperations[operator](new(big.Int), x, y)
		if result.BitLen() > widestInt {
			return nil, fmt.Errorf("an integer has over %d bits", widestInt)
		}
		return result, nil
	}
	if result := calculateTimes(operator, a, b); result != nil {
		return result, nil
	}
	if x, y := exactNumber(a), exactNumber(b); x != nil && y != nil && floatOperations[operator] != nil {
		first, _ := x.Float64()
		second, _ := y.Float64()
		return floatOperations[operator](first, second), nil
	}
	first, firstIsText := a.(string)
	second, secondIsText := b.(string)
	switch {
	case !firstIsText || !secondIsText || operator != "+":
		return nil, fmt.Errorf("%s is not defined on %s and %s", operator, typeOf(a), typeOf(b))
	case min(len(first), len(second)) > longestText:
		return nil, fmt.Errorf("two strings of over %d bytes cannot be joined", longestText)
	}
	return first + second, nil
}

// calculateTimes returns a time or a duration, or nil if the operation gives neither.
func calculateTimes(operator string, a, b any) any {
	start, fromTime := a.(time.Time)
	end, toTime := b.(time.Time)
	first, fromDuration := a.(time.Duration)
	second, toDuration := b.(time.Duration)
	factor, byInt := b.(int)
	switch {
	case operator == "-" && fromTime && toTime:
		return start.Sub(end)
	case operator == "-" && toDuration && (fromTime || fromDuration):
		return calculateTimes("+", a, -second)
	case operator == "+" && fromTime && toDuration:
		return start.Add(second)
	case operator == "+" && fromDuration && toTime:
		return end.Add(first)
	case operator == "+" && fromDuration && toDuration:
		return duration(intOperations["+"](int64(first), int64(second)))
	case operator == "*" && fromDuration && byInt:
		return duration(intOperations["*"](int64(first), int64(factor)))
	case operator == "*" && toDuration && !fromDuration:
		return calculateTimes("*", b, a)
	}
	return nil
}

// duration boxes a duration. It returns nil if the duration does not fit, and the caller then computes it as a
// float.
func duration(nanoseconds int64, fits bool) any {
	if !fits {
		return nil
	}
	return time.Duration(nanoseconds)
}

// wideInt returns the value of an integer, and nil for anything else.
func wideInt(value any) *big.Int {
	if n, ok := value.(int); ok {
		return big.NewInt(int64(n))
	}
	wide, _ := value.(*big.Int)
	return wide
}
