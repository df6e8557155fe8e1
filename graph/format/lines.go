package format

import (
	"bytes"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/pregel-go/pregel/internal/base/fault"
)

// lines is whole lines of a file, being parsed.
type lines struct {
	file   string
	rest   []byte
	number int64 // of the line last taken
}

// next takes a line, without the blanks around it.
func (l *lines) next() (line []byte, ok bool) {
	if len(l.rest) == 0 {
		return nil, false
	}
	line, l.rest, _ = bytes.Cut(l.rest, []byte{'\n'})
	l.number++
	return trim(line), true
}

// fail throws an error about the line last taken.
func (l *lines) fail(format string, args ...any) {
	fault.Check(&SyntaxError{File: l.file, Line: l.number, Problem: fmt.Sprintf(format, args...)})
}

func isBlank(c byte) bool { return c == ' ' || c == '\t' || c == '\r' }

func isDigit(c byte) bool { return c-'0' <= 9 }

// wideBlanks come from web pages and from files that were joined end to end.
var wideBlanks = [][]byte{[]byte("\u00a0"), utf8Mark, []byte("\u200b")}

func trim(b []byte) []byte {
	for len(b) > 0 && isBlank(b[0]) {
		b = b[1:]
	}
	for len(b) > 0 && isBlank(b[len(b)-1]) {
		b = b[:len(b)-1]
	}
	if len(b) > 1 && b[0]|b[len(b)-1] >= 0x80 {
		for _, blank := range wideBlanks {
			if rest := bytes.TrimSuffix(bytes.TrimPrefix(b, blank), blank); len(rest) < len(b) {
				return trim(rest)
			}
		}
	}
	return b
}

// cutWord splits off the first word, which is empty if there is none.
func cutWord(b []byte) (word, rest []byte) {
	lo := 0
	for lo < len(b) && isBlank(b[lo]) {
		lo++
	}
	hi := lo
	for hi < len(b) && !isBlank(b[hi]) {
		hi++
	}
	return b[lo:hi], b[hi:]
}

// words splits a line at its blanks, reusing the given slice.
func words(into [][]byte, line []byte) [][]byte {
	into = into[:0]
	for word, rest := cutWord(line); len(word) > 0; word, rest = cutWord(rest) {
		into = append(into, word)
	}
	return into
}

// show quotes a field for an error, shortened if it is long.
func show(field []byte) string {
	if len(field) > 60 {
		return strconv.Quote(string(field[:50])) + "..."
	}
	return strconv.Quote(string(field))
}

// abridge returns a field in UTF-8, shortened if it is long.
func abridge(field []byte) string {
	if text := asUTF8(field); len(text) <= 60 {
		return text
	}
	return strings.ToValidUTF8(asUTF8(field)[:50], "") + "..."
}

// parseCount parses decimal digits.
func parseCount(b []byte) (n uint64, ok bool) {
	for _, c := range b {
		digit := uint64(c - '0')
		if digit > 9 || n > (math.MaxUint64-digit)/10 {
			return 0, false
		}
		n = n*10 + digit
	}
	return n, len(b) > 0
}

// parseID parses a name that would be printed again exactly as it is written.
func parseID(b []byte) (id uint64, ok bool) {
	if len(b) > 1 && b[0] == '0' {
		return 0, false
	}
	return parseCount(b)
}

func isID(b []byte) bool {
	_, ok := parseID(b)
	return ok
}

// parseReal parses a decimal number, or the name of one that is not finite.
func parseReal(b []byte) (x float64, ok bool) {
	if n, ok := parseCount(b); ok {
		return float64(n), true
	}
	if bytes.ContainsAny(b, "xX_") {
		return 0, false
	}
	x, err := strconv.ParseFloat(string(b), 64)
	return x, err == nil || math.IsInf(x, 0)
}

// count parses a field that must be a whole number.
func (l *lines) count(field []byte, what string) uint64 {
	n, ok := parseCount(field)
	if !ok {
		l.fail("%s %s is not a whole number", what, show(field))
	}
	return n
}

// vertex parses a field that must be a vertex from 1 to n.
func (l *lines) vertex(field []byte, n uint64) uint64 {
	v := l.count(field, "vertex")
	if v < 1 || v > n {
		l.fail("vertex %d is outside the declared range 1 to %d", v, n)
	}
	return v
}

// weight parses a field that must be a finite number.
func (l *lines) weight(field []byte) float64 {
	w, ok := parseReal(field)
	if !ok || math.IsNaN(w) {
		l.fail("weight %s is not a number", show(field))
	}
	if math.IsInf(w, 0) {
		l.fail("weight %s is not finite", show(field))
	}
	return w
}
