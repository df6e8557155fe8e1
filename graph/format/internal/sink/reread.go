package sink

import (
	"github.com/pregel-go/pregel/graph/format/internal/text"
	"github.com/pregel-go/pregel/internal/base/fault"
)

// Hints holds what an attempt to read the input has learnt too late to act on.
type Hints struct {
	Mixed       bool // some edges are directed and some are not
	PlainNames  bool // the labels of the vertices cannot be their names
	IndexedEnds bool // edges give the positions of their ends in the list of vertices
	WholeLists  bool // an adjacency list does not list each edge from both ends

	label sighting // the first id that is not a number
}

// A RereadError says that the input was misread from its start. A file is read again with the hints. A stream
// cannot be, so its read fails with the cause.
type RereadError struct {
	Cause *text.Error
	Hints Hints
}

// Error returns the message of the cause.
func (e *RereadError) Error() string { return e.Cause.Error() }

// Unwrap returns the cause.
func (e *RereadError) Unwrap() error { return e.Cause }

// Reread throws a [*RereadError] whose hints are the current hints as changed by learn.
func (g *Graph) Reread(learn func(*Hints), cause *text.Error) {
	again := &RereadError{cause, g.Hints}
	learn(&again.Hints)
	fault.Check(again)
}
