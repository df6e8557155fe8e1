package csr

// The arcs of one side are numbered through all blocks and tiles. That number is an arc's place in a column.

// FirstArcs returns the place of each block's first arc, followed by the number of all arcs. It is given the number of
// arcs in each block.
func FirstArcs(arcs []uint64) []uint64 {
	firsts := make([]uint64, len(arcs)+1)
	for block, n := range arcs {
		firsts[block+1] = firsts[block] + n
	}
	return firsts
}

func (r *Rows) firstArcs() []uint64 {
	r.numbered.Do(func() { r.firsts = FirstArcs(r.Arcs) })
	return r.firsts
}

// Places returns the range of the places of a block's arcs.
func (r *Rows) Places(block int) (lo, hi uint64) {
	firsts := r.firstArcs()
	return firsts[block], firsts[block+1]
}

// FirstArc returns the place at which the arcs of a vertex start.
func (g *Graph) FirstArc(side Side, v uint32) uint64 {
	rows, block := g.Rows(side), g.Layout.Block(v)
	lo, _ := placesIn(rows.firstArcs()[block], rows.Tiles(block), v)
	return lo
}

// placesIn returns the range of the places of a vertex's arcs, given the first place and the outline of its block.
func placesIn(first uint64, outline []Tile, v uint32) (lo, hi uint64) {
	n := 0
	for i := range outline {
		t := &outline[i]
		if t.First+uint32(t.Rows()) <= v {
			first += uint64(t.ArcCount())
			continue
		}
		start, end := t.Locate(v)
		first, n = first+uint64(start), n+end-start
	}
	return first, first + uint64(n)
}
