package components

// A Method is an algorithm for [StrongBy].
type Method uint8

// The methods. They find the same components.
const (
	// Automatic is Tarjan's serial algorithm, which takes O(V+E) work on a copy of the graph. On a graph of more than
	// 2^25 vertices and arcs it is VertexProgram.
	Automatic Method = iota
	// VertexProgram is slower, but is shared among ranks and can be saved at any superstep. As a rule it takes O(log V)
	// rounds, each of a few passes over the edges and as many supersteps as the longest path has edges.
	VertexProgram
)
