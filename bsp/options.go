package bsp

import (
	"reflect"
	"time"

	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/engine"
	"github.com/pregel-go/pregel/internal/engine/mail"
	"github.com/pregel-go/pregel/partitioner"
	"github.com/pregel-go/pregel/spill"
	"github.com/pregel-go/pregel/vertex"
)

// An Option changes how a program is run. If two options set the same thing, the later wins. The zero Option changes
// nothing.
type Option struct{ apply func(*engine.Config) }

func configure(options []Option) *engine.Config {
	c := &engine.Config{Partitioner: partitioner.EvenHash, Panicked: panicked}
	Options(options...).apply(c)
	return c
}

// Options joins several options into one.
func Options(options ...Option) Option {
	return Option{func(c *engine.Config) {
		for _, o := range options {
			if o.apply != nil {
				o.apply(c)
			}
		}
	}}
}

// Start gives a vertex a message for superstep 0. With any Start or [Wake], the
// vertices that are not named start halted.
func Start[M any](v vertex.ID, message M) Option { return start(engine.Start{To: v, Message: message}) }

func start(s engine.Start) Option {
	return Option{func(c *engine.Config) {
		c.Chosen = true
		c.Starts = append(c.Starts, s)
	}}
}

// Wake has the given vertices start awake, and the others halted.
func Wake(vertices ...vertex.ID) Option {
	return Option{func(c *engine.Config) {
		c.Chosen = true
		c.Awake = append(c.Awake, vertices...)
	}}
}

// Initial gives each vertex its first value. The function is called concurrently.
func Initial[V any](value func(v vertex.ID) V) Option {
	initial := &engine.Initial{Func: reflect.TypeOf(value), Fill: func(first vertex.ID, untyped mem.Slice) {
		values := mem.Typed[V](untyped)
		for i := range values {
			values[i] = value(first + vertex.ID(i))
		}
	}}
	if value == nil {
		initial = nil
	}
	return Option{func(c *engine.Config) { c.Initial = initial }}
}

// Workers sets the number of goroutines that compute. The default is one per
// CPU. Fewer are used if the budget has no room for their buffers.
func Workers(n int) Option { return Option{func(c *engine.Config) { c.Workers = n }} }

// Partition sets how blocks of vertices are dealt to workers and ranks. The default is
// [partitioner.EvenHash].
func Partition(p partitioner.Partitioner) Option {
	return Option{func(c *engine.Config) { c.Partitioner = p }}
}

// Memory sets the budget within which values and messages are kept, spilling if
// they must. The default is the budget of the graph.
func Memory(budget *spill.Budget) Option { return Option{func(c *engine.Config) { c.Budget = budget }} }

// Seed sets the seed of [vertex.Vertex.Rand]. The default is 0.
func Seed(seed uint64) Option { return Option{func(c *engine.Config) { c.Seed = seed }} }

// MaxSupersteps makes a run fail with [ErrMaxSupersteps] if it has not ended
// after n supersteps. The error names some vertices that are still active. The default, 0, is no limit.
func MaxSupersteps(n int) Option { return Option{func(c *engine.Config) { c.MaxSupersteps = n }} }

// A Delivery is how broadcasts reach their receivers. It never changes a result.
type Delivery uint8

// The ways of delivery.
const (
	Automatic Delivery = iota // whichever is cheaper in each superstep
	Push                      // senders walk their edges
	Pull                      // receivers walk theirs
)

// Deliver forces a way of delivery, for tests and measurements.
func Deliver(d Delivery) Option {
	return Option{func(c *engine.Config) { c.Direction = mail.Direction(d) }}
}

// A Step describes one superstep.
type Step struct {
	Superstep int
	Active    int64 // vertices computed
	Messages  int64 // messages sent, before combining; a broadcast counts once for each edge
	Pulled    bool  // the broadcasts of the superstep before were pulled
	Spilled   int64 // bytes written to scratch space
	Exchanged int64 // bytes that this rank sent to the others
	Duration  time.Duration
	// Busy is the time that each worker spent in the parallel parts of the superstep. The slice is reused for the next
	// superstep.
	Busy []time.Duration
	// Aggregators has the value of each aggregator that is [vertex.Aggregator.Named], unless no vertex has added to it
	// in this superstep. The map may be kept, but not changed.
	Aggregators map[string]float64
}

// Observe has a function called after each superstep. A run may have several observers.
func Observe(observer func(Step)) Option {
	observe := func(s engine.Step) { observer(Step(s)) }
	return Option{func(c *engine.Config) { c.Observers = append(c.Observers, observe) }}
}
