package build

import "math"

// Size is what the disk that a graph needs depends on.
type Size struct {
	Vertices, Edges int64
	WeightBytes     int   // of each, as stored
	LabelBytes      int64 // of every mention of a label
}

// Disk is an estimate in bytes, for a graph without locality, which is the worst.
type Disk struct {
	Store int64
	Peak  int64 // of scratch space and the store together, when little fits in memory
}

// EstimateDisk returns how much disk building a graph takes.
func EstimateDisk(s Size) Disk {
	vertices, arcs := float64(max(s.Vertices, 1)), 2*float64(s.Edges)
	// A gap takes its logarithm, and three bits for its group's widest and the width.
	gap := (math.Log2(max(vertices*vertices/max(arcs, 1), 1)) + 3) / 8
	store := arcs*(gap+float64(s.WeightBytes)) + 24*vertices + float64(s.LabelBytes)*min(vertices/max(arcs, 1), 1)

	// Both arcs of every edge are in scratch space at once, and leave as the store grows.
	weight := float64(s.WeightBytes)
	if s.WeightBytes == 1 || s.WeightBytes == 2 {
		weight++ // it is sorted as a float32
	}
	sorting := arcs * (math.Ceil(math.Log2(vertices+1)/8) + 2 + weight)
	reading := float64(s.LabelBytes) + arcs*(9+weight/2) // the labels' lengths, and the log
	if s.LabelBytes == 0 {
		reading = 0
	}
	return Disk{Store: int64(store), Peak: int64(1.1 * max(sorting+16*vertices, reading, store))}
}

// WithColumns adds what columns of so many bytes take, of which some are those of the edges.
func (d Disk) WithColumns(ofEdges int, edges, bytes int64) Disk {
	// An arc has its row while it is sorted, then a claim, and an answer. A cell in the log has its row and a tag.
	const arc, cell = 4 + 7 + 7, 4
	d.Store, d.Peak = d.Store+bytes, d.Peak+2*bytes
	if ofEdges > 0 {
		d.Peak += edges * (2*arc + int64(ofEdges)*cell)
	}
	return d
}
