package bsp

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/engine"
	"github.com/pregel-go/pregel/internal/engine/checkpoint"
)

// ErrSuspended is returned by a run or a [SavePoint] at which [Checkpoints.Suspend] has ended the job.
var ErrSuspended = engine.ErrSuspended

// CheckpointOptions says when to save, and whether to resume.
type CheckpointOptions struct {
	// Supersteps and Interval say when to save: at the first barrier or [SavePoint] after this many supersteps or this
	// much time since the last checkpoint. With neither, a job is saved every five minutes.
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

	// Cluster is the cluster that the job's runs are made [Across], if any. Each rank writes its own share of a
	// checkpoint and reads the shares of all, so every rank must see the directory. The job can be resumed on any
	// number of ranks.
	Cluster *Cluster
}

// Checkpoints saves one job in a directory, and resumes it from there. A job is one run, or several made one after
// another in an order that is always the same, on one graph or several. On resuming, the runs before the saved run are
// done again, except for runs inside a [Stage] that had finished.
type Checkpoints struct{ job checkpoint.Job }

// OpenCheckpoints prepares dir, which must be missing, empty, or hold a checkpoint. An existing checkpoint stays until
// the first new one is complete.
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

// ResumedFrom returns how many supersteps the job had done when the checkpoint that it resumes was saved, or 0 if the
// job starts from the beginning.
func (c *Checkpoints) ResumedFrom() int { return c.job.Resumed }

// Suspend has the job save at its next barrier or [SavePoint], and end with [ErrSuspended]. It may be called from any
// goroutine.
func (c *Checkpoints) Suspend() { c.job.Suspended.Store(true) }

// SaveSoon has the job save at its next barrier or [SavePoint], and go on. It may be called from any goroutine.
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

// Fold is a [Stage] of n parts, each of which gets the result of the part before; the first part gets first. A
// checkpoint holds only the latest result, and a resumed job goes on from there.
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

// SavePoint lets a job be saved or suspended between runs, as it can be at a barrier. It is for an algorithm that works
// on g for long without making a run: split the work into the parts of a [Fold], and call SavePoint at the start of a
// part. The checkpoint holds the results of the finished stages and parts, and nothing else that has been computed.
//
// SavePoint returns [ErrSuspended] if the job has been suspended, and the cause of ctx if that has ended. Without a
// [Checkpoint] among the options it does nothing else. Every rank of a cluster must make the same calls. A save point
// counts as one superstep in [CheckpointOptions] and [Checkpoints.ResumedFrom], but is neither observed nor traced.
func SavePoint(ctx context.Context, g *graph.Graph, options ...Option) error {
	c := configure(options)
	err := context.Cause(ctx)
	if err == nil && c.Checkpoints != nil {
		var suspend bool
		suspend, err = c.Checkpoints.SavePoint(ctx, g, c.Seed, cmp.Or(c.Budget, g.Budget()), c.Cluster)
		if suspend {
			err = ErrSuspended
		}
	}
	c.Cluster.Fail(err)
	return err
}
