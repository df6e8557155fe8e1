package bsp

import (
	"iter"
	"reflect"
	"runtime"

	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/engine/emitted"
)

// Rows is the rows that a program has emitted through [vertex.Rows]. They may be read concurrently, and any number of
// times. If their result is [InParts], they are only the rows of this rank's vertices.
type Rows[R any] struct {
	_     [0]*R
	inner emitted.Listing // Package cli finds this field at the start of the struct.
	of    *outcome
	close func() error
}

// RowsOf returns the rows of a result, which last until either they or the result are closed. R must be the type that
// the program gave to [vertex.NewRows], or else any. A program that did not call NewRows has no rows.
//
//	for cycle := range bsp.RowsOf[Cycle](result).All() {
func RowsOf[R, V any](result *Result[V]) *Rows[R] {
	return &Rows[R]{inner: result.rest.rows(reflect.TypeFor[R]()), of: &result.rest, close: result.Close}
}

func (o *outcome) rows(want reflect.Type) emitted.Listing {
	if o.result == nil || o.result.Rows == nil {
		return emitted.Listing{}
	}
	if have := o.result.Rows.Codec.Type.Reflect; have != want && want != reflect.TypeFor[any]() {
		fault.Throwf("the program's rows have type %s, but bsp.RowsOf was asked for %s", have, want)
	}
	return emitted.Listing{Rows: o.result.Rows, Partial: o.result.Partial, Vertices: o.result.Vertices}
}

// Len returns the number of rows.
func (r *Rows[R]) Len() int64 {
	r.of.checkOpen()
	if r.inner.Rows == nil {
		return 0
	}
	return r.inner.Rows.Len()
}

// All yields the rows: by the name of the vertex that emitted them, and then as they were emitted. The caller may keep
// them. If rows that were spilled cannot be read back, All panics with an error that [graph.Recover] catches.
func (r *Rows[R]) All() iter.Seq[R] {
	return func(yield func(R) bool) {
		r.of.eachRow(func(row mem.Slice) bool {
			if row.Type().Reflect == reflect.TypeFor[R]() {
				return yield(mem.Typed[R](row)[0])
			}
			boxed, _ := row.Index(0).Interface().(R)
			return yield(boxed)
		})
	}
}

// eachRow is [emitted.Rows.Each] for the rows of a result that must still be open.
func (o *outcome) eachRow(visit func(row mem.Slice) bool) {
	o.checkOpen()
	if o.result != nil {
		o.result.Rows.Each(visit)
	}
	runtime.KeepAlive(o) // or the rows could be freed while they are read
}

// Close closes the result that the rows belong to.
func (r *Rows[R]) Close() error { return r.close() }
