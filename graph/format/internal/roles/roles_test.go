package roles_test

import (
	"strings"
	"testing"

	"github.com/pregel-go/pregel/graph/format/internal/report"
	"github.com/pregel-go/pregel/graph/format/internal/roles"
	"github.com/pregel-go/pregel/graph/format/internal/settings"
	"github.com/pregel-go/pregel/graph/format/internal/text"
	"github.com/pregel-go/pregel/internal/testing/testkit"
)

// columns returns a table's columns, given its headings and one row.
func columns(header, row string) (all []roles.Column) {
	cells := strings.Split(row, ",")
	for i, name := range strings.Split(header, ",") {
		all = append(all, roles.NewColumn(name, [][]byte{[]byte(cells[i])}))
	}
	return all
}

func TestPickingColumns(t *testing.T) {
	for _, c := range []struct {
		header, row string
		options     settings.Options
		want        [4]int // source, target, weight and reverse
		warning     string
	}{
		{header: "Weight,Target ID,Source ID", row: "1,2,3", want: [4]int{2, 1, 0, -1}},
		{header: "id,source,target,cost,reverse_cost", row: "1,2,3,4,5", want: [4]int{1, 2, 3, 4}},
		{header: "from,to,who,whom", row: "2020-01-01,2020-01-02,1,2", want: [4]int{2, 3, -1, -1}},
		{header: "src,dst,km,hours", row: "1,2,3,4", want: [4]int{0, 1, -1, -1}, warning: "--weight km"},
		{header: "src,dst,km,w", row: "1,2,3,4", options: settings.Options{Prefer: []string{"km"}},
			want: [4]int{0, 1, 2, -1}},
		{header: "a,b,c", row: "1,2,3", options: settings.Options{Columns: []string{"C", "1"}},
			want: [4]int{2, 0, -1, -1}},
		{header: "userId,movieId", row: "1,2", want: [4]int{0, 1, -1, -1}, warning: "--bipartite"},
		{header: ",,", row: "1,2,1082040961", want: [4]int{0, 1, 2, -1}, warning: "looks like times"},
	} {
		var r report.Report
		e := roles.Pick(&c.options, &r, "in", columns(c.header, c.row), c.header != ",,")
		warnings := strings.Join(r.Warnings, "; ")
		warned := strings.Contains(warnings, c.warning) && (c.warning == "") == (warnings == "")
		if got := [4]int{e.Source, e.Target, e.Weight, e.Reverse}; got != c.want || !warned {
			t.Errorf("%s: got %v with the warnings %q, want %v", c.header, got, warnings, c.want)
		}
	}
}

func TestAnUnclearHeaderIsRefused(t *testing.T) {
	all := columns("aa,bb,cc,dd", "1,2,3,4")
	err := text.Attempt(func() { roles.Pick(new(settings.Options), new(report.Report), "in", all, true) })
	testkit.Fails(t, err, "in: ", "pick them with --columns")
}

func TestTheColumnOfVertices(t *testing.T) {
	for header, want := range map[string]int{"Label,Id": 1, "name,station_id": 1, "age,name": 1, "paid,age": -1} {
		if got := roles.FindVertexName(strings.Split(header, ",")); got != want {
			t.Errorf("%s: got %d, want %d", header, got, want)
		}
	}
}
