package bsp

import (
	"encoding/json"
	"errors"
	"io/fs"
	"maps"
	"slices"
	"sync/atomic"
	"time"

	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/engine/exchange"
	"github.com/pregel-go/pregel/spill"
)

// checkpointFormat is described in docs/storage.md. Every version from 1 on is read.
var checkpointFormat = spill.Format{Name: "pregel checkpoint", Version: 2}

// ErrSuspended is returned by a run that [Checkpoints.Suspend] has ended.
var ErrSuspended = errors.New("suspended after saving a checkpoint")

// CheckpointOptions says when to save, and whether to resume.
type CheckpointOptions struct {
	// A checkpoint is saved at the first barrier after this many supersteps or
	// this much time since the last. With neither, it is every five minutes.
	Supersteps int
	Interval   time.Duration
	// Resume continues from the directory's checkpoint, if it has one.
	Resume bool
	// Parameters names whatever else the result depends on. Resuming with other
	// values is refused, as it is with another graph, program type, exported
	// field of the program, start or seed.
	Parameters map[string]string

	// Cluster is that of the runs, if they are made [Across] one. Rank 0 writes the
	// checkpoints and every rank reads them, so all must see the directory. They
	// can be resumed on any number of ranks.
	Cluster *Cluster
}

// Checkpoints saves one job in a directory, and resumes it from there. A job is
// one run, or several made one after another in an order that is always the
// same, on one graph or several. On resuming, the runs before the saved one are
// done again, except those inside a [Stage] that had finished.
type Checkpoints struct {
	dir     string
	options CheckpointOptions
	suspend atomic.Bool

	position   int // runs and stages begun
	stages     []finishedStage
	graphs     map[string]bool // that the job has run on
	supersteps int             // of the whole job
	savedStep  int
	savedAt    time.Time

	found   *spill.Store // until it has been resumed
	header  header       // of what was found
	resumed int
}

// header is the summary of a checkpoint's store.
type header struct {
	Parameters map[string]string `json:"parameters"`
	Run        map[string]string `json:"run"`
	Position   int               `json:"position"`
	Supersteps int               `json:"supersteps"`
	Superstep  int               `json:"superstep"`
	Messages   int64             `json:"messages"`
	Bucket     int64             `json:"bucket,string"`
	Stages     int               `json:"stages"`
	Graphs     []string          `json:"graphs"` // missing in version 1
}

// A finishedStage is the result of so many parts of the stage that began at
// position first, and the position at which they ended.
type finishedStage struct {
	first, end, parts int64
	result            []byte
}

// OpenCheckpoints prepares dir, which must be missing, empty, or hold a
// checkpoint. That one stays until the first new one is complete.
func OpenCheckpoints(dir string, options CheckpointOptions) (_ *Checkpoints, err error) {
	if options.Supersteps <= 0 && options.Interval <= 0 {
		options.Interval = 5 * time.Minute
	}
	c := &Checkpoints{dir: dir, options: options, graphs: map[string]bool{}, savedAt: time.Now()}
	defer func() {
		if err != nil {
			err = errors.Join(err, c.Close())
		}
	}()
	defer fault.Catch(&err)
	if options.Resume {
		c.find()
	}
	ranks := options.Cluster.inner()
	if found := exchange.Gather(ranks, exchange.Setup, c.resumed); slices.Min(found) != slices.Max(found) {
		fault.Throwf("the ranks do not all see the same checkpoint in %s; it must be on a file system that they share", dir)
	}
	if ranks.Leads() {
		// Better to learn now than after an hour that nothing can be saved.
		trial, err := spill.Create(dir, checkpointFormat)
		check(err)
		check(trial.Close())
	}
	return c, nil
}

func (c *Checkpoints) find() {
	store, err := spill.OpenSince(c.dir, checkpointFormat, 1)
	if errors.Is(err, fs.ErrNotExist) {
		return
	}
	check(err)
	c.found = store
	check(json.Unmarshal(store.Summary(), &c.header))
	c.mustMatch(c.header.Parameters, c.options.Parameters)
	c.resumed, c.stages = c.header.Supersteps, make([]finishedStage, c.header.Stages)
	loadStages(newBlobReader(store, stagePages), c.stages)
	for _, g := range append(c.header.Graphs, c.header.Run["graph"]) {
		c.graphs[g] = true
	}
}

// mustKnow refuses to repeat an earlier run on a graph that the saved job did not have.
func (c *Checkpoints) mustKnow(g string) {
	if c.graphs[g] {
		return
	}
	advice := ""
	if c.header.Graphs == nil {
		advice = "; if the job runs on several graphs, a checkpoint of this version resumes only if its earlier runs were inside bsp.Stage"
	}
	fault.Throwf("cannot resume from %s: it was saved with graph %s, and this run has %s%s", c.dir, c.header.Run["graph"], g, advice)
}

// mustMatch names the first difference between the saved job and this one.
func (c *Checkpoints) mustMatch(saved, now map[string]string) {
	names := slices.AppendSeq(slices.Collect(maps.Keys(saved)), maps.Keys(now))
	slices.Sort(names)
	for _, name := range append([]string{"program"}, names...) {
		if saved[name] != now[name] {
			fault.Throwf("cannot resume from %s: it was saved with %s %s, and this run has %s",
				c.dir, name, orNone(saved[name]), orNone(now[name]))
		}
	}
}

func orNone(value string) string {
	if value == "" {
		return "(none)"
	}
	return value
}

// Checkpoint makes a run part of the job that c saves.
func Checkpoint(c *Checkpoints) Option {
	return Option{func(config *config) { config.checkpoints = c }}
}

// ResumedFrom returns how many supersteps of the job the checkpoint that was
// found has behind it, or 0 if the job starts from the beginning.
func (c *Checkpoints) ResumedFrom() int { return c.resumed }

// Suspend has the job save at its next barrier and end with [ErrSuspended]. It
// may be called from any goroutine.
func (c *Checkpoints) Suspend() { c.suspend.Store(true) }

// Close releases the checkpoint that was found, if it is still open.
func (c *Checkpoints) Close() error {
	found := c.found
	if c.found = nil; found == nil {
		return nil
	}
	return found.Close()
}

func (c *Checkpoints) due() bool {
	o := c.options
	return o.Supersteps > 0 && c.supersteps-c.savedStep >= o.Supersteps ||
		o.Interval > 0 && time.Since(c.savedAt) >= o.Interval
}
