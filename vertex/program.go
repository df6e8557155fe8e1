// Package vertex is what the author of a vertex program sees.
//
// A program is a type with a Compute method. A run is a series of supersteps;
// in each, Compute is called for every vertex that is awake or has messages. A
// message sent in one superstep is read in the next. A vertex that has voted to
// halt sleeps until a message comes, and the run ends when all are asleep and
// nothing is in flight. Package bsp runs programs.
//
// Vertices are computed concurrently, and a run may be moved to disk or resumed
// in another process. So Compute must change nothing but its own vertex: all
// that outlives a call goes in the vertex's value, a message, an [Aggregator],
// a [Board], [Sets], or master state (see [Keep]). A program that keeps to this gives
// the same result on every run, whatever the workers and the memory.
package vertex

import "github.com/pregel-go/pregel/graph"

// An ID is a vertex of the graph being computed. It is a dense index, not the
// name that the vertex has in its file.
type ID = graph.ID

// A Program computes vertices that hold a V and exchange messages of type M.
// Both may be any type made of numbers, strings, slices, maps, pointers and
// structs; those without pointers are the fastest.
//
// A program may also have the methods of [Combining], [Prioritized], [Ascending],
// [Preparing] and [Mastering].
type Program[V, M any] interface {
	// Compute advances one vertex by one superstep. It may reorder the messages, but
	// neither they nor v may be kept after it returns.
	//
	// The messages come in a fixed order: broadcasts along out-edges, then along
	// in-edges, then the same two plus weights, then times weights, then direct messages;
	// each group by the sender's ID, and in the order sent.
	Compute(v *Vertex[V, M], messages []M)
}

// A Combining program gets at most one message per superstep: those sent to the
// vertex, folded from the left in their usual order. This is much faster than
// a list.
type Combining[M any] interface {
	Combiner() Combiner[M]
}

// A Prioritized program has its messages, once combined, held in buckets. A
// bucket is opened when every vertex has halted and no message of a lower one
// is left; from then on its messages, and any lower, are delivered as usual.
// Messages released together come in the order in which they were held.
type Prioritized[M any] interface {
	// Bucket is called concurrently, and must depend on the message alone.
	Bucket(message M) int
}

// An Ascending program is a [Prioritized] one that says whether a greater message
// never has a lower bucket. If so, and its combiner is [Improving] over floating-point
// numbers, the engine can put off following heavy edges. On a graph larger than the
// machine's memory, that saves most passes over the disk.
type Ascending interface {
	BucketsAscend() bool
}

// A Preparing program makes its aggregators, boards and master state, and asks for its columns, at the
// start of each run. It must make the same ones, in the same order, every time.
// The method may instead return an error, which fails the run as [Setup.Fail] does.
type Preparing interface {
	Setup(s *Setup)
}

// A Mastering program is called after each superstep, while no vertex is being
// computed and with that superstep's aggregators and boards up to date.
type Mastering interface {
	Master(m *Master)
}
