package format

import (
	"errors"

	"github.com/pregel-go/pregel/graph/format/internal/text"
)

// A SyntaxError is a place in a file that cannot be read.
type SyntaxError struct {
	File    string
	Line    int64 // counted from 1, or 0 if the file as a whole is at fault
	Problem string
}

// Error returns "file:line: problem", or "file: problem" if there is no line.
func (e *SyntaxError) Error() string { return (*text.Error)(e).Error() }

// publicError converts an internal package's error about a place in a file to a [*SyntaxError], and returns any
// other error as it is.
func publicError(err error) error {
	if place, ok := errors.AsType[*text.Error](err); ok {
		return (*SyntaxError)(place)
	}
	return err
}
