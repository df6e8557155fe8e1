// Package ledger holds records and looks them up by key, for readers that must remember what a file has said.
// Everything lies in a [spill.Arena], and so moves to scratch space when it outgrows its share of the budget.
package ledger

import (
	"bytes"
	"encoding/binary"
	"iter"

	"github.com/cespare/xxhash/v2"

	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/spill"
)

// A Tape is a list of records. It can be emptied, and then uses its memory again.
type Tape struct {
	arena  *spill.Arena
	chunks [][]byte
	open   int // the chunk that is being filled
	count  int
}

// A Place is where a record lies on its tape: the chunk in the high half, and the offset in the low half.
type Place uint64

// Chunks double in size, so that a small file stays small and a large one needs few mappings.
const (
	firstChunk   = 4 << 10
	largestChunk = 16 << 20
)

// NewTape returns an empty tape, which is valid until the arena is closed.
func NewTape(arena *spill.Arena) *Tape { return &Tape{arena: arena} }

// Len returns the number of records.
func (t *Tape) Len() int { return t.count }

// Add copies a record to the end of the tape.
func (t *Tape) Add(record []byte) Place {
	need := binary.MaxVarintLen32 + len(record)
	for t.open < len(t.chunks) && cap(t.chunks[t.open])-len(t.chunks[t.open]) < need {
		t.open++
	}
	if t.open == len(t.chunks) {
		size := max(min(firstChunk<<min(t.open, 16), largestChunk), need)
		t.chunks = append(t.chunks, spill.Make[byte](t.arena, size)[:0])
	}
	chunk := t.chunks[t.open]
	t.chunks[t.open] = append(binary.AppendUvarint(chunk, uint64(len(record))), record...)
	t.count++
	return Place(t.open)<<32 | Place(len(chunk))
}

// At returns a record, which is valid until the tape is emptied.
func (t *Tape) At(p Place) []byte {
	record, _ := cut(t.chunks[p>>32][uint32(p):])
	return record
}

func cut(chunk []byte) (record, rest []byte) {
	length, width := binary.Uvarint(chunk)
	return chunk[width:][:length:length], chunk[width:][length:]
}

// All yields the records in the order in which they were added.
func (t *Tape) All() iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		for _, rest := range t.chunks {
			for len(rest) > 0 {
				var record []byte
				record, rest = cut(rest)
				if !yield(record) {
					return
				}
			}
		}
	}
}

// Empty forgets every record.
func (t *Tape) Empty() {
	for i := range t.chunks {
		t.chunks[i] = t.chunks[i][:0]
	}
	t.open, t.count = 0, 0
}

// A Table is a list of entries, each with a key and a value, in which a key finds the first entry that has it.
type Table struct {
	tape    *Tape
	entries []entry
	slots   []uint64 // a hash table: the top half of a key's hash, above the number of its entry plus one
}

type entry struct{ key, value Place }

// NewTable returns an empty table, which is valid until the arena is closed.
func NewTable(arena *spill.Arena) *Table { return &Table{tape: NewTape(arena)} }

// Len returns the number of entries.
func (t *Table) Len() int { return len(t.entries) }

// Key returns the key of an entry.
func (t *Table) Key(i int) string { return string(t.tape.At(t.entries[i].key)) }

// Value returns the value of an entry. It must not be changed.
func (t *Table) Value(i int) []byte { return t.tape.At(t.entries[i].value) }

// SetValue replaces the value of entry i by a copy of value.
func (t *Table) SetValue(i int, value []byte) { t.entries[i].value = t.tape.Add(value) }

// Find returns the number of the first entry with a key.
func (t *Table) Find(key string) (i int, found bool) {
	if t.slots == nil {
		return 0, false
	}
	slot, _ := t.slotOf(key)
	return int(uint32(*slot)) - 1, *slot != 0
}

// Add appends an entry, even if another entry has the same key.
func (t *Table) Add(key string, value []byte) {
	if len(t.entries) == cap(t.entries) {
		t.grow()
	}
	t.entries = append(t.entries, entry{t.tape.Add(mem.StringBytes(key)), t.tape.Add(value)})
	if slot, hash := t.slotOf(key); *slot == 0 {
		*slot = hash<<32 | uint64(len(t.entries))
	}
}

// slotOf returns the slot that holds a key, or else the empty slot in which the key belongs.
func (t *Table) slotOf(key string) (slot *uint64, hash uint64) {
	hash = xxhash.Sum64String(key) >> 32
	for at := hash; ; at++ {
		slot = &t.slots[at&uint64(len(t.slots)-1)]
		if *slot == 0 || *slot>>32 == hash &&
			bytes.Equal(t.tape.At(t.entries[uint32(*slot)-1].key), mem.StringBytes(key)) {
			return slot, hash
		}
	}
}

func (t *Table) grow() {
	size := max(2*len(t.entries), 64)
	t.entries = append(spill.Make[entry](t.tape.arena, size)[:0], t.entries...)
	old, mask := t.slots, uint64(2*size-1)
	t.slots = spill.Make[uint64](t.tape.arena, 2*size)
	for _, slot := range old {
		at := slot >> 32
		for slot != 0 && t.slots[at&mask] != 0 {
			at++
		}
		t.slots[at&mask] |= slot
	}
}
