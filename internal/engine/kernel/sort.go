package kernel

import (
	"cmp"
	"math/bits"
	"slices"
)

// A Sorter sorts short lists of messages, and keeps the order of equals.
type Sorter[M any] struct {
	spare  []Message[M]
	counts [1 << digitBits]uint32
}

const digitBits = 11

// BySender sorts by From.
func (s *Sorter[M]) BySender(messages []Message[M]) []Message[M] {
	swap := func(messages []Message[M]) (most uint32) {
		for i := range messages {
			m := &messages[i]
			m.To, m.From, most = m.From, m.To, max(most, m.From)
		}
		return most
	}
	if !slices.IsSortedFunc(messages, func(a, b Message[M]) int { return cmp.Compare(a.From, b.From) }) {
		messages = s.ByReceiver(messages, 0, swap(messages)+1)
		swap(messages)
	}
	return messages
}

// ByReceiver sorts by To, which must be one of the size numbers from first on. It
// takes over the slice, and returns that or another.
func (s *Sorter[M]) ByReceiver(messages []Message[M], first, size uint32) []Message[M] {
	if len(messages) <= 24 {
		insertionSort(messages)
		return messages
	}
	// Least digit first. A digit has no more values than it pays to count.
	width, most := bits.Len32(size-1), min(bits.Len(uint(len(messages)))+1, digitBits)
	passes := (width + most - 1) / most
	for pass := range passes {
		step := (width + passes - 1) / passes
		s.spare = slices.Grow(s.spare[:0], len(messages))[:len(messages)]
		s.distribute(s.spare, messages, first, uint(pass*step), 1<<step-1)
		messages, s.spare = s.spare, messages
	}
	return messages
}

func (s *Sorter[M]) distribute(to, from []Message[M], first uint32, shift uint, mask uint32) {
	counts := &s.counts
	shift, mask = shift%32, mask%uint32(len(counts))
	clear(counts[:mask+1])
	for i := range from {
		counts[(from[i].To-first)>>shift&mask]++
	}
	var sum uint32
	for digit, count := range counts[:mask+1] {
		counts[digit], sum = sum, sum+count
	}
	for i := range from {
		place := &counts[(from[i].To-first)>>shift&mask]
		to[*place] = from[i]
		*place++
	}
}

func insertionSort[M any](messages []Message[M]) {
	for i := 1; i < len(messages); i++ {
		m, j := messages[i], i
		for ; j > 0 && messages[j-1].To > m.To; j-- {
			messages[j] = messages[j-1]
		}
		messages[j] = m
	}
}
