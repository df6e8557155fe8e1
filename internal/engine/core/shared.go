package core

import (
	"encoding/binary"
	"reflect"
	"slices"

	"github.com/pregel-go/pregel/internal/base/codec"
	"github.com/pregel-go/pregel/internal/base/fault"
)

// Shared is program state that belongs to no one vertex. Writes to it become
// visible at the barrier, so that no vertex can tell which others ran before it.
type Shared interface {
	// Cost returns the memory that it must have, once the graph's size is settled.
	Cost() int64
	// Reserve takes that memory.
	Reserve()
	// Allow offers memory for what could be spilled, and returns how much is taken.
	Allow(bytes int64) int64
	// Export and Import pass the superstep's writes from one rank to the others.
	Export(put func([]byte))
	Import(blob []byte)
	// Commit applies the superstep's writes. Each calls apply for each worker.
	Commit(each func(work int, apply func(worker int)))
	// Save and Load pass the state between supersteps as a series of blobs.
	Save(a Archive)
	Load(next func() []byte)
	// Release is called when the run ends, before its memory is freed.
	Release()
}

// ofAnotherRun is made beforehand, so that the methods that throw it can still be inlined.
var ofAnotherRun = fault.New("the program uses an aggregator or a board of another run; " +
	"Setup must make new ones each time, and concurrent runs must not share what holds them")

// An Archive takes the blobs of a checkpoint.
type Archive interface {
	// Put takes a blob that is the same on every rank.
	Put(blob []byte)
	// Collect takes each rank's blobs, in any order, and then an empty one.
	Collect(own func(put func([]byte)))
}

// inert is the methods of Shared, for state that has no use for some.
type inert struct{}

func (inert) Cost() int64                 { return 0 }
func (inert) Reserve()                    {}
func (inert) Allow(int64) int64           { return 0 }
func (inert) Export(func([]byte))         {}
func (inert) Import([]byte)               {}
func (inert) Commit(func(int, func(int))) {}
func (inert) Release()                    {}

// SaveSlice and LoadSlice pass a slice of known length in blobs of bounded size.
func SaveSlice[T any](put func([]byte), values []T) {
	var blob []byte
	for part := range slices.Chunk(values, sliceBlob) {
		blob = mustCodec[T]().Append(blob[:0], part)
		put(blob)
	}
}

// LoadSlice is the inverse of SaveSlice.
func LoadSlice[T any](next func() []byte, values []T) {
	for part := range slices.Chunk(values, sliceBlob) {
		mustCodec[T]().Decode(part, next())
	}
}

const sliceBlob = 1 << 14

func mustCodec[T any]() codec.Codec[T] {
	c, err := codec.For[T]()
	fault.Check(err)
	return c
}

// A Variable is master state.
type Variable[T any] struct {
	inert
	value *T
}

// NewVariable registers the master state at value.
func NewVariable[T any](r *Run, value *T) {
	mustCodec[T]()
	r.Shared, r.kept = append(r.Shared, Variable[T]{value: value}), append(r.kept, reflect.ValueOf(value).Pointer())
}

// Save implements Shared.
func (v Variable[T]) Save(a Archive) { SaveSlice(a.Put, []T{*v.value}) }

// Load implements Shared.
func (v Variable[T]) Load(next func() []byte) {
	values := make([]T, 1)
	LoadSlice(next, values)
	*v.value = values[0]
}

// exportAll passes values in blobs that each start with their count.
func exportAll[T any](put func([]byte), values []T) {
	for part := range slices.Chunk(values, sliceBlob) {
		put(mustCodec[T]().Append(binary.AppendUvarint(nil, uint64(len(part))), part))
	}
}

func importAll[T any](blob []byte) []T {
	count, width := binary.Uvarint(blob)
	values := make([]T, count)
	mustCodec[T]().Decode(values, blob[width:])
	return values
}
