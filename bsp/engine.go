package bsp

import (
	"context"
	"fmt"
	"math"
	"reflect"
	"time"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/bitset"
	"github.com/pregel-go/pregel/internal/core"
	"github.com/pregel-go/pregel/internal/csr"
	"github.com/pregel-go/pregel/internal/kernel"
	"github.com/pregel-go/pregel/internal/mem"
	"github.com/pregel-go/pregel/internal/parallel"
	"github.com/pregel-go/pregel/internal/seal"
	"github.com/pregel-go/pregel/internal/shuffle"
	"github.com/pregel-go/pregel/spill"
	"github.com/pregel-go/pregel/vertex"
)

// An engine is the state of one run.
type engine[V, M any] struct {
	*core.Run
	config  config
	layout  *csr.Layout
	budget  *spill.Budget
	scratch *spill.Scratch
	team    *team
	workers []*worker[V, M]
	agenda  agenda
	tasks   struct{ push, place, compute, release func(worker, item int) } // bound once, not per superstep

	program  vertex.Program[V, M]
	combiner kernel.Combiner[M]
	bucketOf func(M) int // nil without buckets
	master   vertex.Mastering
	control  seal.Of[core.Control]

	values *values[V]
	states states
	best   []M // for an improving combiner

	pool       *shuffle.Pool[M]
	channels   [core.Channels]channel[M]
	mail, next *shuffle.Box[M] // direct messages for this superstep and the next
	inFlight   int64           // messages in mail
	routing    routing[M]
	buckets    buckets[M]

	step         Step
	messages     int64 // in all supersteps
	began        time.Time
	reported     time.Duration // since began
	lastDuration time.Duration
	spilled      int64
	identity     map[string]string // of the run, for checkpoints
	position     int               // among the runs that share the checkpoints
	replaying    bool              // the checkpoint being resumed is of a later run
}

// setUp does all that is the same for a new run and a resumed one.
func (e *engine[V, M]) setUp(ctx context.Context, g *graph.Graph) {
	setup := new(seal.Of[core.Run])
	e.Run, e.began = seal.Open(setup), time.Now()
	e.Sealed = (*csr.Sealed)(g)
	e.Graph = seal.Open(e.Sealed)
	e.layout, e.Seed, e.Bucket = &e.Graph.Layout, e.config.seed, math.MinInt
	if e.budget = e.config.budget; e.budget == nil {
		e.budget = g.Budget()
	}
	e.Workers = parallel.Within(e.budget.Limit(), e.config.workers)
	e.Account, e.scratch, e.spilled = e.budget.NewAccount(), e.budget.NewScratch(), e.budget.Spilled()
	e.lastDuration = time.Hour // unknown, so do not assume that the work is light

	e.team = newTeam(ctx, e.Workers, e.layout.Blocks(), e.config.partitioner, func(worker int, cause any) error {
		return e.explain(e.workers[worker], cause)
	})
	e.agenda = agenda{marks: bitset.New(e.layout.Blocks())}
	e.tasks.push = func(worker, block int) { e.workers[worker].push(block) }
	e.tasks.place = func(worker, block int) { e.workers[worker].place(block) }
	e.tasks.compute = func(worker, block int) { e.workers[worker].compute(block) }
	e.tasks.release = func(worker, holder int) { e.workers[worker].release(holder) }

	e.inspectProgram((*vertex.Setup)(setup))
	e.allocate()
}

// inspectProgram finds the program's optional methods.
func (e *engine[V, M]) inspectProgram(setup *vertex.Setup) {
	if p, ok := optional[vertex.Preparing](e.program); ok {
		p.Setup(setup)
	}
	if p, ok := optional[vertex.Combining[M]](e.program); ok {
		combiner := p.Combiner()
		e.combiner = *seal.Open((*seal.Of[kernel.Combiner[M]])(&combiner))
	}
	if p, ok := optional[vertex.Prioritized[M]](e.program); ok {
		e.bucketOf = p.Bucket
	}
	e.master, _ = optional[vertex.Mastering](e.program)
}

// optional returns the program as an I, which has one method. A program that
// has a method of that name and is still not an I has made a slip, which would
// otherwise be ignored in silence.
func optional[I, V, M any](program vertex.Program[V, M]) (I, bool) {
	found, ok := program.(I)
	want, t := reflect.TypeFor[I]().Method(0), reflect.TypeOf(program)
	if _, named := t.MethodByName(want.Name); named && !ok {
		check(fmt.Errorf("the method %s of %s must be a %s", want.Name, t, want.Type))
	}
	if _, onPointer := reflect.PointerTo(t).MethodByName(want.Name); onPointer && !ok {
		check(fmt.Errorf("the method %s of %s has a pointer receiver, so pass the program as a pointer", want.Name, t))
	}
	return found, ok
}

