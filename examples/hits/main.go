// Hits scores vertices as Kleinberg (1999) does: a good authority is linked to by
// good hubs, and a good hub links to good authorities. It shows phases, switched
// by the master, and an aggregator.
//
//	go run ./examples/hits samples/towns.txt --top 3
package main

import (
	"flag"

	"github.com/pregel-go/pregel/cli"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/vertex"
)

type score struct{ Authority, Hub float64 }

type phase int

const (
	starting phase = iota
	authorities
	hubs
	finishing
)

type hits struct {
	Rounds int
	phase  phase
	total  *vertex.Aggregator[float64] // the sum of the scores from the last superstep
}

func (p *hits) Flags(f *flag.FlagSet) { f.IntVar(&p.Rounds, "rounds", 20, "updates of each score") }

func (p *hits) Combiner() vertex.Combiner[float64] { return vertex.Sum[float64]() }

func (p *hits) Setup(s *vertex.Setup) {
	vertex.Keep(s, &p.phase) // so that a checkpoint holds it
	p.total = vertex.NewAggregator(s, vertex.Sum[float64]())
}

func (p *hits) Compute(v *vertex.Vertex[score, float64], messages []float64) {
	s := v.Value()
	var scale, sum float64
	if total := p.total.Value(); total > 0 {
		scale = 1 / total
	}
	for _, m := range messages {
		sum += m * scale
	}
	switch p.phase {
	case starting:
		p.publish(v, graph.Out, 1)
	case authorities:
		s.Authority = sum
		p.publish(v, graph.In, sum)
	case hubs:
		s.Authority, s.Hub = s.Authority*scale, sum
		p.publish(v, graph.Out, sum)
	case finishing:
		s.Hub *= scale
		v.VoteToHalt()
	}
}

func (p *hits) publish(v *vertex.Vertex[score, float64], along graph.Direction, score float64) {
	v.BroadcastAlong(along, score)
	p.total.Add(v, score)
}

func (p *hits) Master(m *vertex.Master) {
	switch {
	case p.phase == authorities:
		p.phase = hubs
	case m.Superstep() < 2*p.Rounds:
		p.phase = authorities
	default:
		p.phase = finishing
	}
}

func main() { cli.Main(cli.Program("hits", new(hits))) }
