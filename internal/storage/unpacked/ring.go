package unpacked

// A ring decides which entries stay in a buffer, and where. It does no I/O, and never touches the buffer.
//
// Entries are placed one after another, round and round, so the oldest makes way for the newest. That suits a search:
// the blocks that its frontier reached longest ago are the blocks that it has left behind.
type ring struct {
	size    int
	next    int     // the offset at which the newest entry ends
	entries []entry // oldest first
}

type entry struct{ key, offset int }

// place returns the offset for a new entry, which must not be larger than the buffer. It shows to evict the key of
// each entry that has to make way.
func (r *ring) place(key, size int, evict func(key int)) (offset int) {
	if r.next+size > r.size { // The rest of this round stays empty.
		r.evictUpTo(r.size, evict)
		r.next = 0
	}
	offset = r.next
	r.evictUpTo(offset+size, evict)
	r.next += size
	r.entries = append(r.entries, entry{key, offset})
	return offset
}

// evictUpTo evicts the entries of the last round that start before an offset.
func (r *ring) evictUpTo(end int, evict func(key int)) {
	for len(r.entries) > 0 && r.entries[0].offset >= r.next && r.entries[0].offset < end {
		evict(r.entries[0].key)
		r.entries = r.entries[1:]
	}
}
