package build

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"runtime/debug"

	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/paging"
	"github.com/pregel-go/pregel/internal/base/parallel"
	"github.com/pregel-go/pregel/internal/base/progress"
	"github.com/pregel-go/pregel/internal/storage/csr"
	"github.com/pregel-go/pregel/internal/storage/stash"
	"github.com/pregel-go/pregel/spill"
)

// Options says what graph to make of an Input.
type Options struct {
	Directed   bool
	Localize   bool // the vertices are ordered by locality
	Duplicates string
	Workers    int
	Notes      map[string]string
	Store      *spill.Writer // if nil, the graph is kept in memory, or in a temporary store if it does not fit
}

// A builder is the state of one Build that does not depend on the type of weights.
type builder struct {
	ctx      context.Context //nolint:containedctx // lives for one call
	in       *Input
	budget   *spill.Budget
	workers  int
	localize bool
	store    *spill.Writer
	room     int64   // the most bytes that a graph in memory may take
	batches  []Batch // each worker's batch, for unpacking the log
	progress *progress.Tracker

	busy      *spill.Account // holds nothing, but tells other work that the build is worth waiting for
	numbering holding        // memory that is needed until the ends of the edges are ordinals
	lasting   holding        // memory that is needed until the build ends
	forgetIDs func()         // frees other memory that the numbering needs; may be nil

	// files holds the arrays by vertex if they do not fit in memory, and is nil otherwise. Such an array must be gone
	// through in order, so whatever would reach it at random is first dealt into bins by ordinal.
	files *spill.Arena

	summary csr.Summary
	numbers stash.Tape[uint64] // the future Numbers of the graph's names
	text    stash.Tape[byte]   // the future text of the graph's labels
	layout  csr.Layout

	fields                   []*Field // the fields, in the order of the graph's columns
	edgeRows, vertexRows     uint64
	edgeClaims, vertexClaims *claims // nil if the edges, or the vertices, have no columns
}

// Build makes the graph. The input cannot be used again, but must still be closed.
func (in *Input) Build(ctx context.Context, o Options) (g *csr.Opaque, err error) {
	if err := in.flush(); err != nil {
		return nil, err
	}
	b := &builder{
		ctx: ctx, in: in, budget: in.budget, store: o.Store, progress: progress.Of(ctx), localize: o.Localize,
		workers: parallel.Within(in.budget.Limit(), o.Workers),
		// The heap costs double, and the run needs room too.
		room:      in.budget.Available() / 4,
		numbering: holding{account: in.budget.NewAccount()},
		lasting:   holding{account: in.budget.NewAccount()},
		summary:   csr.Summary{Directed: o.Directed, Duplicates: o.Duplicates, Notes: o.Notes},
	}
	b.batches, b.busy = make([]Batch, b.workers), in.budget.NewAccount()
	b.busy.SetBusy(true)
	defer b.busy.Close()
	namesRoom := b.room
	if o.Store != nil {
		namesRoom /= 8 // the names are bound for the disk, and sorting has more use for memory
	}
	names := stash.New(in.budget, in.scratch, namesRoom)
	b.numbers = stash.NewTape[uint64](names)
	b.text = stash.NewTape[byte](names)
	defer names.Close()
	defer b.close()
	defer func() { fault.Foresee(err, cmp.Or(int64(b.summary.Vertices), in.mostVertices()), 0) }()
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer fault.Catch(&err)
	b.settleFields()
	switch {
	case b.summary.HasEdgeColumns():
		return run[mem.Tagged](b), nil
	case in.kind == csr.Float64 || o.Duplicates == AddUp:
		return run[float64](b), nil
	case in.kind != csr.Unit:
		return run[float32](b), nil
	}
	return run[struct{}](b), nil
}

// run carries out the phases of a build, with the weights held as a W.
func run[W mem.Slot](b *builder) *csr.Opaque {
	toOrdinals := b.numberVertices()
	if !b.roomFor(b.orderBytes() + 4*int64(b.summary.Vertices)) {
		b.files = b.budget.NewArenaWithin(0)
	}
	degrees := b.vertexArray()
	p := newPipeline[W](b)
	defer p.pool.Close()
	defer func() { p.buffers.free() }()
	p.makeSorters()

	edges := p.deal(toOrdinals)
	b.endNumbering()
	b.in.labels.Close()
	b.in.dropLog()
	edges = p.merge(edges, degrees)
	var order vertexOrder
	if b.localize && b.summary.Vertices > 0 {
		order = b.orderByLocality(p.ends(edges), p.memoryLeft())
	}
	order = b.order(degrees, order)
	b.summary.Blocks = b.layout.Blocks()

	if b.store == nil && !b.fits() {
		store, err := b.budget.CreateTemporary(csr.Format)
		fault.Check(err)
		defer store.Close() //nolint:errcheck // it has nothing left to do unless the build has failed
		b.store = store
	}
	assembler := csr.NewAssembler(b.summary, b.layout, b.budget, b.store)
	b.writeNames(assembler, order)
	if b.files != nil && order.indexOf != nil {
		edges = p.indexTails(edges, order.indexOf)
	}
	p.groupBlocks()
	for side := range csr.Side(assembler.Sides()) {
		p.writeRows(assembler, side, p.dealArcs(edges, order.indexOf, side, assembler.Sides()))
	}
	p.pool.Close()
	p.buffers.free()
	b.writeColumns(assembler, order.indexOf)
	b.close()
	return assembler.Finish()
}

