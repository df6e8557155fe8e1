// Package checkpoint saves a job at a barrier or a save point, and resumes it. It owns the format, which
// docs/storage.md describes; each [Part] of the engine saves and restores its own state.
package checkpoint

import (
	"context"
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

// format is the version that is written. Every version from 1 on is read.
var format = spill.Format{Name: "pregel checkpoint", Version: 5}

// Options says when a job is saved, and whether it resumes. The fields mean what they do in bsp.CheckpointOptions.
type Options struct {
	Supersteps int
	Interval   time.Duration
	Resume     bool
	Parameters map[string]string
	Defaults   map[string]string
	Cluster    *exchange.Cluster // nil in a job of one process
}

// A Job saves and resumes one run, or several runs made one after another.
//
// Each run, stage and save point takes the next position in the job. A resumed job starts from the top and counts
// positions again. It skips the finished stages, repeats the other runs, and loads the checkpoint at its position.
type Job struct {
	// Suspended, once set, has the job save at its next barrier and end.
	Suspended atomic.Bool
	// Wanted, once set, has the job save at its next barrier and go on.
	Wanted atomic.Bool
	// Resumed is the number of supersteps that the job had done when the checkpoint that Open found was saved.
	Resumed int

	dir     string
	options Options

	choices    map[string]string   // the value of each choice, by name
	methods    map[string][]string // the methods that each algorithm has used
	position   int                 // runs, stages and save points begun
	stages     []finishedStage
	graphs     map[string]bool // the graphs that the job has run on
	supersteps int             // supersteps of the whole job
	savedStep  int             // supersteps of the job at its last save
	savedAt    time.Time

	found  []*spill.Store // the stores of the checkpoint to resume, by rank; nil once it has been loaded
	header header         // the header of the checkpoint to resume
}

// Open prepares a directory for the job, and looks there for a checkpoint if the job is to resume. The job must be
// closed even if Open fails.
func (j *Job) Open(dir string, options Options) (err error) {
	defer fault.Catch(&err)
	if options.Supersteps <= 0 && options.Interval <= 0 {
		options.Interval = 5 * time.Minute
	}
	j.dir, j.options = dir, options
	j.graphs = map[string]bool{}
	j.choices = map[string]string{}
	j.methods = map[string][]string{}
	j.savedAt = time.Now()
	if options.Resume {
		j.find()
	}
	found := exchange.Gather(options.Cluster, exchange.Setup, j.Resumed)
	if slices.Min(found) != slices.Max(found) {
		return fmt.Errorf("the ranks do not all see the same checkpoint in %s; "+
			"it must be on a file system that they share", dir)
	}
	if !options.Cluster.Leads() {
		return nil
	}
	// Better to learn now than after an hour that nothing can be saved.
	trial, err := spill.Create(dir, format)
	fault.Check(err)
	return trial.Close()
}

// find opens the directory's checkpoint, if there is one, and loads all but the state of the saved run.
func (j *Job) find() {
	store, err := spill.OpenSince(j.dir, format, 1)
	if errors.Is(err, fs.ErrNotExist) {
		return
	}
	fault.Check(err)
	j.found = []*spill.Store{store}
	j.header = parseHeader(store.Summary())
	saved := env.Identity{}
	maps.Copy(saved, j.options.Defaults)
	maps.Copy(saved, j.header.Parameters)
	j.mustMatch(saved, j.options.Parameters)
	j.Resumed = j.header.Supersteps
	maps.Copy(j.choices, j.header.Choices)
	maps.Copy(j.methods, j.header.Methods)
	j.openShares()
	j.loadStages(newReader(context.Background(), nil, j.found, stagePages), j.header.Stages)
	for _, g := range append(j.header.Graphs, j.header.Run["graph"]) {
		j.graphs[g] = true
	}
}

// mustKnow refuses to repeat an earlier run on a graph that the saved job did not have.
func (j *Job) mustKnow(g string) {
	if j.graphs[g] {
		return
	}
	advice := ""
	if j.header.Graphs == nil {
		advice = "; if the job runs on several graphs, a checkpoint of this version resumes " +
			"only if its earlier runs were inside bsp.Stage"
	}
	fault.Throwf("cannot resume from %s: it was saved with graph %s, and this run has %s%s",
		j.dir, j.header.Run["graph"], g, advice)
}

// mustMatch throws a fault that names the first difference between the saved identity and the present one.
func (j *Job) mustMatch(saved, now env.Identity) {
	if name, was, is, differ := saved.Difference(now); differ {
		fault.Check(j.mismatch(name, was, is))
	}
}

func (j *Job) mismatch(name, was, is string) error {
	return fmt.Errorf("cannot resume from %s: it was saved with %s %s, and this run has %s", j.dir, name, was, is)
}

// due reports whether enough supersteps or time have passed since the last save.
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
