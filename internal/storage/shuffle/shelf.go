package shuffle

import "github.com/pregel-go/pregel/internal/base/mem"

// A shelf is memory outside the heap that holds pieces of sealed records. There a record takes about a quarter of what
// it costs on the heap, and the collector need not visit it. One worker may send far more than the others, so
// any stock may make a shelf while the pool as a whole has room. It keeps the shelf until the pool is closed.

const (
	// A shelf takes an eighth of its stock, within these bounds. A stock that is too small for that has no shelves.
	smallestShelf, largestShelf = 64 << 10, 4 << 20
	// leastShelved is the room that a piece takes at least, which bounds the list of pieces.
	leastShelved = 256
)

// A lane seals its records before it runs out of memory, once it has so many in all and so many for each bin. After
// that it seals fewer at a time, while they are still in the cache.
const manyLoose, manyLooseAgain, manyLooseInBin = 256 << 10, 16 << 10, 256

// largeRecord is the size from which a record is best left on the heap, where it may share its memory with others.
const largeRecord = 512

// shelving is the shelves of one lane.
type shelving struct {
	shelves [][]byte
	room    []byte // the unused end of the last shelf
	pieces  int    // how many of the lane's pieces are on the shelves
}

// burdensCollector reports whether the lane has so many small records with pointers that sealing them takes less time
// than the collector would spend on them.
func (l *Lane) burdensCollector() bool {
	many := l.loose >= manyLooseInBin*len(l.used) && (l.loose >= manyLoose || l.pieces > 0 && l.loose >= manyLooseAgain)
	return many && l.box.pool.quick && l.held < int64(l.loose)*largeRecord && l.shelfSize() >= smallestShelf
}

func (l *Lane) shelfSize() int { return int(min(l.stock.limit/8, largestShelf)) }

// shelve returns a copy on a shelf of the bytes of a piece, or nil if the piece must go to scratch space.
func (l *Lane) shelve(data []byte) *[]byte {
	size, s := max(len(data), leastShelved), &l.shelving
	if l.box.pool.kind.Flat() || size > len(s.room) && !l.addShelf(size) {
		return nil
	}
	shelved := s.room[:copy(s.room, data)]
	s.room = s.room[size:]
	s.pieces++
	return &shelved
}

// addShelf gives the lane an empty shelf with room for so many bytes, and reports whether it could.
func (l *Lane) addShelf(bytes int) bool {
	pool, s, size := l.box.pool, l.stock, l.shelfSize()
	// The pool counts in bytes of the heap, which cost more. The lane is about to give up all that it holds there, but
	// each stock keeps the slabs of its chunks.
	charge := int64(size) / mem.HeapCost(1)
	room := int64(len(pool.stocks))*(s.limit-s.slabBytes) + l.held
	switch last := len(s.shelves) - 1; {
	case size < max(bytes, smallestShelf):
		return false
	case last >= 0:
		l.shelving.room, s.shelves = s.shelves[last], s.shelves[:last]
	case pool.lent.Add(charge) > room:
		pool.lent.Add(-charge)
		return false
	default:
		l.shelving.room = mem.MakeDirty[byte](&pool.arena, size)
		pool.account.Charge(mem.Cost[byte](size))
	}
	l.shelving.shelves = append(l.shelving.shelves, l.shelving.room)
	return true
}

// unshelve gives up some pieces. The shelves can be used again once none of them holds a piece.
func (l *Lane) unshelve(pieces []piece) {
	for _, p := range pieces {
		if p.shelved != nil {
			l.shelving.pieces--
		}
	}
	if l.shelving.pieces == 0 {
		l.clearShelves()
	}
}

func (l *Lane) clearShelves() {
	if len(l.shelving.shelves) > 0 {
		l.stock.shelves = append(l.stock.shelves, l.shelving.shelves...)
		l.shelving = shelving{}
	}
}
