// Package report collects what a read has understood of its input, and the guesses that the user should know of.
package report

import (
	"fmt"
	"slices"

	"github.com/pregel-go/pregel/graph/format/internal/text"
)

// A Report grows while a graph is read, and ends as the public format.Description, which documents the fields. A
// Report is not safe for concurrent use.
type Report struct {
	Format, Compression, Encoding string
	Parts                         int
	Weights                       string
	Skipped                       int64
	Remarks, Warnings             []string
	Columns, Sides                []string
	FirstEdges                    []Edge
}

// An Edge is one of the first edges of the input, as it was understood.
type Edge struct {
	Line     int64
	From, To string
	Weight   float64
}

// mostRemarks limits the remarks, so that a thousand part files do not each add their own.
const mostRemarks = 10

// Remark notes a guess or something unusual. Repeats, and remarks past the limit, are dropped.
func (r *Report) Remark(format string, args ...any) {
	remark := fmt.Sprintf(format, args...)
	if len(r.Remarks) < mostRemarks+len(r.Warnings) && !slices.Contains(r.Remarks, remark) {
		r.Remarks = append(r.Remarks, remark)
	}
}

// Warn notes a guess that may give a wrong graph. Every warning is also listed among the remarks.
func (r *Report) Warn(format string, args ...any) {
	warning := fmt.Sprintf(format, args...)
	if len(r.Warnings) < 2*mostRemarks && !slices.Contains(r.Warnings, warning) {
		r.Remarks = append(r.Remarks, warning)
		r.Warnings = append(r.Warnings, warning)
	}
}

// Adopt adds the remarks and warnings of the report on another file.
func (r *Report) Adopt(other *Report) {
	for _, remark := range other.Remarks {
		if slices.Contains(other.Warnings, remark) {
			r.Warn("%s", remark)
		} else {
			r.Remark("%s", remark)
		}
	}
}

// SetColumns records the names of the first 100 columns, abridged.
func (r *Report) SetColumns(names []string) {
	r.Columns = nil
	for _, name := range names[:min(len(names), 100)] {
		r.Columns = append(r.Columns, text.Abridge([]byte(name)))
	}
}