// allocate shares out the budget. What cannot spill comes first. Then come the
// array that pulling needs, which saves a message per edge; the values; and
// last the messages, which cost the least to spill as they are read only once.
func (e *engine[V, M]) allocate() {
	n, blocks := e.Graph.Vertices, e.layout.Blocks()
	purpose := fmt.Sprintf("running this program on %d vertices", n)
	perWorker := mem.HeapCost(int64(e.layout.Largest() * (2*mem.SizeOf[V]() + 3*mem.SizeOf[kernel.Message[M]]())))
	need := int64(e.Workers)*(parallel.WorkerMemory+perWorker) + 3*shuffle.IndexCost(blocks, e.Workers)
	var best int64
	if e.combiner.Improving != nil {
		best = mem.Cost[M](n)
	}
	check(e.Account.Require(need+best+statesCost(n), purpose))
	e.states = newStates(e.Run)
	if improving := e.combiner.Improving; improving != nil {
		e.best = mem.Make[M](&e.Arena, n)
	}

	free := e.budget.Available()
	free -= e.reserveForPulling(free * 2 / 3)
	e.values = newValues[V](e.Run, e.budget, e.scratch, free*3/5, e.initialValues())
	free -= e.values.allowance
	if e.bucketOf != nil {
		free -= e.buckets.init(e.poolConfig(free/3, 256, 2<<10), e.Workers)
	}
	lists := int64(0)
	if e.combiner.Combine == nil {
		lists = free / 4
	}
	var err error
	e.pool, err = shuffle.NewPool[M](e.poolConfig(free-lists, blocks, 4<<10))
	check(err)

	// Lists of messages, like folds that round, show the order of their senders.
	ordered := e.combiner.Combine == nil || e.combiner.Ordered
	e.mail, e.next = e.pool.NewBox(blocks, ordered), e.pool.NewBox(blocks, ordered)
	for i := range e.channels {
		e.channels[i] = channel[M]{Channel: core.Channel(i), made: e.pool.NewBox(blocks, false), pushed: e.pool.NewBox(blocks, ordered)}
	}
	for i := range e.Workers {
		e.workers = append(e.workers, newWorker(e, i, lists/int64(e.Workers)))
	}
}

func (e *engine[V, M]) poolConfig(memory int64, bins, maxChunk int) shuffle.Config {
	return shuffle.Config{Budget: e.budget, Scratch: e.scratch, Workers: e.Workers, Bins: bins, Memory: memory, MaxChunk: maxChunk}
}

func (e *engine[V, M]) initialValues() func(vertex.ID) V {
	initial, ok := e.config.initial.(func(vertex.ID) V)
	if !ok && e.config.initial != nil {
		check(fmt.Errorf("the program's values have type %s, but bsp.Initial was given a %T", reflect.TypeFor[V](), e.config.initial))
	}
	return initial
}

// start puts a new run before superstep 0.
func (e *engine[V, M]) start() {
	if e.best != nil || e.values.initial != nil {
		e.agenda.addAll(e.layout.Blocks())
		e.inParallel(int64(e.Graph.Vertices), func(worker, block int) {
			if e.best != nil {
				fill(e.best[e.layout.Starts[block]:e.layout.Starts[block+1]], e.combiner.Improving.Worst)
			}
			e.values.initialize(worker, block)
		})
		e.values.flush()
	}
	if !e.config.chosen {
		e.states.wakeAll()
	}
	for _, v := range e.config.awake {
		e.CheckVertex(uint32(v), "bsp.Wake was given")
		e.states.wake(uint32(v))
	}
	for _, s := range e.config.starts {
		e.CheckVertex(uint32(s.to), "bsp.Start was given")
		message, ok := s.message.(M)
		if !ok {
			check(fmt.Errorf("the program's messages have type %s, but bsp.Start was given one of type %T; write bsp.Start[%[1]s](...)",
				reflect.TypeFor[M](), s.message))
		}
		e.mail.Lane(0).Post([]kernel.Message[M]{{Value: message, To: uint32(s.to), From: uint32(s.to)}}, e.layout.BlockOf)
		e.inFlight++
	}
	e.mail.Settle()
}

func fill[T any](s []T, value T) {
	s[0] = value
	for n := 1; n < len(s); n *= 2 {
		copy(s[n:], s[:n])
	}
}

// close frees all that the result has not taken over. It copes with a run that
// failed half way through setUp.
func (e *engine[V, M]) close() error {
	if e.Run == nil || e.Account == nil {
		return nil
	}
	if e.team != nil {
		e.team.dismiss()
	}
	for _, shared := range e.Shared {
		shared.Release()
	}
	for _, pool := range []*shuffle.Pool[M]{e.pool, e.buckets.pool} {
		if pool != nil {
			pool.Close()
		}
	}
	e.Arena.Free()
	e.Account.Close()
	if e.values != nil {
		e.values.free()
	}
	if e.scratch != nil {
		return e.scratch.Close()
	}
	return nil
}
