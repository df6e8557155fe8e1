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

// A Run is one of a job's runs. Nil is a run without checkpoints.
type Run struct {
	job       *Job
	env       *env.Run
	identity  env.Identity
	position  int
	parts     []Part // in the order of the format
	replaying bool
}

// Begin adds a run to the job.
func (j *Job) Begin(r *env.Run, cluster *exchange.Cluster, identity env.Identity, parts []Part) *Run {
	if j.options.Cluster != cluster {
		fault.Throwf("a run and its checkpoints must be given the same cluster")
	}
	j.position++
	run := &Run{job: j, env: r, identity: identity, position: j.position, parts: parts}
	if j.found == nil {
		j.graphs[identity["graph"]] = true
	} else if run.replaying = run.position < j.header.Position; run.replaying {
		j.mustKnow(identity["graph"])
	}
	return run
}

// Replaying reports whether the run is being made again, as the checkpoint that was found is of a later one.
func (r *Run) Replaying() bool { return r != nil && r.replaying }

// Resume loads the checkpoint that was found, if it is of this run, and returns how many messages had been sent.
func (r *Run) Resume(ctx context.Context) (messages int64, resumed bool) {
	if r == nil || r.job.found == nil || r.replaying {
		return 0, false
	}
	j, h := r.job, &r.job.header
	j.mustMatch(h.Run, r.identity)
	r.env.Superstep, r.env.Bucket = h.Superstep, int(max(h.Bucket, math.MinInt))
	reader := newReader(ctx, r.env, j.found, statePages)
	for _, part := range r.parts {
		part.Load(reader)
	}
	j.supersteps, j.savedStep, j.savedAt = h.Supersteps, h.Supersteps, time.Now()
	fault.Check(j.Close())
	return h.Messages, true
}

// Count notes that a superstep has ended.
func (r *Run) Count() {
	if r != nil && !r.replaying {
		r.job.supersteps++
	}
}

// Due reports whether the run should be saved now, and whether it should then end.
func (r *Run) Due() (save, suspend bool) {
	if r == nil {
		return false, false
	}
	own := [2]bool{!r.replaying && (r.job.Wanted.Swap(false) || r.job.due()), r.job.Suspended.Load()}
	save, suspend = own[0], own[1]
	if r.job.options.Cluster != nil {
		for _, theirs := range exchange.Gather(r.job.options.Cluster, exchange.Vote, own) {
			save, suspend = save || theirs[0], suspend || theirs[1]
		}
	}
	return !r.replaying && (save || suspend), suspend // while replaying, the one that is there is further on
}

// Save saves the run, which has sent so many messages.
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
		Parameters: j.options.Parameters, Run: r.identity, Position: r.position, Supersteps: j.supersteps, Superstep: r.env.Superstep,
		Messages: messages, Bucket: int64(r.env.Bucket), Stages: len(j.stages), Graphs: graphs, Shares: shares, Edition: j.edition,
		Choices: j.choices,
	})
	fault.Check(err)
	j.commit(store, shares, summary)
	j.savedStep, j.savedAt = j.supersteps, time.Now()
}
