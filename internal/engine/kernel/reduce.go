package kernel

import "github.com/pregel-go/pregel/internal/base/mem"

func (l *loops[M]) Reduce(messages Messages) Messages {
	sorted := mem.Typed[Message[M]](messages)
	if len(sorted) == 0 {
		return messages
	}
	n, last := 1, sorted[0].To
	if l.stopsEarly {
		for _, m := range sorted[1:] {
			sorted[n] = m
			n, last = n+oneIf(m.To != last), m.To
		}
		return messages.Head(n)
	}
	for i := 1; i < len(sorted); i++ {
		switch kept, m := &sorted[n-1], &sorted[i]; {
		case m.To != kept.To:
			sorted[n] = *m
			n++
		case l.into != nil:
			l.into(&kept.Value, &m.Value)
		default:
			kept.Value = l.combine(kept.Value, m.Value)
		}
	}
	return messages.Head(n)
}

func reduceImproving[M Number](messages Messages, bests mem.Slice) Messages {
	sorted, best := mem.Typed[Message[M]](messages), mem.Typed[M](bests)
	n, last := 0, ^uint32(0)
	for _, m := range sorted {
		if m.Value < best[m.To] {
			n -= oneIf(m.To == last)
			best[m.To], sorted[n], last = m.Value, m, m.To
			n++
		}
	}
	return messages.Head(n)
}
