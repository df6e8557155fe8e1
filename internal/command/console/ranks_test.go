package console

import (
	"testing"

	"github.com/pregel-go/pregel/internal/engine/exchange"
)

func TestCPUsAreDividedOnlyAmongRanksThatShareThem(t *testing.T) {
	seats := []seat{{"a", []int{0, 1}}, {"b", []int{0, 1}}, {"a", []int{2, 3}}, {"b", []int{0, 1}}, {"c", nil}, {"c", nil}}
	for rank, want := range [][3]int{{0, 1, 0}, {1, 1, 1}, {0, 1, 0}, {1, 1, 1}, {4, 1, 1}, {4, 1, 1}} {
		p := Place{Talk: &exchange.Cluster{Rank: rank}, Ranks: len(seats)}
		p.sitAmong(seats)
		if [3]int{p.host, p.neighbors, p.rivals} != want {
			t.Errorf("rank %d: %+v, want the host, neighbours and rivals %v", rank, p, want)
		}
	}
}
