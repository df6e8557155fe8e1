package flow

// A Method is an algorithm for [Maximum] and [ConnectivityBy].
type Method uint8

// The methods for a flow. Both find a flow of the greatest value, but perhaps not through the same edges.
const (
	// Automatic is serial push-relabel on a copy of the graph, which takes O(V²√E) work at worst and usually near O(E).
	// On a graph of more than 2^25 vertices and arcs it is VertexProgram.
	Automatic Method = iota
	// VertexProgram is slower, but is shared among ranks and can be saved at any superstep. It takes O(V²) supersteps
	// at worst, and usually a few times the length of the longest path that carries flow.
	VertexProgram
)

// A CutMethod is an algorithm for [MinimumCut].
type CutMethod uint8

// The methods for a cut.
const (
	// Exact finds the lightest cut there is. It is serial, and takes O(V E log V) work at worst, but a few passes over
	// the edges on most graphs. It works on a copy of the graph, which is on the disk if the budget has no room.
	Exact CutMethod = iota
	// Karger contracts edges at random, by vertex programs. It may miss the lightest cut; see [Cut.FailureChance].
	Karger
)
