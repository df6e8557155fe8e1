package report_test

import (
	"bufio"
	"encoding/json"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/internal/command/report"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/vertex/vertextest"
)

// resumedRun returns a run that was resumed at superstep 10. Its first repeat must leave no trace.
func resumedRun(t *testing.T, supersteps int) *report.Run {
	t.Helper()
	watch := &report.Watch{ResumedFrom: 10, KeepSteps: true}
	watch.Observe(bsp.Step{Messages: 99})
	watch.Restart()
	for i := range supersteps {
		watch.Observe(bsp.Step{Active: int64(i), Messages: 2, Pulled: i == 1, Duration: time.Millisecond})
	}
	return &report.Run{
		Program: "p", Graph: vertextest.Directed(t, "<b> c"), Watch: watch,
		Figures:      map[string]float64{"cost": 1.5, "depth": math.Inf(1)},
		ComputeTimes: []time.Duration{9 * time.Second, time.Second, 2 * time.Second},
	}
}

func TestStatsAreJSONWithEverySuperstep(t *testing.T) {
	var text strings.Builder
	w := bufio.NewWriter(&text)
	testkit.Check(t, resumedRun(t, 3).WriteStats(w))
	testkit.Check(t, w.Flush())
	type step struct {
		Superstep, Active int
		Delivery          string
	}
	var got struct {
		Supersteps, Messages int
		Compute              float64 `json:"compute_seconds"`
		Result               map[string]*float64
		Steps                []step
	}
	testkit.Check(t, json.Unmarshal([]byte(text.String()), &got))
	totals := got.Supersteps == 13 && got.Messages == 6 && got.Compute == 2
	figures := *got.Result["cost"] == 1.5 && got.Result["depth"] == nil
	if !totals || !figures || len(got.Steps) != 3 || got.Steps[1] != (step{11, 1, "pull"}) {
		t.Errorf("the statistics are %s", &text)
	}
}

func TestThePageEscapesLabelsAndStaysSmall(t *testing.T) {
	var page strings.Builder
	testkit.Check(t, resumedRun(t, 100_000).WritePage(&page, "done", new(report.Picture)))
	if text := page.String(); !strings.Contains(text, "&lt;b&gt;</text>") || len(text) > 200<<10 {
		t.Errorf("the page has %d bytes, or lacks the escaped label", len(text))
	}
}

func TestStatusEstimatesFromTheSuperstepsSinceTheResume(t *testing.T) {
	watch := resumedRun(t, 5).Watch
	watch.Expect(30)
	got := watch.Status(10 * time.Second)
	if !strings.HasPrefix(got, "superstep 15, 4 vertices active") || !strings.HasSuffix(got, "25%, about 30s left") {
		t.Errorf("the status is %q", got)
	}
}
