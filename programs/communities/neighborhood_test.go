package communities

import (
	"testing"

	"github.com/pregel-go/pregel/vertex"
)

func TestAFullNeighborhoodStillAddsToTheCommunitiesThatItHas(t *testing.T) {
	const degree = 3 * mostNear
	var near neighborhood
	near.reset(2 * degree)
	for edge := range 2 * degree {
		near.batch[0] = link{weight: 1, community: vertex.ID(edge % degree)}
		near.add(1)
	}
	if held := int64(16*len(near.slots) + 4*cap(near.used)); held > neighborhoodBytes(2*degree) {
		t.Errorf("the table takes %d bytes, and %d are reserved", held, neighborhoodBytes(2*degree))
	}
	if len(near.used) != mostNear {
		t.Fatalf("the table has %d communities, want %d", len(near.used), mostNear)
	}
	for i, slot := range near.used {
		if l := near.slots[slot]; l.community != vertex.ID(i) || l.weight != 2 {
			t.Fatalf("link %d is %+v", i, l)
		}
	}
}
