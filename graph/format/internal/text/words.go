package text

import (
	"bytes"
	"math"
	"strconv"
	"strings"
)

// IsBlank reports whether c is a space, a tab or a carriage return.
func IsBlank(c byte) bool { return c == ' ' || c == '\t' || c == '\r' }

// IsDigit reports whether c is a decimal digit.
func IsDigit(c byte) bool { return c-'0' <= 9 }

// IsComment reports whether a trimmed line starts with #, % or //.
func IsComment(line []byte) bool {
	return len(line) > 0 && (line[0] == '#' || line[0] == '%' || bytes.HasPrefix(line, []byte("//")))
}

// wideBlanks are the blanks of several bytes that come from web pages and from files joined end to end.
var wideBlanks = [][]byte{[]byte("\u00a0"), utf8Mark, []byte("\u200b")}

// Trim returns b without the blanks at either end.
func Trim(b []byte) []byte {
	for len(b) > 0 && IsBlank(b[0]) {
		b = b[1:]
	}
	for len(b) > 0 && IsBlank(b[len(b)-1]) {
		b = b[:len(b)-1]
	}
	if len(b) > 1 && b[0]|b[len(b)-1] >= 0x80 {
		for _, blank := range wideBlanks {
			if rest := bytes.TrimSuffix(bytes.TrimPrefix(b, blank), blank); len(rest) < len(b) {
				return Trim(rest)
			}
		}
	}
	return b
}

// CutWord splits off the first word, which is empty if there is none.
func CutWord(b []byte) (word, rest []byte) {
	lo := 0
	for lo < len(b) && IsBlank(b[lo]) {
		lo++
	}
	hi := lo
	for hi < len(b) && !IsBlank(b[hi]) {
		hi++
	}
	return b[lo:hi], b[hi:]
}

// Words splits a line at its blanks. The result reuses the slice into.
func Words(into [][]byte, line []byte) [][]byte {
	into = into[:0]
	for word, rest := CutWord(line); len(word) > 0; word, rest = CutWord(rest) {
		into = append(into, word)
	}
	return into
}

// WithoutComment cuts a trailing comment off a field.
func WithoutComment(field []byte) []byte {
	for _, mark := range []string{" #", "\t#", " //", " %"} {
		if before, _, found := bytes.Cut(field, []byte(mark)); found {
			return Trim(before)
		}
	}
	return field
}

// Show quotes a field for an error, shortened if it is long.
func Show(field []byte) string {
	if len(field) > 60 {
		return strconv.Quote(string(field[:50])) + "..."
	}
	return strconv.Quote(string(field))
}

// Abridge returns a field in UTF-8, shortened if it is long.
func Abridge(field []byte) string {
	if text := AsUTF8(field); len(text) <= 60 {
		return text
	}
	return strings.ToValidUTF8(AsUTF8(field)[:50], "") + "..."
}

// ParseCount parses decimal digits, and reports false for anything else or for a number past 64 bits.
func ParseCount(b []byte) (n uint64, ok bool) {
	for _, c := range b {
		digit := uint64(c - '0')
		if digit > 9 || n > (math.MaxUint64-digit)/10 {
			return 0, false
		}
		n = n*10 + digit
	}
	return n, len(b) > 0
}

// ParseID parses a vertex's name as a number, if the number would be printed exactly as the name is written.
func ParseID(b []byte) (id uint64, ok bool) {
	if len(b) > 1 && b[0] == '0' {
		return 0, false
	}
	return ParseCount(b)
}

// IsID reports whether [ParseID] accepts b.
func IsID(b []byte) bool {
	_, ok := ParseID(b)
	return ok
}

// ParseReal parses a decimal number, or a word such as "inf" or "nan".
func ParseReal(b []byte) (x float64, ok bool) {
	if n, ok := ParseCount(b); ok {
		return float64(n), true
	}
	if bytes.ContainsAny(b, "xX_") {
		return 0, false
	}
	x, err := strconv.ParseFloat(string(b), 64)
	return x, err == nil || math.IsInf(x, 0)
}

// IsNumber reports whether a field is a number, with either decimal mark.
func IsNumber(field []byte) bool {
	if len(field) == 0 || !IsDigit(field[len(field)-1]) && field[len(field)-1] != '.' {
		return false
	}
	_, ok := ParseReal(bytes.ReplaceAll(bytes.ReplaceAll(field, []byte(","), nil), []byte("."), nil))
	return ok && (IsDigit(field[0]) || len(field) > 1)
}

// Itoa returns n in decimal digits.
func Itoa(n uint64) string { return strconv.FormatUint(n, 10) }
