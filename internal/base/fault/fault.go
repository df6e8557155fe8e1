// Package fault carries an error up through code that has no way to return it.
//
// A damaged page is found in the middle of a loop over edges, perhaps below a user's Compute. Returning errors from
// there would cost every loop a branch and every program its simplicity. So the error is thrown, which means that it
// travels as a panic of a known type, and each entry point of the module turns the panic back into an error.
package fault

import (
	"errors"
	"fmt"

	"github.com/pregel-go/pregel/internal/base/disk"
)

// ErrDamaged is wrapped by every error that reports corrupt or missing data.
var ErrDamaged = errors.New("damaged")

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

// New returns an error that is ready to be thrown.
func New(text string) Thrown { return Thrown{errors.New(text)} }

// Catch stores a thrown error in *err. It must be deferred. Other panics go on.
func Catch(err *error) { Store(recover(), err) }

// Store stores a thrown error in *err, for a caller that has called recover itself and passes the result as cause. Any
// other cause but nil panics again.
func Store(cause any, err *error) {
	if thrown := Explain(cause); thrown != nil {
		*err = thrown
	} else if cause != nil {
		panic(cause)
	}
}

// Explain returns the error that a panic's value carries, or nil if the panic is a bug. A failed read of a mapped file
// also carries an error, in a goroutine that has called [runtime/debug.SetPanicOnFault].
func Explain(cause any) error {
	switch cause := cause.(type) {
	case Thrown:
		return cause.error
	case interface{ Addr() uintptr }:
		if path, found := disk.MappedAt(cause.Addr()); found {
			return fmt.Errorf("%s is %w: it has been cut short, or the disk cannot read it", path, ErrDamaged)
		}
	}
	return nil
}
