package exchange

import "slices"

// Local returns the exchanges of so many ranks that are goroutines of this
// process, for tests.
func Local(ranks int) []Exchange {
	wires := make([][]chan []byte, ranks) // a channel for each sender and receiver
	exchanges := make([]Exchange, ranks)
	for from := range wires {
		for range ranks {
			wires[from] = append(wires[from], make(chan []byte, 1))
		}
		exchanges[from] = local{from, wires}
	}
	return exchanges
}

type local struct {
	rank  int
	wires [][]chan []byte
}

func (l local) Rank() int  { return l.rank }
func (l local) Ranks() int { return len(l.wires) }

func (l local) Swap(out [][]byte) ([][]byte, error) {
	for to, data := range out {
		l.wires[l.rank][to] <- slices.Clone(data)
	}
	in := make([][]byte, len(out))
	for from := range in {
		in[from] = <-l.wires[from][l.rank]
	}
	return in, nil
}
