package csr

import (
	"errors"
	"sync"
	"sync/atomic"

	"github.com/pregel-go/pregel/internal/base/fault"
)

// A lifetime keeps a store mapped for as long as a run reads the store.
type lifetime struct {
	closed atomic.Bool // set by Close, and only if the graph is in a store

	mu    sync.Mutex
	users int
}

var errClosed = fault.New("the graph is used after being closed")

// CheckOpen throws a fault if the graph is in a store and has been closed.
func (g *Graph) CheckOpen() {
	if g.life.closed.Load() {
		panic(errClosed)
	}
}

// Use keeps the graph's pages readable until release is called.
func (g *Graph) Use() (release func(), err error) {
	if g.store == nil {
		return func() {}, nil
	}
	l := &g.life
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.closed.Load() {
		return nil, errClosed.Unwrap()
	}
	l.users++
	return func() {
		l.mu.Lock()
		defer l.mu.Unlock()
		l.users--
		if l.users == 0 && l.closed.Load() {
			_ = g.unmap() // Close has returned, and scratch space that stays is swept later
		}
	}, nil
}

// Close releases the graph's part of the budget, and its store once no run is using it.
func (g *Graph) Close() error {
	g.account.Close()
	if g.store == nil {
		return nil
	}
	l := &g.life
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.closed.Swap(true) || l.users > 0 {
		return nil
	}
	return g.unmap()
}

func (g *Graph) unmap() error {
	g.account.Close()
	// What pointed into the store must fail cleanly, not touch unmapped memory.
	g.Names = Names{}
	for _, c := range g.columns {
		for side := range c.Arrays {
			c.Arrays[side].Stored, c.Arrays[side].Dictionary = nil, nil
		}
	}
	for _, rows := range g.sides {
		if rows != nil {
			rows.forget()
		}
	}
	return errors.Join(g.long.close(), g.store.Close())
}
