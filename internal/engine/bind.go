package engine

import (
	"reflect"
	"sync/atomic"

	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/opaque"
	"github.com/pregel-go/pregel/internal/base/parallel"
	"github.com/pregel-go/pregel/internal/engine/core"
	"github.com/pregel-go/pregel/internal/engine/kernel"
	"github.com/pregel-go/pregel/internal/storage/csr"
	"github.com/pregel-go/pregel/vertex"
)

// This file is the only part of the loop that knows a program's types, so it is compiled again for each program.

// Bind returns a program as the engine sees it, without its types. It must not be inlined, as the compiler would then
// inline nothing into its closures.
//
//go:noinline
func Bind[V, M any](program vertex.Program[V, M]) *Program {
	return &Program{
		user: program, value: mem.TypeFor[V](),
		combining:   reflect.TypeOf((*vertex.Combining[M])(nil)).Elem(),
		prioritized: reflect.TypeOf((*vertex.Prioritized[M])(nil)).Elem(),
		newKernel: func(weights csr.WeightStats) *kernel.Kernel {
			var combiner vertex.Combiner[M]
			var bucket func(M) int
			if p, ok := program.(vertex.Combining[M]); ok {
				combiner = p.Combiner()
			}
			if p, ok := program.(vertex.Prioritized[M]); ok {
				bucket = p.Bucket
			}
			return kernel.New(*opaque.Open((*opaque.Of[kernel.Combiner[M]])(&combiner)), bucket, weights)
		},
		newCaller: func(stopped *uint32) (*core.Context, caller) {
			apart := new(struct {
				_      parallel.Pad
				vertex vertex.Vertex[V, M]
				_      parallel.Pad
			})
			c := mem.Inside[core.Cursor[V, M]](&apart.vertex)
			return &c.Context, func(values mem.Slice, b *kernel.Batch) {
				c.Values, c.Context.Batch = mem.Typed[V](values), b
				call(program, &apart.vertex, b.Calls, mem.Typed[M](b.Values), stopped)
			}
		},
	}
}

// call is the one place that calls Compute.
func call[V, M any](
	program vertex.Program[V, M], v *vertex.Vertex[V, M], calls []kernel.Call, values []M, stopped *uint32,
) {
	c := &mem.Inside[core.Cursor[V, M]](v).Context
	for i := range calls {
		if atomic.LoadUint32(stopped) != 0 {
			return
		}
		call := &calls[i]
		var messages []M
		if at, n := int(call.At), int(call.Count); n > 0 {
			messages = values[at : at+n : at+n]
		}
		c.ID, c.At, c.Vote = call.ID, call.At, kernel.StayAwake
		clear(c.Used[:])
		program.Compute(v, messages)
		call.Vote = c.Vote
	}
}
