// Package progress reports how far the making of a graph has got. The report travels through a context to the code that
// shows it.
package progress

import (
	"context"
	"sync"
	"sync/atomic"
)

// A Phase is one part of making a graph, and its usual share of the time.
type Phase struct {
	Name  string
	Share float64
}

// The phases, in order. Turning and Writing come once for each side of the graph.
var (
	Reading    = Phase{"reading", 0.24}
	Generating = Phase{"generating", Reading.Share}
	Copying    = Phase{"copying the edges", Reading.Share}
	Numbering  = Phase{"numbering the vertices", 0.04}
	Dealing    = Phase{"sorting the edges", 0.13}
	Merging    = Phase{"merging repeated edges", 0.21}
	Turning    = Phase{"sorting the neighbours", 0.14}
	Writing    = Phase{"writing the neighbours", 0.24}
)

// Ordering comes after Merging if the vertices are ordered by locality. How long it takes is not known beforehand.
var Ordering = Phase{Name: "ordering by locality"}

// columnShare is what a column of the edges adds to the time. A column of the vertices adds little.
const columnShare = 0.14

// Placing returns the phase that sorts one column. These phases come after all others.
func Placing(ofEdges bool) Phase {
	p := Phase{Name: "sorting the columns"}
	if ofEdges {
		p.Share = columnShare
	}
	return p
}

// Part returns one of the given number of equal parts of a phase.
func (p Phase) Part(of int) Phase { return Phase{p.Name, p.Share / float64(of)} }

// A Tracker follows the phases of making a graph. It is safe for concurrent use. A nil Tracker ignores all reports.
type Tracker struct {
	done atomic.Int64

	mu     sync.Mutex
	phase  Phase
	total  int64
	input  Input
	before float64 // share of the phases that have ended
}

type key struct{}

// With returns a context in which progress goes to a new tracker.
func With(ctx context.Context) (context.Context, *Tracker) {
	t := new(Tracker)
	return context.WithValue(ctx, key{}, t), t
}

// Of returns the tracker of a context, or nil.
func Of(ctx context.Context) *Tracker {
	t, _ := ctx.Value(key{}).(*Tracker)
	return t
}

// Begin ends the current phase and starts the next, which has total units of work. The total is 0 if it is not known.
func (t *Tracker) Begin(phase Phase, total int64) {
	if t != nil {
		t.mu.Lock()
		defer t.mu.Unlock()
		t.before += t.phase.Share
		t.phase = phase
		t.total = total
		t.done.Store(0)
	}
}

// Add counts units of work.
func (t *Tracker) Add(units int64) {
	if t != nil {
		t.done.Add(units)
	}
}

// Input is what has been read so far.
type Input struct {
	Edges       int64
	WeightBytes int   // the bytes that the widest weight needs
	LabelBytes  int64 // the bytes of all labels, counting every mention
	Columns     int   // the number of columns of the edges
	CellBytes   int64 // the bytes that the columns of the edges take for one arc
}

// AddInput counts more of the input.
func (t *Tracker) AddInput(more Input) {
	if t != nil {
		t.mu.Lock()
		defer t.mu.Unlock()
		in := &t.input
		in.Edges += more.Edges
		in.LabelBytes += more.LabelBytes
		in.WeightBytes = max(in.WeightBytes, more.WeightBytes)
		in.Columns = max(in.Columns, more.Columns)
		in.CellBytes = max(in.CellBytes, more.CellBytes)
	}
}

// A State is where a tracker stands.
type State struct {
	Phase       Phase
	Done, Total int64
	Input
	Share float64 // the share of all the work that is done; 0 if that is not known
}

// State returns where the tracker stands.
func (t *Tracker) State() State {
	t.mu.Lock()
	defer t.mu.Unlock()
	s := State{Phase: t.phase, Done: t.done.Load(), Total: t.total, Input: t.input, Share: t.before}
	if s.Total > 0 {
		s.Share += s.Phase.Share * min(float64(s.Done)/float64(s.Total), 1)
	}
	s.Share /= 1 + columnShare*float64(s.Columns)
	return s
}
