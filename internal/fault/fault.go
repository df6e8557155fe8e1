// Package fault carries an error up through code that has no way to return it.
//
// A damaged page is found in the middle of a loop over edges, perhaps below a
// user's Compute. Returning errors from there would cost every loop a branch
// and every program its simplicity, so the error travels as a panic of a known
// type, and each entry point of the module turns it back.
package fault

import "fmt"

// Thrown is the panic value that carries an error.
type Thrown struct{ error }

// Unwrap returns the carried error.
func (t Thrown) Unwrap() error { return t.error }

// Check throws err unless it is nil.
func Check(err error) {
	if err != nil {
		panic(Thrown{err})
	}
}

// Throwf throws a formatted error.
func Throwf(format string, args ...any) {
	panic(Thrown{fmt.Errorf(format, args...)})
}

// Catch stores a thrown error in *err. It must be deferred. Other panics go on.
func Catch(err *error) {
	switch cause := recover().(type) {
	case nil:
	case Thrown:
		*err = cause.error
	default:
		panic(cause)
	}
}
