package engine

import (
	"context"
	"io"
	"reflect"
	"strings"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/base/opaque"
	"github.com/pregel-go/pregel/internal/engine/env"
	"github.com/pregel-go/pregel/internal/engine/inspect"
	"github.com/pregel-go/pregel/internal/engine/shared"
	"github.com/pregel-go/pregel/internal/storage/csr"
	"github.com/pregel-go/pregel/vertex"
)

// NeededColumns returns the columns that a program will ask for, so that no others need be read from its file.
// It finds them by calling Setup on an empty graph, and only if the program has a field that can hold a column.
// If that call fails, the answer is all columns.
func NeededColumns(ctx context.Context, program any) (w csr.Wishes) {
	if !holdsColumn(reflect.TypeOf(program), false, map[search]bool{}) {
		return w
	}
	g, err := graph.NewBuilder(graph.Options{Workers: 1}).Build(ctx)
	if err != nil {
		return csr.Wishes{All: true}
	}
	var setup opaque.Of[shared.State]
	state := opaque.Open(&setup)
	state.Run = env.New((*csr.Opaque)(g), g.Budget(), 1)
	defer func() {
		w.All = recover() != nil || w.All
		state.Release()
		_, _ = state.Run.Close(), g.Close() // Nothing was written, so nothing can be lost.
	}()
	state.Run.Graph.Wishes = &w
	callSetup(inspect.Fresh(program), (*vertex.Setup)(&setup))
	return w
}

// A search is a type that holdsColumn has looked at, and whether it lay within a type of the library.
type search struct {
	t         reflect.Type
	inLibrary bool
}

// holdsColumn reports whether a value of a type can hold a column. Setup may put a column behind any interface or
// function, except for those within the library's own types, and for writers, errors and contexts.
func holdsColumn(t reflect.Type, inLibrary bool, seen map[search]bool) bool {
	if t == nil || seen[search{t, inLibrary}] {
		return false
	}
	seen[search{t, inLibrary}] = true
	for _, column := range []reflect.Type{
		reflect.TypeFor[vertex.EdgeColumn[int]](),
		reflect.TypeFor[graph.EdgeColumn[int]](),
		reflect.TypeFor[graph.VertexColumn[int]](),
	} {
		if t.PkgPath() == column.PkgPath() && strings.HasPrefix(t.Name(), strings.TrimSuffix(column.Name(), "int]")) {
			return true
		}
	}
	inLibrary = inLibrary || isOfLibrary(t)
	switch t.Kind() {
	case reflect.Interface, reflect.Func:
		return !inLibrary && !t.Implements(reflect.TypeFor[io.Writer]()) && t != reflect.TypeFor[error]() &&
			t != reflect.TypeFor[context.Context]()
	case reflect.Pointer, reflect.Slice, reflect.Array, reflect.Map:
		return holdsColumn(t.Elem(), inLibrary, seen)
	case reflect.Struct:
		for field := range t.Fields() {
			if holdsColumn(field.Type, inLibrary, seen) {
				return true
			}
		}
	default:
	}
	return false
}

// isOfLibrary reports whether a type is one that package vertex or package graph gives to programs.
func isOfLibrary(t reflect.Type) bool {
	return t.PkgPath() == reflect.TypeFor[vertex.Setup]().PkgPath() || t.PkgPath() == inspect.IDType.PkgPath()
}
