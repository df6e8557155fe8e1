package mail

import (
	"testing"
	"time"
)

func TestTheWayFollowsTheFigures(t *testing.T) {
	const vertices, arcs, ms = 1 << 20, 16 << 20, time.Millisecond
	// Each case changes a superstep in which a fiftieth of the arcs carry a plain broadcast.
	usual := figures{
		workers: 2, alone: true, words: vertices / 64, graphArcs: arcs, listLimit: 16 << 10, callCost: 1, mayPull: true,
		arcs: arcs / 50, channels: 1, plain: true, liveVertices: vertices, liveArcs: arcs, boxLimit: arcs,
	}
	search := func(f *figures) { f.plain, f.adding, f.mayPull, f.mayPutOff = false, true, false, true }
	few := func(f *figures) { f.arcs = 1000 }
	all := func(f *figures) { f.arcs = arcs }
	for _, c := range []struct {
		name   string
		first  func(*figures)
		change func(*figures)
		want   way
	}{
		{"some senders", nil, nil, pushed},
		{"all senders", all, nil, pulled},
		{"all senders, without memory to pull", all, func(f *figures) { f.mayPull = false }, pushed},
		{"all senders, before an edit", all, func(f *figures) { f.editing = true }, pushed},
		{"all senders, told to push", all, func(f *figures) { f.direction = Push }, pushed},
		{"a few senders, told to pull", few, func(f *figures) { f.direction = Pull }, pulled},
		{"no senders, told to pull", nil, func(f *figures) { f.direction, f.arcs, f.listLimit = Pull, 0, 0 }, pushed},
		{"a fifth of the senders", nil, func(f *figures) { f.arcs = arcs / 5 }, pushed},
		{"a fifth of the senders, on ranks", nil, func(f *figures) { f.arcs, f.alone = arcs/5, false }, pulled},
		{"a fifth of the senders, spilling", nil, func(f *figures) { f.arcs, f.boxLimit = arcs/5, arcs/10 }, pulled},
		{"a fifth of a search", nil, func(f *figures) { f.arcs, f.firstSettles = arcs/5, true }, pulled},
		{"the end of a search", nil, func(f *figures) { f.liveVertices, f.liveArcs = 1000, 4000 }, pulled},
		{"the start of a search", nil, func(f *figures) { f.firstSettles, f.mayPushOnce = true, true }, pushedOnce},
		{"the same on two channels", nil, func(f *figures) {
			f.firstSettles, f.mayPushOnce, f.channels = true, true, 2
		}, pushed},
		{"a few senders", few, nil, listed},
		{"a few senders, in a run without lists", few, func(f *figures) { f.listLimit = 0 }, pushed},
		{"a few senders, and many awake", few, func(f *figures) { f.awake = vertices / 2 }, pushed},
		{"a wide frontier, slowed by bins", few, func(f *figures) { f.lastTime, f.lastCalls = 5*ms, 8000 }, listed},
		{"a few calls that compute for long", few, func(f *figures) { f.lastTime, f.lastCalls = 5*ms, 50 }, pushed},
		{"a superstep too short to share", few, func(f *figures) { f.lastTime, f.lastCalls = ms, 1 }, listed},
		{"a search by weight in RAM", search, nil, pushed},
		{"a search by weight beyond RAM", search, func(f *figures) { f.shortOfRAM = true }, pushedLight},
		{"the same with direct messages", search, func(f *figures) { f.shortOfRAM, f.direct = true, 1 }, pushed},
		{"a small step of it", search, func(f *figures) { f.shortOfRAM, f.arcs = true, 1000 }, listed},
		{"a small step with a backlog", search, func(f *figures) { f.backlog, f.arcs = true, 1000 }, pushedLight},
	} {
		f := usual
		for _, change := range []func(*figures){c.first, c.change} {
			if change != nil {
				change(&f)
			}
		}
		if got := choose(&f); got != c.want {
			t.Errorf("%s: the way is %d, want %d", c.name, got, c.want)
		}
	}
}
