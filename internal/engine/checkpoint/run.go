package checkpoint

import (
	"context"
	"encoding/json"
	"maps"
	"math"
	"slices"
	"sort"
	"time"

	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/engine/env"
	"github.com/pregel-go/pregel/internal/engine/exchange"
)

// A Part is some of a run's state between two supersteps. What it saves says nothing of
// workers, ranks, memory, or pushing and pulling, so all may differ on resuming.
type Part interface {
	Save(w *Writer)
	Load(r *Reader)
}

// A Run is one of a job's runs. A nil Run is a run without checkpoints, on which every method but Save may be called.
type Run struct {
	job       *Job
	env       *env.Run
	identity  env.Identity
	position  int
	parts     []Part // in the order in which a checkpoint stores them
	replaying bool
}

// Begin adds a run to the job, at its next position. The identity says which run it is, and the parts hold its state.
func (j *Job) Begin(r *env.Run, cluster *exchange.Cluster, identity env.Identity, parts []Part) *Run {
	if j.options.Cluster != cluster {
		fault.Throwf("a run and its checkpoints must be given the same cluster")
	}
	j.position++
	run := &Run{job: j, env: r, identity: identity, position: j.position, parts: parts}
	if j.found == nil {
		j.graphs[identity["graph"]] = true
	} else if run.position < j.header.Position {
		run.replaying = true
		j.mustKnow(identity["graph"])
	}
	return run
}

// Replaying reports whether the run is being repeated, because the checkpoint to resume was saved later in the job.
func (r *Run) Replaying() bool { return r != nil && r.replaying }

// Resume loads the job's checkpoint if it was saved in this run, and then returns how many messages the run had sent.
// It throws a fault if the checkpoint was saved at this position by a different run.
func (r *Run) Resume(ctx context.Context) (messages int64, resumed bool) {
	if r == nil || r.job.found == nil || r.replaying {
		return 0, false
	}
	j, h := r.job, &r.job.header
	j.mustMatch(h.Run, r.identity)
	r.env.Superstep = h.Superstep
	r.env.Bucket = int(max(h.Bucket, math.MinInt))
	reader := newReader(ctx, r.env, j.found, statePages)
	for _, part := range r.parts {
		part.Load(reader)
	}
	j.supersteps, j.savedStep = h.Supersteps, h.Supersteps
	j.savedAt = time.Now()
	fault.Check(j.Close())
	return h.Messages, true
}

// Count notes that a superstep has ended.
func (r *Run) Count() {
	if r != nil && !r.replaying {
		r.job.supersteps++
	}
}

// Due reports whether the run should be saved now, and whether it should then end. Every rank must call it, and all get
// the same answer.
func (r *Run) Due() (save, suspend bool) {
	if r == nil {
		return false, false
	}
	own := [2]bool{!r.replaying && (r.job.Wanted.Swap(false) || r.job.due()), r.job.Suspended.Load()}
	save, suspend = own[0], own[1]
	if r.job.options.Cluster != nil {
		for _, theirs := range exchange.Gather(r.job.options.Cluster, exchange.Vote, own) {
			save = save || theirs[0]
			suspend = suspend || theirs[1]
		}
	}
	// A run that is being repeated is never saved, as the checkpoint on disk is further on.
	return !r.replaying && (save || suspend), suspend
}

// Save writes a checkpoint of the run, which has sent the given number of messages. Every rank must call it. The
// previous checkpoint stays until the new one is complete.
func (r *Run) Save(ctx context.Context, messages int64) {
	j := r.job
	store, shares := j.createShare()
	defer store.Close() //nolint:errcheck // after a commit, it only unlocks
	w := &Writer{ctx: ctx, run: r.env, leads: j.options.Cluster.Leads(), store: store, number: stagePages}
	j.saveStages(w)
	w.flush()
	w.number = statePages
	for _, part := range r.parts {
		part.Save(w)
	}
	w.flush()
	graphs := slices.Collect(maps.Keys(j.graphs))
	sort.Strings(graphs)
	summary, err := json.Marshal(header{
		Parameters: j.options.Parameters,
		Run:        r.identity,
		Position:   r.position,
		Supersteps: j.supersteps,
		Superstep:  r.env.Superstep,
		Messages:   messages,
		Bucket:     int64(r.env.Bucket),
		Stages:     len(j.stages),
		Graphs:     graphs,
		Shares:     shares,
		Choices:    j.choices,
		Methods:    j.methods,
	})
	fault.Check(err)
	j.commit(store, shares, summary)
	j.savedStep = j.supersteps
	j.savedAt = time.Now()
}
