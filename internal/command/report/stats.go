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
	Status          string                     `json:"status"`
	Error           string                     `json:"error,omitempty"`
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

// jsonNumbers encodes some figures. JSON has only null for a figure that is not finite.
func jsonNumbers(figures map[string]float64) map[string]json.RawMessage {
	encoded := map[string]json.RawMessage{}
	for name, figure := range figures {
		encoded[name] = format.AppendNumber(nil, figure)
		if math.IsInf(figure, 0) || math.IsNaN(figure) {
			encoded[name] = []byte("null")
		}
	}
	return encoded
}

// WriteStats writes the run's statistics as one JSON object. The caller must flush w.
func (r *Run) WriteStats(w *bufio.Writer) error {
	r.Watch.mu.Lock()
	defer r.Watch.mu.Unlock()
	all := stats{
		Program:         r.Program,
		Status:          r.status(),
		Error:           r.reason(),
		Ranks:           r.Ranks,
		Cut:             r.Cut,
		Balance:         r.Balance,
		Supersteps:      r.Watch.total(),
		ResumedFrom:     r.Watch.ResumedFrom,
		Messages:        r.Watch.messages,
		LoadSeconds:     r.LoadTime.Seconds(),
		ComputeSeconds:  r.ComputeTime().Seconds(),
		RepeatSeconds:   seconds(r.ComputeTimes),
		WriteSeconds:    r.WriteTime.Seconds(),
		WorkerSeconds:   seconds(r.Watch.busy),
		ReadBytes:       r.Traffic.Read,
		WrittenBytes:    r.Traffic.Written,
		DiskWaitSeconds: r.Traffic.Waited.Seconds(),
		PeakMemoryBytes: r.PeakMemory,
		Result:          jsonNumbers(r.Figures),
	}
	if g := r.Graph; g != nil {
		all.Vertices, all.Edges, all.Directed = g.Vertices(), g.Edges(), g.Directed()
		all.BudgetBytes, all.SpilledBytes = g.Budget().Limit(), g.Budget().Spilled()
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
			`"spilled_bytes": %d, "exchanged_bytes": %d, "seconds": %.9f`
		_, _ = fmt.Fprintf(w, line, separator, step.Superstep, step.Active, step.Messages, delivery,
			step.Spilled, step.Exchanged, step.Duration.Seconds())
		if step.Aggregators != nil {
			totals, err := json.Marshal(jsonNumbers(step.Aggregators))
			if err != nil {
				return err
			}
			_, _ = fmt.Fprintf(w, `, "aggregators": %s`, totals)
		}
		_ = w.WriteByte('}')
		separator = ",\n"
	}
	_, err = w.WriteString("\n  ]\n}\n")
	return err
}
