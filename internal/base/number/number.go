// Package number writes numbers as every output of the module does, and reads numbers as other tools write them.
package number

import (
	"bytes"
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

// Whole reads a whole number of at least 0 as pandas, R and NumPy spell it: 2, 2.0 or 2e+00. It refuses leading zeros,
// as they make an id such as 007 text.
func Whole(text []byte) (n uint64, ok bool) {
	digits, exponent := text, 0
	if at := bytes.IndexAny(text, "eE"); at >= 0 {
		var err error
		if exponent, err = strconv.Atoi(string(text[at+1:])); err != nil || exponent > 19 || exponent < -40 {
			return 0, false
		}
		digits = text[:at]
	}
	whole, fraction, pointed := bytes.Cut(digits, []byte("."))
	if len(whole) == 0 || len(whole) > 1 && whole[0] == '0' || pointed && len(fraction) == 0 {
		return 0, false
	}
	if exponent != 0 && whole[0] == '0' { // such as the hash 0e12
		return 0, false
	}
	for i := range max(len(whole)+len(fraction), len(whole)+exponent) {
		digit := uint64(0)
		if i < len(whole) {
			digit = uint64(whole[i] - '0')
		} else if i-len(whole) < len(fraction) {
			digit = uint64(fraction[i-len(whole)] - '0')
		}
		switch {
		case i >= len(whole)+exponent && digit == 0:
		case i >= len(whole)+exponent || digit > 9 || n > (math.MaxUint64-digit)/10:
			return 0, false
		default:
			n = 10*n + digit
		}
	}
	return n, true
}
