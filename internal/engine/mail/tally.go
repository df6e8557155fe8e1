package mail

import "github.com/pregel-go/pregel/internal/engine/kernel"

// A Tally is what has been sent in a superstep: by a worker, a rank, or all.
type Tally struct {
	Messages int64                  // a broadcast counts once for each edge
	sent     int64                  // direct messages
	arcs     [kernel.Channels]int64 // of broadcasts
	likeness likeness
	held     bool   // messages wait in buckets
	value    uint64 // of the broadcasts, if they are alike
}

// A likeness says whether broadcasts are all equal. A flood of one label is
// then pulled like a search, stopping at the first sender.
type likeness uint8

const (
	unseen likeness = iota
	alike
	unlike
)

// Quiet reports whether no message is left.
func (t *Tally) Quiet() bool { return t.Messages == 0 && !t.held }

// Add adds another's tally.
func (t *Tally) Add(other *Tally) {
	t.Messages, t.sent, t.held = t.Messages+other.Messages, t.sent+other.sent, t.held || other.held
	for i, arcs := range &other.arcs {
		t.arcs[i] += arcs
	}
	t.see(other.likeness, other.value)
}

func (t *Tally) see(l likeness, value uint64) {
	if t.likeness == unseen {
		t.likeness, t.value = l, value
	} else if l == unlike || l == alike && value != t.value {
		t.likeness = unlike
	}
}

// send notes direct messages.
func (t *Tally) send(n int) { t.Messages, t.sent = t.Messages+int64(n), t.sent+int64(n) }

// count notes broadcasts that go along so many arcs.
func (t *Tally) count(k *kernel.Kernel, channel kernel.Channel, made kernel.Messages, arcs int) {
	if arcs == 0 {
		return
	}
	t.Messages, t.arcs[channel] = t.Messages+int64(arcs), t.arcs[channel]+int64(arcs)
	if t.likeness != unlike && k.Alike != nil && !channel.Weighted() {
		if value, same := k.Alike(made); same {
			t.see(alike, value)
			return
		}
	}
	t.likeness = unlike
}
