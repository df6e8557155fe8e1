package boxes

import "github.com/pregel-go/pregel/internal/engine/kernel"

// A Tally counts what has been sent in a superstep: by a worker, by a rank, or by all ranks.
type Tally struct {
	// Messages counts a broadcast once for each of its arcs, and a direct message once.
	Messages int64
	// Direct counts the direct messages alone.
	Direct int64
	// Held says that messages are waiting in buckets.
	Held bool

	likeness likeness
	arcs     [kernel.Channels]int64 // the arcs of the broadcasts on each channel
	value    uint64                 // the bits of every broadcast, if all are alike
}

// A likeness says whether some broadcasts are all equal.
type likeness uint8

const (
	noBroadcasts likeness = iota
	alike
	unlike
)

// Quiet reports whether no message is left.
func (t *Tally) Quiet() bool { return t.Messages == 0 && !t.Held }

// Alike reports whether all the broadcasts are equal, and combine to that same value. A receiver that pulls them
// can then stop at its first sender, so a flood of one label costs no more than a search.
func (t *Tally) Alike() bool { return t.likeness == alike }

// Add adds another tally to this one.
func (t *Tally) Add(other *Tally) {
	t.Messages += other.Messages
	t.Direct += other.Direct
	t.Held = t.Held || other.Held
	for c, arcs := range &other.arcs {
		t.arcs[c] += arcs
	}
	t.compare(other.likeness, other.value)
}

// compare takes in the likeness of some more broadcasts.
func (t *Tally) compare(l likeness, value uint64) {
	if t.likeness == noBroadcasts {
		t.likeness, t.value = l, value
	} else if l == unlike || l == alike && value != t.value {
		t.likeness = unlike
	}
}

// CountDirect counts some direct messages.
func (t *Tally) CountDirect(n int) {
	t.Messages += int64(n)
	t.Direct += int64(n)
}

// CountBroadcasts counts some broadcasts of one channel, which together go along so many arcs.
func (t *Tally) CountBroadcasts(k *kernel.Kernel, c kernel.Channel, broadcasts kernel.Messages, arcs int) {
	if arcs == 0 {
		return
	}
	t.Messages += int64(arcs)
	t.arcs[c] += int64(arcs)
	if t.likeness != unlike && k.Alike != nil && !c.Weighted() {
		if value, same := k.Alike(broadcasts); same {
			t.compare(alike, value)
			return
		}
	}
	t.likeness = unlike
}
