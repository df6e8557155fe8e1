package console

import (
	"context"
	"fmt"
	"time"

	"github.com/pregel-go/pregel/internal/base/disk"
	"github.com/pregel-go/pregel/internal/base/progress"
	"github.com/pregel-go/pregel/internal/storage/build"
)

// ShowBuilding returns a context for building a graph, and a tracker of that build. The progress line then shows
// the build's current phase, and the time that is left for all phases.
func (l *Log) ShowBuilding(ctx context.Context) (context.Context, *progress.Tracker) {
	ctx, tracker := progress.With(ctx)
	l.Show(func(elapsed time.Duration) string { return describe(tracker.State(), elapsed) })
	return ctx, tracker
}

// describe returns the progress line for a build.
func describe(s progress.State, elapsed time.Duration) string {
	switch s.Phase {
	case progress.Phase{}:
		return fmt.Sprint("opening, ", elapsed.Round(time.Second))
	case progress.Ordering:
		return fmt.Sprint(s.Phase.Name, ", ", elapsed.Round(time.Second))
	case progress.Reading:
		rate := int64(float64(s.Done) / elapsed.Seconds())
		return fmt.Sprintf("reading %s, %s/s%s", Bytes(s.Done), Bytes(rate), Remaining(s.Share, 1, elapsed))
	}
	return s.Phase.Name + Remaining(s.Share, 1, elapsed)
}

// forecastFrom is how many bytes of a file must be read before the size of the whole graph is estimated.
const forecastFrom = 32 << 20

// forecast prints how much disk an import will need, once enough of the file has been read to tell. It reports
// whether it has printed the estimate.
func (in *Input) forecast(log *Log, s progress.State) bool {
	if s.Done < forecastFrom || s.Total < s.Done || s.Edges == 0 {
		return false
	}
	scale := float64(s.Total) / float64(s.Done)
	edges := int64(scale * float64(s.Edges))
	need := build.EstimateDisk(build.Size{
		Edges: edges, Vertices: edges / 8, WeightBytes: s.WeightBytes,
		LabelBytes: int64(scale * float64(s.LabelBytes)),
	})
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
