package bsp

import (
	"errors"
	"time"

	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/engine"
	"github.com/pregel-go/pregel/internal/engine/checkpoint"
)

// ErrSuspended is returned by a run that [Checkpoints.Suspend] has ended.
var ErrSuspended = engine.ErrSuspended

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
	// Defaults has the values to assume for a checkpoint that was saved before a parameter existed.
	Defaults map[string]string

	// Cluster is that of the runs, if they are made [Across] one. Each rank writes its
	// share of a checkpoint and reads those of all, so all must see the directory. They
	// can be resumed on any number of ranks.
	Cluster *Cluster
}

// Checkpoints saves one job in a directory, and resumes it from there. A job is
// one run, or several made one after another in an order that is always the
// same, on one graph or several. On resuming, the runs before the saved one are
// done again, except those inside a [Stage] that had finished.
type Checkpoints struct{ job checkpoint.Job }

// OpenCheckpoints prepares dir, which must be missing, empty, or hold a
// checkpoint. That one stays until the first new one is complete.
func OpenCheckpoints(dir string, options CheckpointOptions) (*Checkpoints, error) {
	c := new(Checkpoints)
	if err := c.job.Open(dir, checkpoint.Options{
		Supersteps: options.Supersteps, Interval: options.Interval, Resume: options.Resume,
		Parameters: options.Parameters, Defaults: options.Defaults, Cluster: options.Cluster.inner(),
	}); err != nil {
		return nil, errors.Join(err, c.Close())
	}
	return c, nil
}

// Checkpoint makes a run part of the job that c saves.
func Checkpoint(c *Checkpoints) Option {
	return Option{func(config *engine.Config) {
		config.Checkpoints = nil
		if c != nil {
			config.Checkpoints = &c.job
		}
	}}
}

// ResumedFrom returns how many supersteps of the job the checkpoint that was
// found has behind it, or 0 if the job starts from the beginning.
func (c *Checkpoints) ResumedFrom() int { return c.job.Resumed }

// Suspend has the job save at its next barrier and end with [ErrSuspended]. It
// may be called from any goroutine.
func (c *Checkpoints) Suspend() { c.job.Suspended.Store(true) }

// SaveSoon has the job save at its next barrier, and go on. It may be called from any goroutine.
func (c *Checkpoints) SaveSoon() { c.job.Wanted.Store(true) }

// Close releases the checkpoint that was found, if it is still open.
func (c *Checkpoints) Close() error { return c.job.Close() }

// Stage does one part of a job of several runs, and returns its result. If the
// options include a [Checkpoint], later checkpoints hold the result, and a job
// resumed from one gets it back without doing the part again. So the part must
// have no other effect, and its result should be small.
func Stage[T any](options []Option, part func() (T, error)) (T, error) {
	var nothing T
	return Fold(options, 1, nothing, func(int, T) (T, error) { return part() })
}

// Fold is a [Stage] of n parts, each of which gets the result of the one before.
// A checkpoint holds only the latest, and a resumed job goes on from there.
func Fold[T any](options []Option, n int, first T, part func(i int, sofar T) (T, error)) (result T, err error) {
	sofar := first
	if err := configure(options).Checkpoints.Stage(n, mem.One(&sofar), func(i int) (err error) {
		sofar, err = part(i, sofar)
		return err
	}); err != nil {
		return result, err
	}
	return sofar, nil
}
