package graph500

import (
	"encoding/json"
	"fmt"
	"io"
	"math"
	"slices"
	"sort"
	"strings"
)

// A Report is the measurements of a whole run. Times are in seconds.
type Report struct {
	Scale, EdgeFactor, Processes int
	Generation, Construction     float64
	Edges                        []float64 // the number of edges traversed from each search key
	Kernels                      []Timings
	PeakMemory, GraphBytes       int64
}

// Timings holds the times of one kernel, in seconds, with an entry for each search key.
type Timings struct {
	Name       string
	Search     []float64
	Validation []float64 // nil if the searches were not validated
}

// A summary is the statistics of the reference code: the minimum, the three
// quartiles, the maximum, the mean and the standard deviation.
type summary [7]float64

var summaryNames = [7]string{"min", "firstquartile", "median", "thirdquartile", "max", "mean", "stddev"}

func summarize(x []float64) summary {
	x = slices.Clone(x)
	sort.Float64s(x)
	n := len(x)
	var mean, squares float64
	for _, value := range x {
		mean += value
	}
	mean /= float64(n)
	for _, value := range x {
		squares += (value - mean) * (value - mean)
	}
	return summary{
		x[0], (x[(n-1)/4] + x[n/4]) / 2, (x[(n-1)/2] + x[n/2]) / 2, (x[n-1-(n-1)/4] + x[n-1-n/4]) / 2, x[n-1],
		mean, math.Sqrt(squares / float64(max(n-1, 1))),
	}
}

// summarizeRates summarizes the traversed edges per second (TEPS). It works from the seconds per edge, so the mean
// is harmonic.
func summarizeRates(seconds, edges []float64) summary {
	perEdge := make([]float64, len(seconds))
	for i := range perEdge {
		perEdge[i] = seconds[i] / edges[i]
	}
	s := summarize(perEdge)
	deviation := s[6] / (s[5] * s[5] * math.Sqrt(float64(max(len(seconds)-1, 1))))
	return summary{1 / s[4], 1 / s[3], 1 / s[2], 1 / s[1], 1 / s[0], 1 / s[5], deviation}
}

type field struct {
	label, format string
	value         float64
}

// fields lists the output of the reference code, in its order.
func (r *Report) fields() []field {
	all := []field{
		{"SCALE", "%.0f", float64(r.Scale)},
		{"edgefactor", "%.0f", float64(r.EdgeFactor)},
		{"NBFS", "%.0f", float64(len(r.Edges))},
		{"graph_generation", "%.6g", r.Generation},
		{"num_mpi_processes", "%.0f", float64(r.Processes)},
		{"construction_time", "%.6g", r.Construction},
	}
	add := func(kernel, quantity, format string, s summary) {
		for i, name := range summaryNames {
			if quantity == "TEPS" && i >= 5 {
				name = "harmonic_" + name
			}
			if kernel != "" {
				name = fmt.Sprintf("%-5s%s", kernel, name)
			}
			all = append(all, field{name + "_" + quantity, format, s[i]})
		}
	}
	for _, k := range r.Kernels {
		add(k.Name, "time", "%.6g", summarize(k.Search))
	}
	add("", "nedge", "%.11g", summarize(r.Edges))
	for _, k := range r.Kernels {
		add(k.Name, "TEPS", "%.6g", summarizeRates(k.Search, r.Edges))
	}
	for _, k := range r.Kernels {
		if k.Validation == nil {
			k.Validation = []float64{-1}
		}
		add(k.Name, "validate", "%.6g", summarize(k.Validation))
	}
	return all
}

// WriteText writes the report in the lines that the reference code prints.
func (r *Report) WriteText(w io.Writer) error {
	var text strings.Builder
	for _, f := range r.fields() {
		label := fmt.Sprintf("%-32s", f.label+":")
		if strings.HasSuffix(f.label, "harmonic_mean_TEPS") {
			label = label[:29] + "!  "
		}
		fmt.Fprintf(&text, "%s"+f.format+"\n", label, f.value)
	}
	_, err := io.WriteString(w, text.String())
	return err
}

// WriteJSON writes the fields of [Report.WriteText], and the memory used, as one JSON object. In a field's name, an
// underscore follows the name of the kernel.
func (r *Report) WriteJSON(w io.Writer) error {
	object := map[string]float64{"peak_memory_bytes": float64(r.PeakMemory), "graph_bytes": float64(r.GraphBytes)}
	for _, f := range r.fields() {
		object[strings.Join(strings.Fields(f.label), "_")] = f.value
	}
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(object)
}
