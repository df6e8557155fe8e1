package flow

import (
	"math"
	"slices"
)

// A network is the residual graph of the verifiers' algorithm. The reverse of arc i is arc i^1.
type network struct {
	first []int // the first arc of each vertex, or -1
	arcs  []arc
}

type arc struct {
	to, next int
	room     float64
}

func newNetwork(n int) *network { return &network{first: slices.Repeat([]int{-1}, n)} }

func (n *network) add(from, to int, capacity float64) {
	if from != to {
		n.arcs = append(n.arcs, arc{to, n.first[from], capacity}, arc{from, n.first[to], 0})
		n.first[from], n.first[to] = len(n.arcs)-2, len(n.arcs)-1
	}
}

// dinic is the algorithm of Dinic (1970): fill all the shortest paths that have
// room, and search again.
func (n *network) dinic(source, sink int) (total float64) {
	for {
		level := make([]int, len(n.first))
		level[source] = 1
		for queue := []int{source}; len(queue) > 0 && level[sink] == 0; queue = queue[1:] {
			for i := n.first[queue[0]]; i >= 0; i = n.arcs[i].next {
				if a := n.arcs[i]; a.room > 0 && level[a.to] == 0 {
					level[a.to] = level[queue[0]] + 1
					queue = append(queue, a.to)
				}
			}
		}
		if level[sink] == 0 {
			return total
		}
		total += n.block(source, sink, level)
	}
}

// block finds a blocking flow: it fills paths that go up the levels until no such path has room.
func (n *network) block(source, sink int, level []int) (total float64) {
	var path []int
	for current, v := slices.Clone(n.first), source; current[source] >= 0; {
		switch i := current[v]; {
		case v == sink:
			amount := math.Inf(1)
			for _, i := range path {
				amount = min(amount, n.arcs[i].room)
			}
			for _, i := range path {
				n.arcs[i].room, n.arcs[i^1].room = n.arcs[i].room-amount, n.arcs[i^1].room+amount
			}
			total += amount
			path = path[:0]
			v = source
		case i < 0: // a dead end
			level[v] = 0
			v = n.arcs[path[len(path)-1]^1].to
			path = path[:len(path)-1]
		case n.arcs[i].room > 0 && level[n.arcs[i].to] == level[v]+1:
			path = append(path, i)
			v = n.arcs[i].to
		default:
			current[v] = n.arcs[i].next
		}
	}
	return total
}
