package shuffle

import (
	"cmp"
	"slices"
)

// A run is records with ascending senders, in memory or still in a piece.
type run[T any] struct {
	records []Record[T]
	buffer  []Record[T] // that the piece was loaded into
	piece   piece
	// key is the next sender, above the run's place in the order of writing.
	key uint64
}

// A merger keeps its lists between merges.
type merger[T any] struct {
	waiting, open []run[T]
}

// EachInOrder is [Box.Each] in ascending order of From. Records that one lane
// got from one sender keep their order of writing.
//
// A worker goes through its own blocks in ascending order and then through
// those that it takes over, so a lane is a few long runs. Only the runs that
// overlap are in memory at once.
func (b *Box[T]) EachInOrder(worker, bin int, visit func([]Record[T])) {
	s := &b.pool.stocks[worker]
	waiting, open := b.runs(s.merge.waiting[:0], bin), s.merge.open[:0]
	s.merge.waiting = waiting
	slices.SortFunc(waiting, func(a, b run[T]) int { return cmp.Compare(a.key, b.key) })

	for len(waiting)+len(open) > 0 {
		least, bound := leastTwo(open)
		if len(waiting) > 0 {
			if least < 0 || waiting[0].key < open[least].key {
				next := waiting[0]
				if len(waiting) > piecesAhead {
					b.pool.keepAhead(waiting[piecesAhead].piece)
				}
				if next.records == nil {
					next.buffer = b.pool.load(s, next.piece)
					next.records = next.buffer
				}
				open, waiting = append(open, next), waiting[1:]
				continue
			}
			bound = min(bound, waiting[0].key)
		}
		r := &open[least]
		place, n := r.key&(1<<32-1), 1
		for n < len(r.records) && uint64(r.records[n].From)<<32|place < bound {
			n++
		}
		visit(r.records[:n])
		if r.records = r.records[n:]; len(r.records) > 0 {
			r.key = uint64(r.records[0].From)<<32 | place
			continue
		}
		if r.buffer != nil {
			s.unload(r.buffer)
		}
		open = slices.Delete(open, least, least+1)
	}
	s.merge.open = open
}

func (b *Box[T]) runs(list []run[T], bin int) []run[T] {
	split := func(chunk []Record[T]) {
		for len(chunk) > 0 {
			n := ascending(chunk)
			list = append(list, run[T]{records: chunk[:n], key: uint64(chunk[0].From)<<32 | uint64(len(list))})
			chunk = chunk[n:]
		}
	}
	for i := range b.lanes {
		q := b.lanes[i].queue(bin)
		if q == nil {
			continue
		}
		for _, p := range q.spilled {
			list = append(list, run[T]{piece: p, key: uint64(p.first)<<32 | uint64(len(list))})
		}
		for _, chunk := range q.full {
			split(chunk)
		}
		split(q.tail)
	}
	return list
}

// leastTwo returns the run with the least key, or -1, and the next least key.
func leastTwo[T any](runs []run[T]) (least int, next uint64) {
	least, next = -1, 1<<64-1
	for i := range runs {
		switch {
		case least < 0:
			least = i
		case runs[i].key < runs[least].key:
			least, next = i, runs[least].key
		default:
			next = min(next, runs[i].key)
		}
	}
	return least, next
}
