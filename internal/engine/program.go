package engine

import (
	"cmp"
	"context"
	"reflect"
	"strings"
	"sync"

	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/opaque"
	"github.com/pregel-go/pregel/internal/engine/core"
	"github.com/pregel-go/pregel/internal/engine/inspect"
	"github.com/pregel-go/pregel/internal/engine/kernel"
	"github.com/pregel-go/pregel/internal/engine/shared"
	"github.com/pregel-go/pregel/internal/storage/csr"
	"github.com/pregel-go/pregel/vertex"
)

// A Program is a vertex program without its types, for one run. [Bind] makes one.
type Program struct {
	user                   any
	value                  *mem.Type
	combining, prioritized reflect.Type // the optional interfaces, for the program's type of message
	newKernel              func(csr.WeightStats) *kernel.Kernel
	newCaller              func(stopped *uint32) (*core.Context, caller)

	// The fields below are set by prepare.
	kernel        *kernel.Kernel
	master        vertex.Mastering // nil if the program has no master
	bucketsAscend bool
}

// A caller calls Compute for a batch, on one worker's cursor. The values are those of the vertices from the cursor's
// First on.
type caller func(values mem.Slice, b *kernel.Batch)

// fallible is the form of [vertex.Preparing] that may return an error.
type fallible interface{ Setup(*vertex.Setup) error }

// callSetup calls the program's Setup, if it has one.
func callSetup(program any, setup *vertex.Setup) {
	switch p := program.(type) {
	case vertex.Preparing:
		p.Setup(setup)
	case fallible:
		fault.Check(p.Setup(setup))
	default:
		sameType := func(want reflect.Method, _ string, method reflect.Type) bool { return method == want.Type }
		fault.Check(inspect.CheckMethod(program, reflect.TypeFor[fallible](), sameType))
		fault.Check(inspect.CheckMethod(program, reflect.TypeFor[vertex.Preparing](), inspect.SameParameter))
	}
}

// prepare calls the program's Setup, and finds its other optional methods.
func (p *Program) prepare(setup *vertex.Setup) {
	callSetup(p.user, setup)
	fault.Check(cmp.Or(
		inspect.CheckMethod(p.user, p.combining, meantAsCombiner),
		inspect.CheckMethod(p.user, p.prioritized, inspect.SimilarName),
		inspect.CheckMethod(p.user, reflect.TypeFor[vertex.Mastering](), inspect.SameParameter),
		inspect.CheckMethod(p.user, reflect.TypeFor[vertex.Ascending](), inspect.SimilarName),
	))
	p.kernel = p.newKernel(opaque.Open((*opaque.Of[shared.State])(setup)).Run.Graph.Weights)
	p.master, _ = p.user.(vertex.Mastering)
	ascending, ok := p.user.(vertex.Ascending)
	p.bucketsAscend = ok && ascending.BucketsAscend()
}

func meantAsCombiner(want reflect.Method, name string, method reflect.Type) bool {
	spellings := []string{"combine", "combiner", "combiners", "combinator", "getcombiner", "messagecombiner"}
	for _, spelling := range spellings {
		if strings.EqualFold(name, spelling) && method == want.Type {
			return true
		}
	}
	return name == want.Name
}

// inUse has a channel for each program that a run is using. The channel is closed when that run ends.
var inUse = struct {
	sync.Mutex
	ended map[any]chan struct{}
}{ended: map[any]chan struct{}{}}

// take waits until no other run is using the program, if the program holds the state of its run. A rank does not wait,
// as the other run may be another rank that is waiting for this one.
func (p *Program) take(ctx context.Context, isRank bool) (release func()) {
	v := reflect.ValueOf(p.user)
	if !v.IsValid() {
		fault.Throwf("the program is nil")
	}
	_, prepares := p.user.(vertex.Preparing)
	_, mayFail := p.user.(fallible)
	_, steers := p.user.(vertex.Mastering)
	stateful := prepares || mayFail || steers && v.Kind() == reflect.Pointer
	if !stateful || isRank || !v.Comparable() || !v.Equal(v) { //nolint:gocritic // one that holds a NaN is no key
		return func() {}
	}
	for {
		inUse.Lock()
		ended, busy := inUse.ended[p.user]
		if !busy {
			ended = make(chan struct{})
			inUse.ended[p.user] = ended
		}
		inUse.Unlock()
		if !busy {
			return func() {
				inUse.Lock()
				defer inUse.Unlock()
				delete(inUse.ended, p.user)
				close(ended)
			}
		}
		select {
		case <-ended:
		case <-ctx.Done():
			fault.Check(context.Cause(ctx))
		}
	}
}
