package console

import (
	"context"
	"fmt"
	"time"

	"github.com/pregel-go/pregel/internal/base/disk"
	"github.com/pregel-go/pregel/internal/base/progress"
	"github.com/pregel-go/pregel/internal/storage/build"
)

// ShowBuilding shows the phases of the graph that is made in the returned context, and
// the time that is left of them all.
func (l *Log) ShowBuilding(ctx context.Context) (context.Context, *progress.Tracker) {
	ctx, tracker := progress.With(ctx)
	l.Show(func(elapsed time.Duration) string { return describe(tracker.State(), elapsed) })
	return ctx, tracker
}

func describe(s progress.State, elapsed time.Duration) string {
	switch s.Phase {
	case progress.Phase{}:
		return fmt.Sprint("opening, ", elapsed.Round(time.Second))
	case progress.Reading:
		return fmt.Sprintf("reading %s, %s/s%s", Bytes(s.Done), Bytes(int64(float64(s.Done)/elapsed.Seconds())), Remaining(s.Share, 1, elapsed))
	}
	return s.Phase.Name + Remaining(s.Share, 1, elapsed)
}

// forecastFrom is how much of a file is read before the rest is judged by it.
const forecastFrom = 32 << 20

// forecast says how much disk an import will need, once enough of its file has been
// read to tell. It reports whether it has.
func (in *Input) forecast(log *Log, s progress.State) bool {
	if s.Done < forecastFrom || s.Total < s.Done || s.Edges == 0 {
		return false
	}
	scale := float64(s.Total) / float64(s.Done)
	edges := int64(scale * float64(s.Edges))
	need := build.EstimateDisk(build.Size{Edges: edges, Vertices: edges / 8, WeightBytes: s.WeightBytes, LabelBytes: int64(scale * float64(s.LabelBytes))})
	need = need.WithColumns(s.Columns, edges, 2*edges*s.CellBytes)
	log.Printf("about %.3g million edges: the import needs up to about %s of disk, of which the store keeps about %s",
		float64(edges)/1e6, Bytes(need.Peak), Bytes(need.Store))
	for _, place := range []struct {
		dir   string
		bytes int64
	}{{in.Store, need.Store}, {in.Budget.Dir(), need.Peak - in.Budget.Limit()}} {
		if free, known := disk.Free(place.dir); known && free < place.bytes {
			log.Warnf("%s has only %s free, and may need %s", place.dir, Bytes(free), Bytes(place.bytes))
		}
	}
	return true
}
