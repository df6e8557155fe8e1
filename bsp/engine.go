package bsp

import (
	"cmp"
	"context"
	"time"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/base/bitset"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/opaque"
	"github.com/pregel-go/pregel/internal/base/parallel"
	"github.com/pregel-go/pregel/internal/engine/core"
	"github.com/pregel-go/pregel/internal/engine/exchange"
	"github.com/pregel-go/pregel/internal/engine/kernel"
	"github.com/pregel-go/pregel/internal/storage/csr"
	"github.com/pregel-go/pregel/internal/storage/shuffle"
	"github.com/pregel-go/pregel/vertex"
)

// An engine is the state of one run.
type engine[V, M any] struct {
	*core.Run
	config  config
	layout  *csr.Layout
	team    *team
	workers []*worker[V, M]
	tasks   struct { // bound once, not per superstep
		push, place, compute phase
		sweep, release       func(worker, item int)
		commit               func(work int, apply func(worker int))
	}
	cluster *exchange.Cluster // nil in one process
	rankOf  []int32           // by block

	releases []func() // of the program and the graph

	program  vertex.Program[V, M]
	flat     bool // messages hold no pointers
	combiner kernel.Combiner[M]
	bucketOf func(M) int // nil without buckets
	master   vertex.Mastering
	tracer   *tracer[V, M] // nil unless calls are traced

	values  *core.Values[V]
	best    []M // for an improving combiner
	pool    *shuffle.Pool[M]
	buckets buckets[M]
	sparse  sparse
	heavy   heavy[M]
	states  states

	// The rest changes in every superstep, and is kept off the cache lines of the above.
	channels   [core.Channels]channel[M]
	mail, next *shuffle.Box[M] // direct messages for this superstep and the next
	inFlight   int64           // messages in mail
	releasing  bool            // the mail is a bucket that has just been opened
	mailed     bool            // some rank has direct messages to ship
	routing    routing[M]
	agenda     agenda
	control    opaque.Of[core.Control]

	step         Step
	total        tally[M]
	messages     int64 // in all supersteps
	began        time.Time
	reported     time.Duration // since began
	lastDuration time.Duration
	spilled      int64
	exchanged    int64             // bytes that the cluster had sent before this superstep
	identity     map[string]string // of the run, for checkpoints
	position     int               // among the runs that share the checkpoints
	replaying    bool              // the checkpoint being resumed is of a later run
}

// setUp does all that is the same for a new run and a resumed one.
func (e *engine[V, M]) setUp(ctx context.Context, g *graph.Graph) {
	setup := new(opaque.Of[core.Run])
	e.Run, e.began = opaque.Open(setup), time.Now()
	e.takeProgram(ctx)
	release, err := opaque.Open((*csr.Opaque)(g)).Use()
	check(err)
	e.releases = append(e.releases, release)
	budget := cmp.Or(e.config.budget, g.Budget())
	e.Open((*csr.Opaque)(g), budget, parallel.Within(budget.Limit(), e.config.workers))
	e.Seed, e.spilled, e.flat = e.config.seed, budget.Spilled(), mem.Flat[M]()
	e.lastDuration = time.Hour // unknown, so do not assume that the work is light

	e.inspectProgram((*vertex.Setup)(setup))
	e.layout = &e.Graph.Layout // which an editor may have extended

	e.join()
	e.team = newTeam(ctx, e.Workers, e.dealToWorkers(), func(worker, item int, cause any) error {
		if e.sparse.on {
			worker = item // a region has its own state, whichever goroutine sweeps it
		}
		return e.explain(e.workers[worker], cause)
	})
	e.agenda = agenda{marks: bitset.New(e.layout.Blocks()), owned: e.Owned}
	e.tasks.commit = e.commit
	e.tasks.push = e.newPhase((*worker[V, M]).push, (*worker[V, M]).requestSenders)
	e.tasks.place = e.newPhase((*worker[V, M]).place, (*worker[V, M]).requestBroadcasts)
	e.tasks.compute = e.newPhase((*worker[V, M]).compute, (*worker[V, M]).requestBlock)
	e.tasks.sweep = func(_, region int) { e.workers[region].sweep() }
	e.tasks.release = e.release

	e.allocate(ctx)
	e.allowHeavy()
	e.trace()
}

// close frees all that the result has not taken over. It copes with a run that
// failed half way through setUp.
func (e *engine[V, M]) close() error {
	for _, release := range e.releases {
		defer release()
	}
	if e.Run == nil || e.Account == nil {
		return nil
	}
	if e.team != nil {
		e.team.dismiss()
	}
	e.dropMessages()
	if e.values != nil {
		e.values.Free()
	}
	return e.Close()
}

// dropMessages frees what is still in flight when the run is over.
func (e *engine[V, M]) dropMessages() {
	for _, pool := range []*shuffle.Pool[M]{e.pool, e.buckets.pool} {
		if pool != nil {
			pool.Close()
		}
	}
}
