package report_test

import (
	"slices"
	"testing"

	"github.com/pregel-go/pregel/graph/format/internal/report"
)

func TestRemarksCannotCrowdOutWarnings(t *testing.T) {
	var other, r report.Report
	for i := range 100 {
		other.Remark("remark %d", i/2)
	}
	other.Warn("a warning")
	other.Warn("a warning")
	r.Adopt(&other)
	if len(r.Remarks) != 11 || r.Remarks[9] != "remark 9" || !slices.Equal(r.Warnings, []string{"a warning"}) {
		t.Errorf("the remarks are %q, and the warnings %q", r.Remarks, r.Warnings)
	}
}
