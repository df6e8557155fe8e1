package report

import (
	"bufio"
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"time"

	"github.com/pregel-go/pregel/graph/format"
)

// stats is the JSON object that --stats writes, without its list of supersteps.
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

// WriteStats writes the run's statistics as one JSON object. The caller must flush w.
func (r *Run) WriteStats(w *bufio.Writer) error {
	g := r.Graph
	all := stats{
		Program:         r.Program,
		Vertices:        g.Vertices(),
		Edges:           g.Edges(),
		Directed:        g.Directed(),
		Ranks:           r.Ranks,
		Cut:             r.Cut,
		Balance:         r.Balance,
		Supersteps:      r.Watch.Total(),
		ResumedFrom:     r.Watch.ResumedFrom,
		Messages:        r.Watch.messages.Load(),
		LoadSeconds:     r.LoadTime.Seconds(),
		ComputeSeconds:  r.ComputeTime().Seconds(),
		RepeatSeconds:   seconds(r.ComputeTimes),
		WriteSeconds:    r.WriteTime.Seconds(),
		WorkerSeconds:   seconds(r.Watch.busy),
		BudgetBytes:     g.Budget().Limit(),
		SpilledBytes:    g.Budget().Spilled(),
		ReadBytes:       r.Traffic.Read,
		WrittenBytes:    r.Traffic.Written,
		DiskWaitSeconds: r.Traffic.Waited.Seconds(),
		PeakMemoryBytes: r.PeakMemory,
		Result:          map[string]json.RawMessage{},
	}
	for name, figure := range r.Figures {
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
	for step := range r.Watch.all() {
		delivery := "push"
		if step.Pulled {
			delivery = "pull"
		}
		const line = `%s    {"superstep": %d, "active": %d, "messages": %d, "delivery": %q, ` +
			`"spilled_bytes": %d, "exchanged_bytes": %d, "seconds": %.9f}`
		_, _ = fmt.Fprintf(w, line, separator, step.Superstep, step.Active, step.Messages, delivery,
			step.Spilled, step.Exchanged, step.Duration.Seconds())
		separator = ",\n"
	}
	_, err = w.WriteString("\n  ]\n}\n")
	return err
}
