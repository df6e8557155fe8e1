package shuffle

import (
	"cmp"
	"slices"
)

// A run is records with ascending senders, in memory or still in a piece.
type run struct {
	records Records
	buffer  *buffer // the memory that the piece was loaded into
	piece   piece
	// key is the next sender, above the run's place in the order of writing.
	key uint64
}

// A merger keeps its lists between merges.
type merger struct {
	waiting, open []run
}

// EachInOrder passes a bin's records to visit in ascending order of From. Records that one lane got from one sender
// keep their order of writing. The box must be ordered.
//
// A worker goes through its own blocks in ascending order, and then through the blocks that it takes over, so a lane is
// a few long runs. Only the runs that overlap are in memory at once.
func (b *Box) EachInOrder(worker, bin int, visit func(Records)) { b.merge(worker, bin, false, visit) }

// merge is EachInOrder. If sealed is set, it passes the records of pieces as envelopes.
func (b *Box) merge(worker, bin int, sealed bool, visit func(Records)) {
	s := &b.pool.stocks[worker]
	waiting, open := b.runs(s.merge.waiting[:0], bin), s.merge.open[:0]
	s.merge.waiting = waiting
	slices.SortFunc(waiting, func(a, b run) int { return cmp.Compare(a.key, b.key) })

	for len(waiting)+len(open) > 0 {
		least, bound := leastTwo(open)
		if len(waiting) > 0 {
			if least < 0 || waiting[0].key < open[least].key {
				next := waiting[0]
				if len(waiting) > piecesAhead {
					b.pool.keepAhead(waiting[piecesAhead].piece)
				}
				if next.records.Len() == 0 {
					next.records, next.buffer = b.pool.load(s, next.piece, sealed)
				}
				open, waiting = append(open, next), waiting[1:]
				continue
			}
			bound = min(bound, waiting[0].key)
		}
		r := &open[least]
		senders, place, n := From(r.records), r.key&(1<<32-1), 1
		for n < senders.Len() && uint64(*senders.At(n))<<32|place < bound {
			n++
		}
		visit(r.records.Head(n))
		r.records = r.records.From(n)
		if n < senders.Len() {
			r.key = uint64(*senders.At(n))<<32 | place
			continue
		}
		if r.buffer != nil {
			s.unload(r.buffer)
		}
		open = slices.Delete(open, least, least+1)
	}
	s.merge.open = open
}

func (b *Box) runs(list []run, bin int) []run {
	split := func(chunk Records) {
		for chunk.Len() > 0 {
			n := Ascending(chunk)
			list = append(list, run{records: chunk.Head(n), key: uint64(*From(chunk).At(0))<<32 | uint64(len(list))})
			chunk = chunk.From(n)
		}
	}
	for i := range b.lanes {
		q := b.lanes[i].queue(bin)
		if q == nil {
			continue
		}
		for _, p := range q.spilled {
			list = append(list, run{piece: p, key: uint64(p.first)<<32 | uint64(len(list))})
		}
		for _, chunk := range q.full {
			split(chunk)
		}
		split(q.tail)
	}
	return list
}

// leastTwo returns the run with the least key, or -1, and the next least key.
func leastTwo(runs []run) (least int, next uint64) {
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
