package graph

// A Side is one of the two kinds of vertex in a bipartite graph, such as users and movies.
type Side uint8

// The sides.
const (
	NoSide Side = iota // The graph was not read as bipartite, or the vertex is of neither kind.
	Left               // the sources in the graph's file, or the rows of a matrix
	Right              // the targets in the graph's file, or the columns of a matrix
)

// Side returns the side of v, in constant time. A graph has sides if its reader has kept two kinds of ids apart, as
// --bipartite asks it to. Stores and derived graphs keep the sides, unless they come from [Graph.Contract].
func (g *Graph) Side(v ID) Side {
	side, _ := g.open().Half(uint32(v))
	return Side(side)
}
