// Package bsp runs vertex programs in bulk-synchronous supersteps.
//
//	result, err := bsp.Run(ctx, g, Search{}, bsp.Start(source, source))
//
// The result is the same, to the last bit, whatever the number of workers, the
// partitioner or the memory budget, and whether or not the run was resumed from
// a checkpoint.
package bsp

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"time"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/vertex"
)

// Run runs a program until every vertex has halted and no message is left, or
// until its master stops it. Every vertex starts awake, unless [Start] or
// [Wake] says which do. The caller should close the result.
//
// Runs may be concurrent. They take turns if their budget has no room for all, or if
// they are given one program that holds state, through Setup or Master.
//
// A panic in the program is returned as a [*PanicError]. When ctx ends, Run
// returns its cause as soon as the calls to Compute under way have returned.
func Run[V, M any](ctx context.Context, g *graph.Graph, program vertex.Program[V, M], options ...Option) (_ *Result[V], err error) {
	e := &engine[V, M]{program: program, config: configure(options)}
	if e.cluster = e.config.cluster; e.cluster != nil {
		if e.cluster.Running.Swap(true) {
			return nil, errors.New("a cluster can make only one run at a time")
		}
		defer e.cluster.Running.Store(false)
	}
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if cause := recover(); cause != nil {
			err = e.explain(nil, cause)
		}
		err = errors.Join(err, e.close())
		e.cluster.Fail(err)
	}()
	e.setUp(ctx, g)
	if !e.resume() {
		e.start()
	}
	for done := false; !done; {
		done = e.superstep()
	}
	e.shareResult()
	return e.result(), nil
}

// superstep runs one superstep, and reports whether it was the last. Between
// two, all that is in flight is still as its senders left it: a list of direct
// messages, and one value for each vertex that broadcast.
func (e *engine[V, M]) superstep() (last bool) {
	e.route()   // push the broadcasts to their receivers, or lay them out to be pulled
	e.ship()    // pass on what is for other ranks
	e.edit()    // add and remove what the program has asked for
	e.compute() // block by block: deliver the messages, then call Compute
	for e.openBucket() {
		e.compute()
	}
	last = e.barrier() // commit aggregators and boards, then ask the master

	e.report()
	e.Superstep++
	if last {
		return true
	}
	e.checkpoint()
	if limit := e.config.maxSupersteps; limit > 0 && e.Superstep >= limit {
		check(fmt.Errorf("%w: vertices are still active after %d; raise the limit, or check that every vertex halts "+
			"and stops sending", ErrMaxSupersteps, e.Superstep))
	}
	return false
}

// report hands the superstep's statistics to the observers, and starts the next's.
func (e *engine[V, M]) report() {
	now := time.Since(e.began)
	e.step.Superstep, e.step.Duration, e.step.Busy = e.Superstep, now-e.reported, e.team.busy
	e.step.Spilled = e.Budget.Spilled() - e.spilled
	e.messages += e.step.Messages
	if e.cluster != nil {
		e.step.Exchanged, e.exchanged = e.cluster.Sent-e.exchanged, e.cluster.Sent
	}
	if e.tracer != nil {
		e.tracer.report(!e.replaying)
	}
	if !e.replaying {
		if c := e.config.checkpoints; c != nil {
			c.supersteps++
		}
		for _, observe := range e.config.observers {
			e.Account.SetBusy(false) // it may make a run of its own
			observe(e.step)
			e.Account.SetBusy(true)
		}
	}
	e.reported, e.spilled, e.lastDuration = now, e.spilled+e.step.Spilled, e.step.Duration
	e.step = Step{}
	clear(e.team.busy)
}
