package bsp

import (
	"github.com/pregel-go/pregel/internal/base/opaque"
	"github.com/pregel-go/pregel/internal/engine"
	"github.com/pregel-go/pregel/internal/engine/exchange"
)

// An Exchange is all that the engine needs of a network. Package [github.com/pregel-go/pregel/bsp/mpi] implements it.
type Exchange interface {
	// Rank returns the number of this process, from 0 to Ranks()-1.
	Rank() int
	// Ranks returns the number of processes in the job.
	Ranks() int
	// Swap sends out[r] to each rank r, this rank included, and returns what each rank has sent to this rank. Every
	// rank calls Swap equally often, from one goroutine at a time. Swap does not keep out, and in is valid until the
	// next call.
	Swap(out [][]byte) (in [][]byte, err error)
}

// A Cluster is one process's part in a job that several processes do together. Each process must make the same runs,
// one at a time and in the same order, on the same graph, and then call [Cluster.Finish]. An error in a run ends the
// job on every rank.
type Cluster opaque.Of[exchange.Cluster]

// NewCluster returns a cluster whose ranks talk through x.
func NewCluster(x Exchange) *Cluster {
	c := new(Cluster)
	c.inner().Init(x)
	return c
}

// inner returns the engine's side of the cluster, or nil if there is no other rank.
func (c *Cluster) inner() *exchange.Cluster {
	if c == nil {
		return nil
	}
	if inner := opaque.Open((*opaque.Of[exchange.Cluster])(c)); inner.Ranks != 1 {
		return inner
	}
	return nil
}

// Finish waits for the other ranks, and tells them of err if it is not nil. It returns err, or else another rank's
// error.
func (c *Cluster) Finish(err error) error { return c.inner().Finish(err) }

// Across spreads a run over a cluster. Each rank computes its own blocks of
// vertices and reads only their edges, so the graph should be a store. At the
// end, every rank gets the whole result, unless it is left [InParts]. Nil means one process.
//
// The result is that of one process, but for the last digits of floating-point
// sums of messages.
func Across(c *Cluster) Option {
	return Option{func(config *engine.Config) { config.Cluster = c.inner() }}
}

// InParts says whether each rank of a cluster keeps only the values of its own vertices, which [Result.Own] lists. That
// saves the memory and the traffic for the other values. Reading another rank's vertex then panics, so InParts is not
// for an algorithm that reads the results of its runs. In one process it changes nothing.
func InParts(yes bool) Option { return Option{func(config *engine.Config) { config.InParts = yes }} }
