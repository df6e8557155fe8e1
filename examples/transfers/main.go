// Transfers finds the earliest time at which money from one account can reach each other account. It follows wire
// transfers of over 100 forward in time, and stops at frozen accounts.
package main

import (
	"time"

	"github.com/pregel-go/pregel/cli"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/vertex"
)

type follow struct {
	kind   *vertex.EdgeColumn[string]
	amount *vertex.EdgeColumn[float64]
	time   *vertex.EdgeColumn[time.Time]
	frozen *graph.VertexColumn[bool]
}

func (f *follow) Setup(s *vertex.Setup) {
	f.kind, f.amount = vertex.NewEdgeColumn[string](s, "type"), vertex.NewEdgeColumn[float64](s, "amount")
	f.time, f.frozen = vertex.NewEdgeColumn[time.Time](s, "time"), vertex.NewVertexColumn[bool](s, "frozen")
}
func (*follow) Start(vertex.ID) int64            { return 0 }
func (*follow) Unreached() int64                 { return -1 }
func (*follow) Combiner() vertex.Combiner[int64] { return vertex.Improving[int64]() }

func (f *follow) Compute(v *vertex.Vertex[int64, int64], arrival []int64) {
	*v.Value() = arrival[0] // in seconds since 1970
	kind, amount, when := f.kind.Of(v, graph.Out), f.amount.Of(v, graph.Out), f.time.Of(v, graph.Out)
	for i, to := range v.Neighbors(graph.Out) {
		if kind[i] == "wire" && amount[i] > 100 && when[i].Unix() > arrival[0] && !f.frozen.Of(v.ID()) {
			v.Send(to, when[i].Unix())
		}
	}
	v.VoteToHalt()
}

func main() { cli.Main(cli.Program("transfers", new(follow))) }
