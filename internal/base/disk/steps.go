package disk

import "io/fs"

// An Op is a step on the way to the disk.
type Op string

// The steps. The last two have already happened when they are announced.
const (
	Create  Op = "create"
	Write   Op = "write"
	Sync    Op = "sync"
	Rename  Op = "rename"
	Written Op = "written" // a range of a file of pages
	Sealed  Op = "sealed"  // a directory, whose files are complete
)

// Interpose is nil but in tests, which set it to watch steps and make them fail.
var Interpose func(op Op, path string, r Range) error

// Announce tells Interpose of a step, which is not to be taken if there is an error.
func Announce(op Op, path string, r Range) error {
	if Interpose != nil {
		if err := Interpose(op, path, r); err != nil {
			return &fs.PathError{Op: string(op), Path: path, Err: err}
		}
	}
	return nil
}

// take announces a step, and takes it.
func take(op Op, path string, step func() error) error {
	if err := Announce(op, path, Range{}); err != nil {
		return err
	}
	return step()
}
