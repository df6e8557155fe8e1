// Package engine is the loop of supersteps. It calls the parts in the packages below it. Each part owns its state, and
// no part calls back. Package bsp is the engine's public face.
//
// Errors travel as faults, which [Run] catches.
package engine

import (
	"context"
	"errors"
	"runtime/debug"
	"time"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/opaque"
	"github.com/pregel-go/pregel/internal/base/parallel"
	"github.com/pregel-go/pregel/internal/engine/activity"
	"github.com/pregel-go/pregel/internal/engine/checkpoint"
	"github.com/pregel-go/pregel/internal/engine/env"
	"github.com/pregel-go/pregel/internal/engine/mail"
	"github.com/pregel-go/pregel/internal/engine/schedule"
	"github.com/pregel-go/pregel/internal/engine/shared"
	"github.com/pregel-go/pregel/internal/engine/values"
)

// An engine is the parts of one run.
type engine struct {
	_       parallel.Pad
	config  *Config
	program *Program
	run     *env.Run

	schedule    *schedule.Schedule
	activity    *activity.Activity
	values      *values.Store
	mail        *mail.Mail
	shared      opaque.Of[shared.State] // the shared state, in the form that the program's Setup is given
	checkpoints *checkpoint.Run

	workers   []*worker
	computing schedule.Phase // It is bound once, and not in each superstep.
	tracer    *tracer        // nil unless calls are traced
	senders   *senders       // nil unless a trace on some rank needs them
	releases  []func()       // They let other runs use the program, and let the graph be closed.

	_       parallel.Pad // The fields below change in every superstep.
	control opaque.Of[shared.Control]
	stats   stats
	_       parallel.Pad
}

// Run runs a program to its end.
func Run(ctx context.Context, g *graph.Graph, p *Program, c *Config) (_ *Result, err error) {
	release, err := c.Cluster.Use()
	if err != nil {
		return nil, err
	}
	defer release()
	e := &engine{program: p, config: c, stats: stats{began: time.Now()}}
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if cause := recover(); cause != nil {
			err = e.explain(cause)
		}
		err = errors.Join(err, e.close())
		c.Cluster.Fail(err)
	}()
	e.setUp(ctx, g)
	e.setUpReports()
	hide := e.showToMonitor(ctx)
	defer hide()
	messages, resumed := e.checkpoints.Resume(ctx)
	if resumed {
		e.stats.messages = messages
	} else {
		e.start()
	}
	for done := false; !done; {
		done = e.superstep()
	}
	return e.result(resumed), nil
}

// superstep runs one superstep, and reports whether it was the last.
func (e *engine) superstep() (last bool) {
	if e.senders != nil {
		e.findSenders()
	}
	editor := e.state().Editor
	e.stats.step.Pulled = e.mail.Route(editor.Pending()) // Push the broadcasts, or lay them out to be pulled.
	if editor.Pending() {
		editor.Apply(e.schedule, e.activity) // Add and remove what the program has asked for.
	}
	e.mail.Deliver(e.computing) // Part by part, combine the messages and then call Compute.
	for e.mail.OpenBucket() {
		e.mail.Deliver(e.computing)
	}
	last = e.barrier() // Commit the aggregators and boards, and then ask the master.

	e.report()
	e.run.Superstep++
	if last {
		return true
	}
	e.checkpoint()
	if limit := e.config.MaxSupersteps; limit > 0 && e.run.Superstep >= limit {
		fault.Check(e.stillActive())
	}
	return false
}

func (e *engine) state() *shared.State { return opaque.Open(&e.shared) }

// checkpoint saves the run if a checkpoint is due.
func (e *engine) checkpoint() {
	save, suspend := e.checkpoints.Due()
	if save {
		e.mail.Settle()
		e.checkpoints.Save(e.schedule.Context(), e.stats.messages)
		e.stats.reported = time.Since(e.stats.began)
	}
	if suspend {
		fault.Check(ErrSuspended)
	}
}
