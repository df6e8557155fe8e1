// Package text turns the bytes of a file into lines, fields and tokens. It undoes compression and encodings, cuts a
// file into chunks that workers parse in parallel, and parses plain numbers.
//
// Failures are thrown with package fault. A place in the input that cannot be read is thrown as an [*Error].
package text

import (
	"bytes"
	"fmt"
	"math"

	"github.com/pregel-go/pregel/internal/base/fault"
)

// An Error is a place in a file that cannot be read. Callers of the module see it as a format.SyntaxError.
type Error struct {
	File    string
	Line    int64 // counted from 1, or 0 if the file as a whole is at fault
	Problem string
}

// Error returns the file, the line if there is one, and the problem.
func (e *Error) Error() string {
	if e.Line == 0 {
		return e.File + ": " + e.Problem
	}
	return fmt.Sprintf("%s:%d: %s", e.File, e.Line, e.Problem)
}

// Fail throws an [*Error] about a file or directory as a whole.
func Fail(name, format string, args ...any) {
	fault.Check(&Error{File: name, Problem: fmt.Sprintf(format, args...)})
}

// Attempt calls do, and returns the error that do throws, if any.
func Attempt(do func()) (err error) {
	defer fault.Catch(&err)
	do()
	return nil
}

// Lines is a run of whole lines that is being parsed. It also serves as the position that an error names.
type Lines struct {
	Name   string // the name of the file
	Rest   []byte // the lines that have not been taken
	Number int64  // the number of the line that was taken last
}

// Next takes a line, and returns it without the blanks around it. It reports false if no line is left.
func (l *Lines) Next() (line []byte, ok bool) {
	if len(l.Rest) == 0 {
		return nil, false
	}
	line, l.Rest, _ = bytes.Cut(l.Rest, []byte{'\n'})
	l.Number++
	return Trim(line), true
}

// Fail throws an [*Error] about the line that was taken last.
func (l *Lines) Fail(format string, args ...any) {
	fault.Check(&Error{File: l.Name, Line: l.Number, Problem: fmt.Sprintf(format, args...)})
}

// FailFile throws an [*Error] about the file as a whole.
func (l *Lines) FailFile(format string, args ...any) { Fail(l.Name, format, args...) }

// Count parses a field that must be a whole number. The error calls the field what.
func (l *Lines) Count(field []byte, what string) uint64 {
	n, ok := ParseCount(field)
	if !ok {
		l.Fail("%s %s is not a whole number", what, Show(field))
	}
	return n
}

// Vertex parses a field that must be a vertex from 1 to n.
func (l *Lines) Vertex(field []byte, n uint64) uint64 {
	v := l.Count(field, "vertex")
	if v < 1 || v > n {
		l.Fail("vertex %d is outside the declared range 1 to %d", v, n)
	}
	return v
}

// Weight parses a field that must be a finite number.
func (l *Lines) Weight(field []byte) float64 {
	w, ok := ParseReal(field)
	if !ok || math.IsNaN(w) {
		l.Fail("weight %s is not a number", Show(field))
	}
	if math.IsInf(w, 0) {
		l.Fail("weight %s is not finite", Show(field))
	}
	return w
}

// ExpectCount throws unless the file held as many things as it declared. What names the things, in the plural.
func (l *Lines) ExpectCount(declared, found uint64, what string) {
	hint := ""
	if found < declared {
		hint = "; the file may be cut short"
	}
	if found != declared {
		l.FailFile("%d %s were declared and %d found%s", declared, what, found, hint)
	}
}
