package labels

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"slices"

	"github.com/pregel-go/pregel/internal/storage/stash"
)

// A labelRun is the distinct labels of a shard in sorted order. Each label follows its number and its length, which are
// varints.
type labelRun struct {
	pieces []stash.Item
	count  int
	text   int64

	// The remaining fields are the state of the run while it is merged.
	buffer, rest, label []byte
	number              uint64
	ended               bool
}

// A labelKey holds eight bytes of a label beside its number, so that sorting
// compares numbers in cache instead of chasing labels.
type labelKey struct{ word, number uint64 }

// A labelSorter is one worker's buffers for making runs.
type labelSorter struct {
	keys  []labelKey
	piece []byte
}

func (s *labelSorter) sort(set *labelSet, pageSize int, into *stash.Stash) labelRun {
	s.keys = s.keys[:0]
	for number := range set.ends {
		s.keys = append(s.keys, labelKey{number: uint64(number)})
	}
	sortLabels(set, s.keys, 0)
	run := labelRun{count: len(s.keys), text: int64(len(set.text))}
	for i, key := range s.keys {
		label := set.label(key.number)
		s.piece = binary.AppendUvarint(binary.AppendUvarint(s.piece, key.number), uint64(len(label)))
		s.piece = append(s.piece, label...)
		if len(s.piece) >= pageSize/16 || i == len(s.keys)-1 { // the merge holds one piece of every run
			run.pieces = append(run.pieces, into.Keep(s.piece))
			s.piece = s.piece[:0]
		}
	}
	return run
}

// sortLabels sorts labels that agree in their first depth bytes.
func sortLabels(set *labelSet, keys []labelKey, depth int) {
	if len(keys) < 16 || depth > 256 {
		slices.SortFunc(keys, func(x, y labelKey) int {
			return bytes.Compare(set.label(x.number), set.label(y.number))
		})
		return
	}
	for i := range keys {
		var word [8]byte
		label := set.label(keys[i].number)
		copy(word[:], label[min(depth, len(label)):])
		keys[i].word = binary.BigEndian.Uint64(word[:])
	}
	slices.SortFunc(keys, func(x, y labelKey) int { return cmp.Compare(x.word, y.word) })
	for lo, hi := 0, 0; lo < len(keys); lo = hi {
		for hi < len(keys) && keys[hi].word == keys[lo].word {
			hi++
		}
		if hi-lo > 1 {
			sortLabels(set, keys[lo:hi], depth+8)
		}
	}
}

// advance moves to the run's next label.
func (r *labelRun) advance(from *stash.Stash) {
	if len(r.rest) == 0 {
		r.ended = len(r.pieces) == 0
		if r.ended {
			return
		}
		r.rest, r.pieces = from.Take(r.pieces[0], &r.buffer), r.pieces[1:]
		if len(r.pieces) > 0 {
			from.Request(r.pieces[0])
		}
	}
	number, first := binary.Uvarint(r.rest)
	length, second := binary.Uvarint(r.rest[first:])
	r.number = number
	r.label = r.rest[first+second:][:length]
	r.rest = r.rest[first+second+int(length):]
}

// mergeRuns passes the labels of all runs to visit in sorted order, by a tournament.
func mergeRuns(runs []labelRun, from *stash.Stash, visit func(run int, number uint64, label []byte)) {
	winners := make([]int, 2*len(runs)) // the winning run at each node of a heap-shaped tree whose leaves are the runs
	play := func(node int) {
		a, b := winners[2*node], winners[2*node+1]
		if runs[a].ended || !runs[b].ended && bytes.Compare(runs[b].label, runs[a].label) < 0 {
			a = b
		}
		winners[node] = a
	}
	for i := range runs {
		runs[i].advance(from)
		winners[len(runs)+i] = i
	}
	for node := len(runs) - 1; node > 0; node-- {
		play(node)
	}
	for i := winners[1]; !runs[i].ended; i = winners[1] {
		visit(i, runs[i].number, runs[i].label)
		runs[i].advance(from)
		for node := (len(runs) + i) / 2; node > 0; node /= 2 {
			play(node)
		}
	}
}
