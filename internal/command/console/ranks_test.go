package console

import (
	"testing"

	"github.com/pregel-go/pregel/internal/engine/exchange"
)

func TestCPUsAreDividedOnlyAmongRanksThatShareThem(t *testing.T) {
	locations := []location{
		{"a", []int{0, 1}}, {"b", []int{0, 1}}, {"a", []int{2, 3}}, {"b", []int{0, 1}}, {"c", nil}, {"c", nil},
	}
	for rank, want := range [][3]int{{0, 1, 0}, {1, 1, 1}, {0, 1, 0}, {1, 1, 1}, {4, 1, 1}, {4, 1, 1}} {
		p := Place{Talk: &exchange.Cluster{Rank: rank}, Ranks: len(locations)}
		p.locateAmong(locations)
		if [3]int{p.host, p.neighbors, p.cpuSharers} != want {
			t.Errorf("rank %d: %+v, want the host, neighbours and CPU sharers %v", rank, p, want)
		}
	}
}
