// Package partitioner decides which worker owns which block of vertices.
//
// A block is a run of at most 4096 consecutive vertices, cut short where the vertices have many edges. Owning whole
// blocks gives a worker whole cache lines and bitmap words, so delivery takes no locks. A worker that runs out of its
// own blocks takes over the blocks of other workers, and the choice of partitioner never changes a result.
package partitioner

import (
	"encoding/binary"

	"github.com/cespare/xxhash/v2"
)

// A Partitioner returns the owner of one of a graph's blocks: a number from 0
// to owners-1 that depends on nothing but the arguments.
type Partitioner func(block, blocks, owners int) int

// EvenHash deals blocks like cards, one to each owner, and starts each round at an owner that [Hash] picks. So every
// stretch of the graph is shared evenly, which matters among the ranks of a cluster, as ranks cannot take over each
// other's blocks. EvenHash is the default.
func EvenHash(block, blocks, owners int) int {
	return (Hash(block/owners, blocks, owners) + block) % owners
}

// Hash scatters blocks by their xxhash, which evens out work that is
// concentrated in one part of the graph, as far as chance does.
func Hash(block, _, owners int) int {
	var key [8]byte
	binary.LittleEndian.PutUint64(key[:], uint64(block))
	return int(xxhash.Sum64(key[:]) % uint64(owners))
}

// Range gives each owner one run of consecutive blocks, which keeps neighbours
// together on graphs whose ids follow their geometry.
func Range(block, blocks, owners int) int {
	return int(int64(block) * int64(owners) / int64(blocks))
}
