package cli

import (
	"bufio"
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"time"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/graph/format"
)

// stats is the object that --stats writes, but for its steps.
type stats struct {
	Program         string                     `json:"program"`
	Vertices        int                        `json:"vertices"`
	Edges           int64                      `json:"edges"`
	Directed        bool                       `json:"directed"`
	Ranks           int                        `json:"ranks"`
	Cut             float64                    `json:"cut"`
	Balance         float64                    `json:"balance"`
	Supersteps      int                        `json:"supersteps"`
	ResumedFrom     int                        `json:"resumed_from"`
	Messages        int64                      `json:"messages"`
	LoadSeconds     float64                    `json:"load_seconds"`
	ComputeSeconds  float64                    `json:"compute_seconds"`
	RepeatSeconds   []float64                  `json:"repeat_seconds"`
	WriteSeconds    float64                    `json:"write_seconds"`
	WorkerSeconds   []float64                  `json:"worker_seconds"`
	BudgetBytes     int64                      `json:"budget_bytes"`
	SpilledBytes    int64                      `json:"spilled_bytes"`
	ReadBytes       int64                      `json:"read_bytes"`
	WrittenBytes    int64                      `json:"written_bytes"`
	DiskWaitSeconds float64                    `json:"disk_wait_seconds"`
	PeakMemoryBytes int64                      `json:"peak_memory_bytes"`
	Result          map[string]json.RawMessage `json:"result"`
}

func seconds(times []time.Duration) []float64 {
	out := make([]float64, len(times))
	for i, t := range times {
		out[i] = t.Seconds()
	}
	return out
}

func (s *session) writeStats(w *bufio.Writer, g *graph.Graph, figures map[string]float64) error {
	all := stats{
		Program: s.command.Name, Vertices: g.Vertices(), Edges: g.Edges(), Directed: g.Directed(), Ranks: s.place.Ranks, Cut: s.cut, Balance: s.balance,
		Supersteps: s.watch.total(), ResumedFrom: s.watch.resumedFrom, Messages: s.watch.messages.Load(),
		LoadSeconds: s.loadTime.Seconds(), ComputeSeconds: median(s.times).Seconds(),
		RepeatSeconds: seconds(s.times), WriteSeconds: s.writeTime.Seconds(), WorkerSeconds: seconds(s.watch.busy),
		BudgetBytes: g.Budget().Limit(), SpilledBytes: g.Budget().Spilled(), PeakMemoryBytes: s.watch.peak,
		ReadBytes: s.watch.traffic.Read, WrittenBytes: s.watch.traffic.Written, DiskWaitSeconds: s.watch.traffic.Waited.Seconds(),
		Result: map[string]json.RawMessage{},
	}
	for name, figure := range figures {
		all.Result[name] = format.AppendNumber(nil, figure)
		if math.IsInf(figure, 0) || math.IsNaN(figure) {
			all.Result[name] = []byte("null")
		}
	}
	head, err := json.MarshalIndent(all, "", "  ")
	if err != nil {
		return err
	}
	// The steps are streamed, a line each. A bufio.Writer keeps its first error for Flush.
	_, _ = fmt.Fprintf(w, "%s,\n  \"steps\": [", bytes.TrimSuffix(head, []byte("\n}")))
	separator := "\n"
	for step := range s.watch.all() {
		delivery := "push"
		if step.Pulled {
			delivery = "pull"
		}
		_, _ = fmt.Fprintf(w, `%s    {"superstep": %d, "active": %d, "messages": %d, "delivery": %q, "spilled_bytes": %d, "exchanged_bytes": %d, "seconds": %.9f}`,
			separator, step.Superstep, step.Active, step.Messages, delivery, step.Spilled, step.Exchanged, step.Duration.Seconds())
		separator = ",\n"
	}
	_, err = w.WriteString("\n  ]\n}\n")
	return err
}
