package shared

import (
	"reflect"
	"slices"

	"github.com/pregel-go/pregel/internal/base/codec"
	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/parallel"
	"github.com/pregel-go/pregel/internal/engine/core"
	"github.com/pregel-go/pregel/internal/engine/env"
	"github.com/pregel-go/pregel/internal/engine/schedule"
	"github.com/pregel-go/pregel/internal/storage/shuffle"
)

// An Aggregator folds what vertices add: within a block in order of vertex, and
// then the blocks in order. Neither depends on the workers.
type Aggregator struct {
	variable
	run     *env.Run
	workers []partials
	all     shuffle.Records
	order   []uint64 // for each record of all, its block in the high half and its index in the low half
	blobs   *shuffle.Blobs
	fold    func()
	name    string // empty unless the total is reported
	begun   bool   // Setup has returned.
}

// A Total is what an aggregator has folded in a superstep. Any says whether any vertex has added to it.
type Total[T any] struct {
	Value T
	Any   bool
}

// partials is one worker's fold of each block, with the block in From.
type partials struct {
	list        shuffle.Records
	first, size uint32 // the vertices of the last record's block
	_           parallel.Pad
}

// InitAggregator adds an aggregator to the state of a run. Each barrier writes its result to total.
func InitAggregator[T any](a *Aggregator, s *State, total *Total[T], combine func(a, b T) T) {
	codec.For(mem.TypeFor[T]()) // If T cannot be stored, this throws an error that names T.
	a.init(s, shuffle.KindOf[T](), mem.One(total), func() {
		all := mem.Typed[shuffle.Record[T]](a.all)
		*total = Total[T]{}
		for _, key := range a.order {
			value := all[uint32(key)].Value
			if total.Any {
				value = combine(total.Value, value)
			}
			*total = Total[T]{value, true}
		}
	})
}

func (a *Aggregator) init(s *State, kind shuffle.Kind, total mem.Slice, fold func()) {
	*a = Aggregator{
		variable: variable{value: total}, run: s.Run, workers: make([]partials, s.Run.Workers),
		all: kind.Type.Empty(), blobs: kind.Blobs(), fold: fold,
	}
	for i := range a.workers {
		// The list is too large to share a cache line with another worker's.
		a.workers[i].list = kind.Type.Make(2*len(parallel.Pad{})/kind.Type.Size + 1).Head(0)
	}
	s.members = append(s.members, a)
}

// Add contributes a value to an aggregator, from the vertex that is being computed.
func Add[T any](a *Aggregator, c *core.Context, value T, combine func(a, b T) T) {
	if a.run != c.Run {
		panic(ofAnotherRun)
	}
	w := &a.workers[c.Worker]
	list := mem.Ref[shuffle.Record[T]](&w.list)
	if c.ID-w.first < w.size {
		last := &(*list)[len(*list)-1]
		last.Value = combine(last.Value, value)
		return
	}
	layout := &c.Run.Graph.Layout
	block := layout.BlockOf[c.ID/64]
	w.first, w.size = layout.Starts[block], layout.Starts[block+1]-layout.Starts[block]
	*list = append(*list, shuffle.Record[T]{Value: value, From: block})
}

func (a *Aggregator) export(put func([]byte)) {
	const most = 1 << 14 // in a blob
	for i := range a.workers {
		for list, lo := a.workers[i].list, 0; lo < list.Len(); lo += most {
			put(a.blobs.Pack(0, list.Range(lo, min(lo+most, list.Len()))))
		}
	}
}

func (a *Aggregator) adopt(blob []byte) {
	_, list := a.blobs.Unpack(blob)
	a.all = a.all.Append(list)
}

func (a *Aggregator) commit(*schedule.Schedule) {
	for i := range a.workers {
		if w := &a.workers[i]; w.size > 0 {
			a.all, w.list, w.size = a.all.Append(w.list), w.list.Head(0), 0
		}
	}
	blocks := shuffle.From(a.all)
	for i := range blocks.Len() {
		a.order = append(a.order, uint64(*blocks.At(i))<<32|uint64(i))
	}
	slices.Sort(a.order)
	a.fold()
	a.all, a.order = a.all.Head(0), a.order[:0]
}

// Reserve takes no memory. It notes that Setup has returned.
func (a *Aggregator) Reserve(env.Share) { a.begun = true }

// SetName has the aggregator's total reported under a name. No checkpoint holds the name.
func (a *Aggregator) SetName(name string) {
	switch total := a.value.Index(0).FieldByName("Value"); {
	case a.begun:
		fault.Throwf("the aggregator %q must be named in Setup", name)
	case name == "":
		fault.Throwf("the name of an aggregator must not be empty")
	case !total.CanInt() && !total.CanUint() && !total.CanFloat():
		fault.Throwf("the aggregator %q has type %s, but only an aggregator of numbers can be named",
			name, total.Type())
	}
	a.name = name
}

// NamedAggregators returns the aggregators that have names. It throws if two have the same name.
func (s *State) NamedAggregators() (named []*Aggregator) {
	for _, m := range s.members {
		a, ok := m.(*Aggregator)
		if !ok || a.name == "" {
			continue
		}
		if slices.ContainsFunc(named, func(other *Aggregator) bool { return other.name == a.name }) {
			fault.Throwf("two aggregators are named %q", a.name)
		}
		named = append(named, a)
	}
	return named
}

// Totals returns the totals of some named aggregators, by name. It leaves out those that no vertex has added to.
func Totals(named []*Aggregator) map[string]float64 {
	totals := make(map[string]float64, len(named))
	for _, a := range named {
		total := a.value.Index(0) // It is a Total of some type of number.
		if total.FieldByName("Any").Bool() {
			totals[a.name] = total.FieldByName("Value").Convert(reflect.TypeFor[float64]()).Float()
		}
	}
	return totals
}

// Release detaches the aggregator from its run. The total can still be read.
func (a *Aggregator) Release() { a.run = nil }
