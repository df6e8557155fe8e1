package bsp

import (
	"github.com/pregel-go/pregel/internal/engine/core"
	"github.com/pregel-go/pregel/internal/engine/kernel"
)

// A tally is what has been done in a superstep: by a worker, a rank, or all.
type tally[M any] struct {
	computed, awake, retired, sent int64
	due                            int // vertices or messages, in a sparse superstep
	retiredArcs                    float64
	arcs                           [core.Channels]int64
	likeness                       likeness[M]
	held                           bool // messages wait in buckets
}

func (t *tally[M]) add(other *tally[M], alike func([]kernel.Message[M], M) bool) {
	t.computed, t.awake, t.sent = t.computed+other.computed, t.awake+other.awake, t.sent+other.sent
	t.retired, t.retiredArcs, t.held = t.retired+other.retired, t.retiredArcs+other.retiredArcs, t.held || other.held
	for i, arcs := range other.arcs {
		t.arcs[i] += arcs
	}
	if l := &other.likeness; l.seen {
		t.likeness.see(l.sample[:], !l.differ, alike)
	}
}

// A likeness tracks whether broadcasts are all equal. A flood of one label is
// then pulled like a search, stopping at the first sender.
type likeness[M any] struct {
	sample       [1]kernel.Message[M]
	seen, differ bool
}

func (l *likeness[M]) see(made []kernel.Message[M], unchanged bool, alike func([]kernel.Message[M], M) bool) {
	if !l.seen && alike != nil {
		l.sample[0] = made[0]
	}
	l.seen, l.differ = true, l.differ || !unchanged || alike == nil || !alike(made, l.sample[0].Value)
}
