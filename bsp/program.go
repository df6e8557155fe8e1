package bsp

import (
	"context"
	"errors"
	"reflect"
	"strings"
	"sync"

	"github.com/pregel-go/pregel/internal/base/opaque"
	"github.com/pregel-go/pregel/internal/engine/inspect"
	"github.com/pregel-go/pregel/internal/engine/kernel"
	"github.com/pregel-go/pregel/vertex"
)

// inspectProgram finds the program's optional methods.
func (e *engine[V, M]) inspectProgram(setup *vertex.Setup) {
	if p := optional[vertex.Preparing](e.program, inspect.Taking[*vertex.Setup]("Setup")); p != nil {
		p.Setup(setup)
	}
	if p := optional[vertex.Combining[M]](e.program, meantAsCombiner[M]); p != nil {
		combiner := p.Combiner()
		e.combiner = *opaque.Open((*opaque.Of[kernel.Combiner[M]])(&combiner))
	}
	if p := optional[vertex.Prioritized[M]](e.program, inspect.Resembling[vertex.Prioritized[M]]()); p != nil {
		e.bucketOf = p.Bucket
	}
	e.master = optional[vertex.Mastering](e.program, inspect.Taking[*vertex.Master]("Master"))
}

func optional[I, P any](program P, meant inspect.Likeness) I {
	found, err := inspect.Optional[I](program, meant)
	check(err)
	return found
}

func meantAsCombiner[M any](name string, method reflect.Type) bool {
	for _, slip := range []string{"combine", "combiner", "combiners", "combinator", "getcombiner", "messagecombiner"} {
		if strings.EqualFold(name, slip) && method == reflect.TypeFor[func() vertex.Combiner[M]]() {
			return true
		}
	}
	return name == "Combiner"
}

// inUse has a channel for each program that a run is using, closed when that run ends.
var inUse sync.Map

// takeProgram waits until no other run is using the program, if it is one that holds
// the state of its run. A rank does not, as the other may be a rank that waits for it.
func (e *engine[V, M]) takeProgram(ctx context.Context) {
	p := reflect.ValueOf(e.program)
	if !p.IsValid() {
		check(errors.New("the program is nil"))
	}
	_, prepares := e.program.(vertex.Preparing)
	_, steers := e.program.(vertex.Mastering)
	stateful := prepares || steers && p.Kind() == reflect.Pointer
	if !stateful || e.cluster != nil || !p.Comparable() || !p.Equal(p) { //nolint:gocritic // one that holds a NaN is no key
		return
	}
	ended := make(chan struct{})
	for {
		other, busy := inUse.LoadOrStore(e.program, ended)
		if !busy {
			break
		}
		otherEnded, _ := other.(chan struct{})
		select {
		case <-otherEnded:
		case <-ctx.Done():
			check(context.Cause(ctx))
		}
	}
	e.releases = append(e.releases, func() {
		inUse.Delete(e.program)
		close(ended)
	})
}
