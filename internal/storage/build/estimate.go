package build

import "math"

// Size holds the figures of a graph that decide how much disk it needs.
type Size struct {
	Vertices, Edges int64
	WeightBytes     int   // bytes of each weight, as it is stored
	LabelBytes      int64 // bytes of all labels, counting every mention
}

// Disk is an estimate of disk space in bytes. It assumes a graph without locality, which is the worst case.
type Disk struct {
	Store int64
	Peak  int64 // scratch space and the store together, when little fits in memory
}

// EstimateDisk returns how much disk building a graph takes.
func EstimateDisk(s Size) Disk {
	vertices, arcs := float64(max(s.Vertices, 1)), 2*float64(s.Edges)
	// A gap takes as many bits as its logarithm, and three more for the widest gap of its group and the group's width.
	gap := (math.Log2(max(vertices*vertices/max(arcs, 1), 1)) + 3) / 8
	store := arcs*(gap+float64(s.WeightBytes)) + 24*vertices + float64(s.LabelBytes)*min(vertices/max(arcs, 1), 1)

	// Both arcs of every edge are in scratch space at once, and leave as the store grows.
	weight := float64(s.WeightBytes)
	if s.WeightBytes == 1 || s.WeightBytes == 2 {
		weight++ // such a weight is sorted as a float32
	}
	sorting := arcs * (math.Ceil(math.Log2(vertices+1)/8) + 2 + weight)
	reading := float64(s.LabelBytes) + arcs*(9+weight/2) // the labels' lengths, and the log
	if s.LabelBytes == 0 {
		reading = 0
	}
	return Disk{Store: int64(store), Peak: int64(1.1 * max(sorting+16*vertices, reading, store))}
}

// WithColumns returns the estimate with columns added. The columns take the given bytes together, and ofEdges of them
// belong to the edges.
func (d Disk) WithColumns(ofEdges int, edges, bytes int64) Disk {
	// An arc has its row while it is sorted, then a claim, and an answer. A cell in the log has its row and a tag.
	const arc, cell = 4 + 7 + 7, 4
	d.Store, d.Peak = d.Store+bytes, d.Peak+2*bytes
	if ofEdges > 0 {
		d.Peak += edges * (2*arc + int64(ofEdges)*cell)
	}
	return d
}
