package graph

import (
	"context"
	"errors"
	"fmt"
	"io/fs"

	"github.com/pregel-go/pregel/internal/csr"
	"github.com/pregel-go/pregel/internal/parallel"
	"github.com/pregel-go/pregel/spill"
)

// Open opens a store that was made with [Options.Store], without parsing or
// sorting anything. Any number of processes may have one store open. A nil
// budget means [spill.Default].
func Open(dir string, budget *spill.Budget) (*Graph, error) {
	store, err := spill.Open(dir, csr.Format)
	if errors.Is(err, fs.ErrNotExist) && spill.IsStore(dir) {
		return nil, fmt.Errorf("%w; its import was interrupted or is still running", err)
	} else if err != nil {
		return nil, err
	}
	g, err := csr.Open(store, orDefault(budget))
	return (*Graph)(g), err
}

func orDefault(budget *spill.Budget) *spill.Budget {
	if budget == nil {
		return spill.Default()
	}
	return budget
}

// Check reads every page of a stored graph, and returns the first damage found.
func (g *Graph) Check(ctx context.Context) error {
	c := g.inner()
	if !c.Stored() {
		return nil
	}
	return parallel.For(ctx, parallel.Workers(0), c.Blocks, func(_, block int) {
		c.Rows(csr.Out).Tiles(block, true)
		c.Rows(csr.In).Tiles(block, true)
	})
}
