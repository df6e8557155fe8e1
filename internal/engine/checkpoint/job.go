// Package checkpoint saves a job at a barrier, and resumes it. It owns the format, which
// docs/storage.md describes; each [Part] of the engine saves and restores its own state.
package checkpoint

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"slices"
	"sync/atomic"
	"time"

	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/engine/env"
	"github.com/pregel-go/pregel/internal/engine/exchange"
	"github.com/pregel-go/pregel/spill"
)

// Every version from 1 on is read.
var format = spill.Format{Name: "pregel checkpoint", Version: 4}

// edition counts the times that the shipped programs have changed their methods.
const edition = 1

// Options is bsp.CheckpointOptions, with the cluster opened.
type Options struct {
	Supersteps int
	Interval   time.Duration
	Resume     bool
	Parameters map[string]string
	Defaults   map[string]string
	Cluster    *exchange.Cluster
}

// A Job is the checkpoints of one run, or of several made one after another.
type Job struct {
	// Suspended, once set, has the job save at its next barrier and end.
	Suspended atomic.Bool
	// Wanted, once set, has it save at its next barrier and go on.
	Wanted atomic.Bool
	// Resumed is the supersteps that the checkpoint which was found has behind it.
	Resumed int

	dir     string
	options Options

	edition    int               // of the shipped programs, when the job began
	choices    map[string]string // nil if the job was begun by a release that recorded none
	position   int               // runs and stages begun
	stages     []finishedStage
	graphs     map[string]bool // that the job has run on
	supersteps int             // of the whole job
	savedStep  int
	savedAt    time.Time

	found  []*spill.Store // by rank, until it has been resumed
	header header         // of what was found
}

// header is the summary of a checkpoint's store.
type header struct {
	Parameters env.Identity      `json:"parameters"`
	Run        env.Identity      `json:"run"`
	Position   int               `json:"position"`
	Supersteps int               `json:"supersteps"`
	Superstep  int               `json:"superstep"`
	Messages   int64             `json:"messages"`
	Bucket     int64             `json:"bucket,string"`
	Stages     int               `json:"stages"`
	Graphs     []string          `json:"graphs"` // missing in version 1
	Shares     []string          `json:"shares,omitempty"`
	Edition    int               `json:"edition,omitempty"`
	Choices    map[string]string `json:"choices"`
}

// Open prepares a directory for a job, which must be closed even if that fails.
func (j *Job) Open(dir string, options Options) (err error) {
	defer fault.Catch(&err)
	if options.Supersteps <= 0 && options.Interval <= 0 {
		options.Interval = 5 * time.Minute
	}
	j.dir, j.options, j.graphs, j.savedAt = dir, options, map[string]bool{}, time.Now()
	j.edition, j.choices = edition, map[string]string{}
	if options.Resume {
		j.find()
	}
	if found := exchange.Gather(options.Cluster, exchange.Setup, j.Resumed); slices.Min(found) != slices.Max(found) {
		return fmt.Errorf("the ranks do not all see the same checkpoint in %s; it must be on a file system that they share", dir)
	}
	if !options.Cluster.Leads() {
		return nil
	}
	// Better to learn now than after an hour that nothing can be saved.
	trial, err := spill.Create(dir, format)
	fault.Check(err)
	return trial.Close()
}

func (j *Job) find() {
	store, err := spill.OpenSince(j.dir, format, 1)
	if errors.Is(err, fs.ErrNotExist) {
		return
	}
	fault.Check(err)
	j.found = []*spill.Store{store}
	fault.Check(json.Unmarshal(store.Summary(), &j.header))
	saved := env.Identity{}
	maps.Copy(saved, j.options.Defaults)
	maps.Copy(saved, j.header.Parameters)
	j.mustMatch(saved, j.options.Parameters)
	j.Resumed, j.edition, j.choices = j.header.Supersteps, j.header.Edition, j.header.Choices
	j.openShares()
	j.loadStages(newReader(context.Background(), nil, j.found, stagePages), j.header.Stages)
	for _, g := range append(j.header.Graphs, j.header.Run["graph"]) {
		j.graphs[g] = true
	}
}

// Classic reports whether the job was begun when the shipped programs had only their first methods. The job may be nil.
func (j *Job) Classic() bool { return j != nil && j.edition == 0 }

// Choose is bsp.Choose. The job may be nil.
func (j *Job) Choose(name, preferred, unrecorded string) string {
	switch {
	case j == nil:
		return preferred
	case j.choices == nil:
		return unrecorded
	case j.choices[name] == "":
		j.choices[name] = preferred
	}
	return j.choices[name]
}

// mustKnow refuses to repeat an earlier run on a graph that the saved job did not have.
func (j *Job) mustKnow(g string) {
	if j.graphs[g] {
		return
	}
	advice := ""
	if j.header.Graphs == nil {
		advice = "; if the job runs on several graphs, a checkpoint of this version resumes only if its earlier runs were inside bsp.Stage"
	}
	fault.Throwf("cannot resume from %s: it was saved with graph %s, and this run has %s%s", j.dir, j.header.Run["graph"], g, advice)
}

// mustMatch names the first difference between the saved job and this one.
func (j *Job) mustMatch(saved, now env.Identity) {
	if name, was, is, differ := saved.Difference(now); differ {
		fault.Throwf("cannot resume from %s: it was saved with %s %s, and this run has %s", j.dir, name, was, is)
	}
}

func (j *Job) due() bool {
	o := j.options
	return o.Supersteps > 0 && j.supersteps-j.savedStep >= o.Supersteps ||
		o.Interval > 0 && time.Since(j.savedAt) >= o.Interval
}

// Close releases the checkpoint that was found, if it is still open.
func (j *Job) Close() (err error) {
	for _, store := range j.found {
		err = errors.Join(err, store.Close())
	}
	j.found = nil
	return err
}
