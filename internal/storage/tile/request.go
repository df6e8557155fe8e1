package tile

const (
	// TilesAhead bounds how many tiles of one block are requested before it is read. A [Reader] requests the rest
	// as it goes.
	TilesAhead = 16
	// requestGap is the number of unwanted arcs up to which reading them from a disk is quicker than skipping them.
	requestGap = 4 << 10
)

// Request starts to read the wanted rows of the tile from the disk, and returns about how many bytes it has requested.
func (t *Tile) Request(wanted *Selection, weighted bool) (bytes int64) {
	if s := t.stored; s != nil && (s.packed.Wanting() || weighted && s.weights.Wanting()) {
		t.eachRun(wanted, requestGap, func(lo, hi int) { bytes += t.requestRows(lo, hi, weighted) })
	}
	return bytes
}

// RequestRow starts to read the arcs that one vertex has in a stored tile.
func (t *Tile) RequestRow(v uint32, weighted bool) {
	t.requestRows(int(v-t.First), int(v-t.First)+1, weighted)
}

func (t *Tile) requestRows(lo, hi int, weighted bool) (bytes int64) {
	const least = 4 << 10
	s := t.stored
	if s.packed != nil {
		start, end := s.packedRange(lo, hi)
		s.packed.Request(start, end)
		bytes += int64(end-start) + least
	}
	if weighted && s.weights != nil {
		size := t.Weights.Kind.Size()
		start, end := int(t.offset(lo))*size, int(t.offset(hi))*size
		s.weights.Request(start, end)
		bytes += int64(end-start) + least
	}
	return bytes
}

// Release says that the rows of a block will not be read again for a while.
func Release(tiles []Tile) {
	for i := range tiles {
		tiles[i].release()
	}
}
