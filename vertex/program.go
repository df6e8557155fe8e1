// Package vertex is the API for writing vertex programs. Package bsp runs them.
//
// A program is a type with a Compute method. A run is a series of supersteps. In each superstep, Compute is called
// for every vertex that is awake or has messages. A message sent in one superstep is read in the next. A vertex
// that has voted to halt sleeps until a message comes, and the run ends when all vertices are asleep and no message
// is in flight.
//
// Vertices are computed concurrently, and a run may be moved to disk or resumed in another process. So Compute must
// change nothing but its own vertex. Anything that outlives a call belongs in the vertex's value, a message, an
// [Aggregator], a [Board], [Sets], or master state (see [Keep]). A program that follows this rule gives the same
// result on every run, whatever the number of workers and the memory budget.
package vertex

import "github.com/pregel-go/pregel/graph"

// An ID identifies a vertex of the graph being computed. An ID is a dense index, and not the name that the vertex
// has in its file.
type ID = graph.ID

// A Program computes vertices that hold a value of type V and exchange messages of type M. V and M may be any types
// made of numbers, strings, slices, maps, pointers and structs. Types without pointers are the fastest.
//
// A program may also implement [Combining], [Prioritized], [Ascending], [Preparing] and [Mastering].
type Program[V, M any] interface {
	// Compute advances one vertex by one superstep. Compute may reorder the messages, but must keep neither the
	// slice nor v after it returns.
	//
	// The messages come in a fixed order, in groups. Plain broadcasts come first, then broadcasts plus weights,
	// then broadcasts times weights, and direct messages last. For each kind of broadcast, the messages sent along
	// out-edges precede the messages sent along in-edges. Within a group, messages are ordered by the sender's ID,
	// and then in the order in which they were sent.
	Compute(v *Vertex[V, M], messages []M)
}

// A Combining program gives each vertex at most one message in a superstep. The combiner folds all messages to the
// vertex from the left, in the order that [Program] describes. Combining is much faster than delivering a list of
// messages.
type Combining[M any] interface {
	// Combiner returns the combiner for the program's messages.
	Combiner() Combiner[M]
}

// A Prioritized program has its messages held in numbered buckets, after any combiner has merged them. A bucket is
// opened when every vertex has halted and no message of a lower bucket is left. From then on, the messages of that
// bucket and of all lower buckets are delivered as usual. Messages that are released together come in the order in
// which they were held.
type Prioritized[M any] interface {
	// Bucket returns the number of the bucket for a message. Bucket is called concurrently, and its result must
	// depend on the message alone.
	Bucket(message M) int
}

// An Ascending program is a [Prioritized] program that can promise that its buckets follow the order of its
// messages. If it does, and its combiner is [Improving] over floating-point numbers, the engine can put off
// following heavy edges. On a graph larger than the machine's memory, that saves most passes over the disk.
type Ascending interface {
	// BucketsAscend reports whether a greater message never has a lower bucket.
	BucketsAscend() bool
}

// A Preparing program has its Setup method called at the start of each run. Setup makes the program's aggregators,
// boards and master state, and opens its columns. Setup must make the same things, in the same order, every time.
//
// The method may also be declared to return an error, which fails the run as [Setup.Fail] does.
type Preparing interface {
	Setup(s *Setup)
}

// A Mastering program has its Master method called after each superstep. No vertex is being computed during the
// call, and the aggregators and boards hold the results of the superstep that has just ended.
type Mastering interface {
	Master(m *Master)
}
