package disk

import "io/fs"

// An Op is a step on the way to the disk.
type Op string

// The steps. Written and Sealed have already happened when they are announced.
const (
	Create  Op = "create"
	Write   Op = "write"
	Sync    Op = "sync"
	Rename  Op = "rename"
	Written Op = "written" // a range of a file of pages
	Sealed  Op = "sealed"  // a directory, whose files are complete
)

// Interpose is nil except in tests, which set it to watch steps and to make them fail.
var Interpose func(op Op, path string, r Range) error

// Announce tells [Interpose] of a step. If Announce returns an error, the step must not be taken.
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
