// Cycles finds money that returns to its sender within four transfers, each of which is later than the one before.
package main

import (
	"slices"
	"time"

	"github.com/pregel-go/pregel/cli"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/vertex"
)

type trail struct { // A trail is a message while it grows, and a row of the result once it has closed.
	Path []vertex.ID // the accounts, from the first sender on
	IDs  []string    // the transactions between the accounts
	Last time.Time   // the time of the last transaction
}
type cycles struct {
	id   *vertex.EdgeColumn[string]
	time *vertex.EdgeColumn[time.Time]
	rows *vertex.Rows[trail]
}

func (c *cycles) Setup(s *vertex.Setup) {
	c.id, c.time = vertex.NewEdgeColumn[string](s, "txn_id"), vertex.NewEdgeColumn[time.Time](s, "time")
	c.rows = vertex.NewRows[trail](s)
}
func (c *cycles) Compute(v *vertex.Vertex[bool, trail], trails []trail) {
	if v.Superstep() == 0 {
		trails = []trail{{Path: []vertex.ID{v.ID()}}}
	}
	ids, times := c.id.Of(v, graph.Out), c.time.Of(v, graph.Out)
	for _, t := range trails {
		for i, to := range v.Neighbors(graph.Out) {
			if later := times[i].After(t.Last); later && to == t.Path[0] {
				c.rows.Emit(v, trail{t.Path, append(slices.Clip(t.IDs), ids[i]), times[i]})
			} else if later && len(t.Path) < 4 && !slices.Contains(t.Path, to) {
				v.Send(to, trail{append(slices.Clip(t.Path), to), append(slices.Clip(t.IDs), ids[i]), times[i]})
			}
		}
	}
	v.VoteToHalt()
}
func main() { cli.Main(cli.Program("cycles", new(cycles))) }
