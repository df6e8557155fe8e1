package kernel

import (
	"math/bits"

	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/storage/shuffle"
)

// A Sorter sorts short lists of messages. Messages with equal keys keep their order.
type Sorter struct {
	loops  Loops
	spare  Messages
	places *Places // made on first use
}

const digitBits = 11

// Places says where the next message with each value of a digit goes.
type Places [1 << digitBits]uint32

// A Digit is some bits of a receiver's distance from a first vertex.
type Digit struct{ first, shift, mask uint32 }

func (d Digit) of(to uint32) uint32 {
	return (to - d.first) >> (d.shift % 32) & d.mask % (1 << digitBits)
}

// NewSorter returns a sorter for one worker.
func (k *Kernel) NewSorter() Sorter { return Sorter{loops: k.Loops, spare: k.Kind.Type.Empty()} }

// BySender sorts messages by their senders, in place.
func (s *Sorter) BySender(messages Messages) {
	if shuffle.Ascending(messages) >= messages.Len() {
		return
	}
	sorted := s.ByReceiver(messages, 0, swapEnds(messages)+1)
	if shuffle.To(sorted) != shuffle.To(messages) {
		messages.Copy(sorted)
		s.spare = sorted
	}
	swapEnds(messages)
}

// swapEnds swaps receivers and senders, and returns the greatest of the new receivers.
func swapEnds(messages Messages) (most uint32) {
	receivers, senders := shuffle.To(messages), shuffle.From(messages)
	for i := range receivers.Len() {
		to, from := receivers.At(i), senders.At(i)
		*to, *from, most = *from, *to, max(most, *from)
	}
	return most
}

// ByReceiver sorts messages by their receivers, which must be among the size vertices from first on. It takes over the
// slice, and returns that slice or another.
func (s *Sorter) ByReceiver(messages Messages, first, size uint32) Messages {
	if messages.Len() <= 24 {
		s.loops.Insert(messages)
		return messages
	}
	if s.places == nil {
		s.places = new(Places)
	}
	// The least significant digit comes first. A digit has no more values than it pays to count.
	width, most := bits.Len32(size-1), min(bits.Len(uint(messages.Len()))+1, digitBits)
	passes := (width + most - 1) / most
	for pass := range passes {
		step := (width + passes - 1) / passes
		digit := Digit{first, uint32(pass * step), 1<<step - 1}
		clear(s.places[:digit.mask+1])
		s.spare = s.spare.Resize(messages.Len())
		s.loops.Distribute(s.spare, messages, s.places, digit)
		messages, s.spare = s.spare, messages
	}
	return messages
}

func (p *Places) sum(d Digit) {
	var sum uint32
	for digit, count := range p[:d.mask+1] {
		p[digit], sum = sum, sum+count
	}
}

func (*loops[M]) Distribute(to, from Messages, places *Places, d Digit) {
	sorted, messages := mem.Typed[Message[M]](to), mem.Typed[Message[M]](from)
	for i := range messages {
		places[d.of(messages[i].To)]++
	}
	places.sum(d)
	for i := range messages {
		place := &places[d.of(messages[i].To)]
		sorted[*place] = messages[i]
		*place++
	}
}

func (*loops[M]) Insert(untyped Messages) {
	messages := mem.Typed[Message[M]](untyped)
	for i := 1; i < len(messages); i++ {
		m, j := messages[i], i
		for ; j > 0 && messages[j-1].To > m.To; j-- {
			messages[j] = messages[j-1]
		}
		messages[j] = m
	}
}
