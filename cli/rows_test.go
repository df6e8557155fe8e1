package cli_test

import (
	"strings"
	"testing"

	"github.com/pregel-go/pregel/cli"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/vertex"
)

type payment struct {
	Edge   graph.Arc
	Serial int `pregel:"serial_number"`
	Others []vertex.ID
}

// payments emits a row for each edge that enters a vertex.
type payments struct{ rows *vertex.Rows[payment] }

func (p *payments) Setup(s *vertex.Setup) { p.rows = vertex.NewRows[payment](s) }

func (p *payments) Compute(v *vertex.Vertex[int, int], _ []int) {
	for i := range v.Degree(graph.In) {
		p.rows.Emit(v, payment{v.Arc(graph.In, i), i, v.Neighbors(graph.Out)})
	}
	v.VoteToHalt()
}

type load struct{ Trucks, Tons int }

// loads has the values of its edges as its result.
type loads struct{ of *vertex.EdgeValues[load] }

func (p *loads) Setup(s *vertex.Setup) {
	p.of = vertex.NewEdgeValues[load](s)
	p.of.AsResult(s)
}

func (p *loads) Compute(v *vertex.Vertex[int, int], _ []int) {
	for i := range p.of.Of(v) {
		p.of.Of(v)[i] = load{i, 5}
	}
	v.VoteToHalt()
}

func TestEmittedRowsArePrinted(t *testing.T) {
	file := testkit.File(t, "paid.csv", "from,to,txn\nbo,al,t1\nal,cy,t2\nbo,al,t3\n")
	const paid = "u,v,serial_number,others,txn\nbo,al,0,[cy],t1\nbo,al,1,[cy],t3\nal,cy,0,[],t2\n"
	const loaded = "u,v,trucks,tons,txn\nal,cy,0,5,t2\nbo,al,0,5,t1\nbo,al,1,5,t3\n"
	for want, command := range map[string]*cli.Command{
		paid: cli.Program("payments", new(payments)), loaded: cli.Program("loads", new(loads)),
	} {
		out, log, err := runOn(t, command, file, "--duplicates", "keep", "--with", "txn", "--output-format", "csv")
		testkit.Check(t, err)
		if out != want || !strings.Contains(log, "rows 3") {
			t.Errorf("the output is %q, not %q; the log is %q", out, want, log)
		}
	}
}

func TestEdgeColumnsNeedRowsAboutEdges(t *testing.T) {
	file := testkit.File(t, "paid.csv", "from,to,txn\nbo,al,t1\n")
	_, _, err := runOn(t, cli.Program("idle", idle{}), file, "--with", "txn")
	testkit.Fails(t, err, `"txn"`, "not about edges")
}
