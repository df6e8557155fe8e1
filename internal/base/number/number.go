// Package number writes numbers as every output of the module does.
package number

import (
	"math"
	"strconv"
)

// Append appends the shortest form of x that reads back exactly. A whole
// number has no exponent, and an infinite one is "Infinity" or "-Infinity".
func Append(b []byte, x float64) []byte {
	switch {
	case math.IsInf(x, 1):
		return append(b, "Infinity"...)
	case math.IsInf(x, -1):
		return append(b, "-Infinity"...)
	case math.Abs(x) < 1<<53 && x == math.Trunc(x):
		return strconv.AppendInt(b, int64(x), 10)
	case math.Abs(x) >= 1:
		return strconv.AppendFloat(b, x, 'f', -1, 64)
	}
	return strconv.AppendFloat(b, x, 'g', -1, 64)
}