// fits reports whether the graph should stay in memory, where a block is one
// tile and must have offsets of 32 bits.
func (b *builder) fits() bool {
	bytes := b.summary.Bytes(b.summary.Sides()) + b.columnBytes()
	return b.files == nil && bytes <= b.room && b.summary.MaxDegree < math.MaxUint32/128
}

// roomFor reports whether arrays of the given bytes would leave enough of the budget for sorting.
func (b *builder) roomFor(bytes int64) bool { return bytes <= b.budget.Available()/3*2 }

// orderBytes returns the most memory that the order of the vertices takes beside their degrees.
func (b *builder) orderBytes() int64 {
	n := int64(b.summary.Vertices)
	switch {
	case b.files != nil:
		return n / 16
	case b.localize:
		return 8*n + n/16
	default:
		return 4*n + n/16
	}
}

// vertexArray returns a zero for each vertex. The array lasts until the build ends.
func (b *builder) vertexArray() []uint32 {
	if b.files != nil {
		return spill.Make[uint32](b.files, b.summary.Vertices)
	}
	return reserve[uint32](b, &b.lasting, b.summary.Vertices)
}

func (b *builder) close() {
	b.endNumbering()
	b.edgeClaims.close()
	b.vertexClaims.close()
	b.lasting.free()
	if b.files != nil {
		_ = b.files.Close() // scratch space that stays is swept later
	}
}

func (b *builder) endNumbering() {
	b.numbering.free()
	if b.forgetIDs != nil {
		b.forgetIDs()
	}
}

func (b *builder) setVertices(n uint64) {
	if n > csr.MaxVertices || n > math.MaxInt {
		fault.Check(tooManyVertices(n))
	}
	b.summary.Vertices = int(n)
	// Say now, rather than after sorting, if not even the tables of the blocks will fit.
	trial := b.budget.NewAccount()
	defer trial.Close()
	b.require(trial, int64(n)/4, b.purpose())
}

// require charges memory that cannot be spilled. A graph that is derived from another graph may share its budget with
// other work, and so waits for that work to give memory back.
func (b *builder) require(account *spill.Account, bytes int64, purpose string) {
	b.busy.SetBusy(false)
	defer b.busy.SetBusy(true)
	if b.in.origin == nil {
		fault.Check(account.Require(bytes, purpose))
	} else {
		fault.Check(account.Await(b.ctx, bytes, purpose))
	}
}

func (b *builder) purpose() string {
	if b.summary.Vertices == 0 {
		return "numbering the vertices"
	}
	return fmt.Sprintf("building a graph of %d vertices", b.summary.Vertices)
}

func (b *builder) each(n int, body func(worker, i int)) {
	fault.Check(parallel.For(b.ctx, b.workers, n, body))
}

// stream calls body for n items that may be in scratch space, in parallel. It requests the items that come next, and
// gives the space of freed items back to the disk.
func (b *builder) stream(n int, request func(i int) int64, body func(worker, i int)) {
	var window paging.Window
	b.each(n, func(worker, i int) {
		window.Advance(i, n, request)
		body(worker, i)
		fault.Check(b.in.scratch.Trim())
	})
}

func (b *builder) checkContext() { fault.Check(context.Cause(b.ctx)) }

// A holding is a group of arrays that cannot be spilled, and their charge to the budget.
type holding struct {
	arena   *mem.Arena
	account *spill.Account
}

func reserve[T any](b *builder, h *holding, n int) []T {
	b.require(h.account, mem.Cost[T](n), b.purpose())
	if h.arena == nil {
		h.arena = &mem.Arena{Keep: stash.Reusable(b.budget)}
	}
	return mem.Make[T](h.arena, n)
}

func (h holding) free() {
	if h.arena != nil {
		h.arena.Free()
	}
	h.account.Close()
}
