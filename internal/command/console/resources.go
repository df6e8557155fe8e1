package console

import (
	"cmp"
	"context"
	"math"
	"os"
	"runtime/debug"

	"github.com/dustin/go-humanize"
	"github.com/spf13/pflag"

	"github.com/pregel-go/pregel/internal/base/disk"
	"github.com/pregel-go/pregel/spill"
)

// maxWorkers is far above the CPUs of any machine. It keeps a mistyped --workers from exhausting the memory.
const maxWorkers = 4096

// Resources holds the flags that say how many workers, how much memory and which disk a command may use.
type Resources struct {
	Workers  int
	Quiet    bool
	memory   string
	spillDir string
}

// Register adds --workers, --memory, --spill-dir and --quiet to flags.
func (r *Resources) Register(flags *pflag.FlagSet) {
	flags.IntVar(&r.Workers, "workers", 0, "goroutines to work with (default: one per CPU)")
	flags.StringVar(&r.memory, "memory", "",
		"memory budget, a `SIZE` such as 512MiB (default: 2/3 of what the machine or container has free)")
	flags.StringVar(&r.spillDir, "spill-dir", "",
		"`DIR` for what does not fit in memory (default: the temporary directory)")
	flags.BoolVarP(&r.Quiet, "quiet", "q", false, "print no progress and no summary")
}

// NewBudget checks the flags and returns the budget that they ask for.
func (r *Resources) NewBudget(ctx context.Context, log *Log) (*spill.Budget, error) {
	if r.Workers < 0 || r.Workers > maxWorkers {
		return nil, Usagef("--workers must be from 1 to %d, not %d", maxWorkers, r.Workers)
	}
	var limit uint64
	if r.memory != "" {
		var err error
		if limit, err = humanize.ParseBytes(r.memory); err != nil || limit == 0 || limit > math.MaxInt64 {
			return nil, Usagef("--memory must be a size such as 512MiB or 4GB, not %q", r.memory)
		}
		if os.Getenv("GOGC") == "" {
			debug.SetGCPercent(50) // the budget allows for 100; this leaves a margin
		}
	}
	if p := PlaceOf(ctx); p.neighbors > 0 {
		r.Workers = cmp.Or(r.Workers, p.workers())
		limit = cmp.Or(limit, uint64(spill.Default().Limit())/uint64(p.neighbors+1))
	}
	budget := spill.NewBudget(int64(limit), r.spillDir)
	if (r.memory != "" || r.spillDir != "") && disk.InRAM(budget.Dir()) {
		log.Warnf("the spill directory %s is on a RAM-backed file system, so spilling saves no memory; "+
			"choose another with --spill-dir",
			budget.Dir())
	}
	return budget, nil
}

// WarnIfSpilledToRAM warns if data was spilled to a RAM-backed file system under the default budget.
// [Resources.NewBudget] warns in advance only if the user has set a budget or a directory.
func (r *Resources) WarnIfSpilledToRAM(log *Log, budget *spill.Budget) {
	if r.memory == "" && r.spillDir == "" && budget.Spilled() > 0 && disk.InRAM(budget.Dir()) {
		log.Warnf("%s were spilled to %s, a RAM-backed file system; choose another with --spill-dir",
			Bytes(budget.Spilled()), budget.Dir())
	}
}
