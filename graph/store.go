package graph

import (
	"context"
	"errors"
	"fmt"
	"io/fs"

	"github.com/pregel-go/pregel/internal/storage/csr"
	"github.com/pregel-go/pregel/spill"
)

// Open opens a store that was made with [Options.Store], without parsing or
// sorting anything. Any number of processes may have one store open. A nil
// budget means [spill.Default].
func Open(dir string, budget *spill.Budget) (*Graph, error) {
	store, err := spill.OpenSince(dir, csr.Format, 1)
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
func (g *Graph) Check(ctx context.Context) (err error) {
	defer Recover(&err)
	return g.open().Check(ctx)
}
