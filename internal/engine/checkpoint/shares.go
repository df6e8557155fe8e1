package checkpoint

import (
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"

	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/engine/exchange"
	"github.com/pregel-go/pregel/spill"
)

// Each rank but 0 writes its share as a store of its own, inside the checkpoint's directory. Rank 0 commits last, and
// names those stores in its header. So a checkpoint exists only once every rank has finished writing.

var (
	shareFormat = spill.Format{Name: "pregel checkpoint share", Version: format.Version}
	shareName   = regexp.MustCompile(`^rank-\d+-[A-Z2-7]{12}$`)
)

// createShare begins this rank's store, and returns the names of the stores of the ranks from 1 on.
func (j *Job) createShare() (store *spill.Writer, names []string) {
	cluster := j.options.Cluster
	var err error
	if cluster.Leads() {
		// The directory must stay marked as a checkpoint's, even if only shares are left in it.
		if cluster != nil {
			fault.Check(os.MkdirAll(j.dir, 0o777))
		}
		store, err = spill.Create(j.dir, format)
		fault.Check(err)
	}
	defer func() {
		if cause := recover(); cause != nil {
			if store != nil {
				_ = store.Close() // the first error is the one to report
			}
			panic(cause)
		}
	}()
	tokens := exchange.Gather(cluster, exchange.State, rand.Text()[:12])
	for rank := 1; rank < len(tokens); rank++ {
		names = append(names, fmt.Sprintf("rank-%d-%s", rank, tokens[0]))
	}
	if !cluster.Leads() {
		store, err = spill.Create(filepath.Join(j.dir, names[cluster.Rank-1]), shareFormat)
		fault.Check(err)
	}
	return store, names
}

// commit completes a checkpoint, and removes the shares of earlier checkpoints.
func (j *Job) commit(store *spill.Writer, names []string, summary []byte) {
	cluster := j.options.Cluster
	if !cluster.Leads() {
		fault.Check(store.Commit([]byte("{}")))
	}
	cluster.Barrier()
	if !cluster.Leads() {
		return
	}
	for i, name := range names {
		if !spill.IsStore(filepath.Join(j.dir, name)) {
			fault.Throwf("rank 0 cannot see what rank %d has saved in %s; "+
				"it must be on a file system that they share", i+1, j.dir)
		}
	}
	fault.Check(store.Commit(summary))
	entries, _ := os.ReadDir(j.dir) // the next checkpoint tries again
	for _, entry := range entries {
		if shareName.MatchString(entry.Name()) && !slices.Contains(names, entry.Name()) {
			_ = os.RemoveAll(filepath.Join(j.dir, entry.Name()))
		}
	}
}

// openShares opens the stores of the ranks from 1 on, for the checkpoint that was found.
func (j *Job) openShares() {
	for _, name := range j.header.Shares {
		store, err := spill.OpenSince(filepath.Join(j.dir, name), shareFormat, 4)
		if errors.Is(err, os.ErrNotExist) {
			fault.Throwf("%w: the checkpoint in %s lacks its part %s", spill.ErrDamaged, j.dir, name)
		}
		fault.Check(err)
		j.found = append(j.found, store)
	}
}
